"""The files that a learning management system (LMS) gives and takes.

Start from `roster.read_roster` and `gradebook.write_gradebook`.
"""
