"""Check every problem's PDFs against PDF/UA-1 with veraPDF: python benchmarks/accessibility.py"""

import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import eigensheet

NAMES = ["Alfa Example", "山田花子", "محمد عبد الله", "श्रीकृष्ण द्विवेदी", "สมชาย น้ำใจ", ""]
SETTINGS = """\
title = "The whole bank"
units = "{units}"
url = "https://hw.example.edu"
due = 2027-03-05
marking = {{ solutions_in_feedback = true, drop = ["1b"] }}
"""


def documents(folder, units):
    """A sheet, a solution and a marked sheet for each name, with every problem on each."""
    folder.mkdir()
    roster = "".join(f"s{number},{name}\n" for number, name in enumerate(NAMES))
    (folder / "roster.csv").write_text("student_id,name\n" + roster, encoding="utf-8")
    problems = "".join(f'[[problem]]\nid = "{each.id}"\n' for each in eigensheet.list_problems())
    (folder / "bank.toml").write_text(SETTINGS.format(units=units) + problems, encoding="utf-8")
    for line in (
        "build bank.toml --roster roster.csv --out out",
        "grade out out/key.csv --out marked",
    ):
        command = [sys.executable, "-m", "eigensheet", *line.split()]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return sorted(folder.glob("*/*/*.pdf"))


def main():
    if not (verapdf := shutil.which("verapdf")):
        sys.exit("verapdf is not on the PATH. It is at verapdf.org, and in conda-forge.")
    with TemporaryDirectory() as folder:
        paths = [path for units in ("SI", "US") for path in documents(Path(folder, units), units)]
        command = [verapdf, "--flavour", "ua1", "--format", "text", "--verbose", *paths]
        report = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    passed = sum(line.startswith("PASS") for line in report.splitlines())
    print(f"{passed} of {len(paths)} pass.")
    if passed < len(paths):
        sys.exit(report)


if __name__ == "__main__":
    main()
