"""Nonlinear vibration."""
