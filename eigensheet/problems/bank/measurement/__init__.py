"""From measurements to the system."""
