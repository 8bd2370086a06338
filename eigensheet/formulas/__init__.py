"""Formulas as people type them. Text becomes a tree of arithmetic, and is never run as code."""
