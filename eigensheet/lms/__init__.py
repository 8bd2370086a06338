"""The files that a learning management system (LMS) gives and takes.

Start from `roster.read_roster`, `submissions.read_submissions` and `gradebook.write_gradebook`.
"""
