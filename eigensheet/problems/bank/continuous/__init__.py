"""Continuous systems and finite elements."""
