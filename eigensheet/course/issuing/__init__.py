"""Drawing each student's problems, and the record and files of what was issued."""
