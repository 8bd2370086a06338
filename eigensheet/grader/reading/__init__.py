"""What a student typed, as a value: numbers, units and formulas."""

from eigensheet.grader.reading.numbers import read_answer

__all__ = ["read_answer"]
