"""Absorbers and dampers."""
