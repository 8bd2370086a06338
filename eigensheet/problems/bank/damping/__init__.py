"""Damping."""
