"""The assignment, the record of what was issued, and the jobs that build and grade it."""
