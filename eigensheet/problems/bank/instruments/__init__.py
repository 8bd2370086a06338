"""Instruments and exciters."""
