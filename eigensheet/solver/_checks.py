"""Refusals that name the quantity at fault. Each is written so that NaN fails it too."""

from collections.abc import Iterable, Sequence


def _refusal(name: str, rule: str, value: float) -> ValueError:
    return ValueError(f"the {name.replace('_', ' ')} must be {rule}, not {value:g}")


def positive(**quantities: float) -> None:
    for name, value in quantities.items():
        if not value > 0:
            raise _refusal(name, "greater than zero", value)


def not_negative(**quantities: float) -> None:
    for name, value in quantities.items():
        if not value >= 0:
            raise _refusal(name, "zero or more", value)


def all_positive(**lists: Iterable[float]) -> None:
    for name, values in lists.items():
        for value in values:
            if not value > 0:
                raise _refusal(name, "greater than zero", value)


def count(expected: int, **lists: Sequence[object]) -> None:
    for name, values in lists.items():
        if len(values) != expected:
            raise ValueError(f"expected {expected} {name.replace('_', ' ')}, not {len(values)}")


def not_empty(**lists: Sequence[object]) -> None:
    for name, values in lists.items():
        if len(values) == 0:
            raise ValueError(f"the list of {name.replace('_', ' ')} is empty")


def square(size: int, **matrices: Sequence[Sequence[float]]) -> None:
    for name, matrix in matrices.items():
        if len(matrix) != size or any(len(row) != size for row in matrix):
            raise ValueError(f"the {name} matrix must be {size} by {size}")


def lumped(masses: Sequence[float], flexibility: Sequence[Sequence[float]]) -> None:
    not_empty(masses=masses)
    all_positive(masses=masses)
    square(len(masses), flexibility=flexibility)


def along(length: float, position: float) -> None:
    # The slack lets `length * i / n` reach the far end despite rounding.
    if not 0 <= position <= length * (1 + 1e-12):
        raise _refusal("position", f"between 0 and the length, {length:g} m", position)


def speed_range(speed_min: float, speed_max: float) -> None:
    if not 0 <= speed_min <= speed_max:
        raise ValueError(f"a speed range runs upwards, not from {speed_min:g} to {speed_max:g}")
