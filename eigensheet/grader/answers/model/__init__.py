"""Answers that model a system: equations, matrices, mode shapes and formulas."""
