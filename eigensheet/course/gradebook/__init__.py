"""The term's table of marks."""
