"""A released import path. The readers live in `eigensheet.submissions`."""

from eigensheet.submissions.reader import Batch, Review, Submission, read_submissions

__all__ = ["Batch", "Review", "Submission", "read_submissions"]
