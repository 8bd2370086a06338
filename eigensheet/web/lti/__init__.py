"""A course inside an LMS: launches, the instructor's page, and sending marks."""
