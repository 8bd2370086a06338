"""What was seen on one picture of a page."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from pathlib import Path

from eigensheet.sheets.model import Rect

VARIABLE = "EIGENSHEET_HANDWRITING_MODEL"
FOLDER = "scans"  # within the build: each page, straightened
PIXELS = 8  # in a millimetre of a straightened page


class Doubt(StrEnum):
    """Why a box waits for a person. The values are stored, so they never change."""

    UNSURE = "unsure"
    CROSSED = "crossed"
    OUTSIDE = "outside"
    FAINT = "faint"
    UNCLEAR = "unclear"
    FORMULA = "formula"
    NO_MODEL = "no model"
    COPIES = "copies"
    MISSING = "missing"


@dataclass(frozen=True)
class Reading:
    """With neither text nor doubt, the box is plainly empty."""

    box: Rect
    text: str = ""
    doubt: Doubt | None = None
    has_ink_beside: bool = False  # anywhere in its row, whatever the doubt is

    @property
    def shows_row(self) -> bool:
        """Whether the answer may be beside the box."""
        return self.has_ink_beside or self.doubt in (Doubt.OUTSIDE, Doubt.CROSSED, Doubt.UNCLEAR)


@dataclass(frozen=True)
class Scan:
    """`fault` says why it is not matched. Its code may still have been read."""

    id: str  # from the file's content, so that it outlives a change of name
    size: tuple[float, float]  # in millimetres
    sheet_code: str = ""
    page: int = 0
    readings: dict[str, Reading] = field(default_factory=dict)  # by label
    is_written: bool = True
    working_pages: tuple[int, ...] = ()  # of the whole paper
    fault: str = ""
    source: str = ""
    place: str = ""
    sender: str | None = None  # who uploaded it to an LMS; empty if they are not known
    submitted: datetime | None = None
    late: bool = False


def picture_of(build: Path, scan_id: str) -> Path:
    return build / FOLDER / f"{scan_id}.jpg"
