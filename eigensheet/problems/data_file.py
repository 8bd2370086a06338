"""A student's own record, which goes with their sheet as a file."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from zlib import crc32

from eigensheet.errors import ProblemError
from eigensheet.problems.seeded_random import pick


@dataclass(frozen=True)
class DataFile:
    """A table as CSV. In a template it prints as its name, and on a page as a link."""

    stem: str
    description: str
    data: bytes

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[A-Za-z0-9-]{1,40}", self.stem):
            raise ProblemError(f"name a data file with letters, digits and -, not '{self.stem}'.")

    @classmethod
    def of(
        cls,
        stem: str,
        description: str,
        headings: Sequence[str],
        rows: Iterable[Sequence[float]],
        decimals: int = 4,
    ) -> "DataFile":
        """Fixed decimals hide the last bits, in which two machines' sines may differ."""
        lines = [",".join(headings)]
        lines += (",".join(f"{x:z.{decimals}f}" for x in row) for row in rows)
        return cls(stem, description, "\r\n".join([*lines, ""]).encode())

    @property
    def name(self) -> str:
        """Different for each record, so that none is saved over another."""
        return f"{self.stem}-{crc32(self.data):08x}.csv"

    def __str__(self) -> str:
        return self.name


def noise(count: int, *key: object) -> list[float]:
    """Nearly normal values of unit variance, which the key fixes on every machine."""
    draws = (pick(1 << 48, "noise", *key, index).to_bytes(6) for index in range(count))
    return [(sum(six) - 765) / math.sqrt(6 * (256**2 - 1) / 12) for six in draws]
