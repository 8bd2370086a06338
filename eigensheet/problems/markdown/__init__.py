"""A problem in one Markdown file. It runs no code and reads no other file."""
