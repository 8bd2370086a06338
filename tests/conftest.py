from datetime import UTC
from pathlib import Path

import pytest

from eigensheet.lms.roster import read_roster
from eigensheet.submissions.reader import read_submissions


@pytest.fixture
def samples():
    return Path(__file__).parent / "data" / "lms"


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def save(content, name="file.csv", encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@pytest.fixture
def read(samples):
    """Read submissions from the sample class, s1001 to s1003, to parts 1a, 1b and 2a."""

    def read(*paths, roster="canvas-gradebook-export.csv", timezone=UTC, **options):
        students = read_roster(samples / roster).students
        codes = {student.id: f"code-{student.id}" for student in students}
        labels = {"1a", "1b", "2a"}
        return read_submissions(
            paths, students, labels, sheet_codes=codes, timezone=timezone, **options
        )

    return read
