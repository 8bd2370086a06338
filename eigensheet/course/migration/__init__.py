"""Bringing what releases 0.1 and 0.2 stored into the course's record."""
