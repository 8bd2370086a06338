"""A course inside an LMS: who is who there, and sending it the marks."""
