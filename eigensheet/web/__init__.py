"""The students' pages, and the store that keeps their attempts."""
