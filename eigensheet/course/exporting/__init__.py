"""A built assignment as an LMS quiz or a Gradescope autograder."""
