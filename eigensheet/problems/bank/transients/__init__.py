"""General forcing."""
