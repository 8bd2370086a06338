"""The assignment file: its keys, its problems and its rules."""
