"""Elements and energy methods."""
