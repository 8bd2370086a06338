"""From submissions to scores, feedback, the review list and the report."""
