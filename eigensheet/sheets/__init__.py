"""Variants as PDF, LaTeX, HTML and plain text."""
