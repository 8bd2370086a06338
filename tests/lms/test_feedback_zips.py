import zipfile

import pytest

from eigensheet.lms.feedback_zips import write_feedback_zip
from eigensheet.lms.students import Format

FOLDER = "501-900 - Alfa Example - Mar 2, 2026 905 AM"


@pytest.mark.parametrize(
    ("lms", "uploads", "names"),
    [
        (
            Format.CANVAS,
            ["examplealfa_LATE_501_88001_hw.pdf", "examplealfa_LATE_501_88002_hw.txt"],
            {"examplealfa_LATE_501_88001_hw.pdf": "s1001"},
        ),
        (
            Format.CANVAS,
            ["madeupbravo_502_88003_hw_2.docx", "examplealfa_501_text.html"],
            {"madeupbravo_502_88003_feedback.pdf": "s1002"},
        ),
        (Format.BRIGHTSPACE, [f"{FOLDER}/hw.txt"], {f"{FOLDER}/feedback.pdf": "s1001"}),
        (Format.BRIGHTSPACE, [f"{FOLDER} - hw.txt"], {f"{FOLDER} - hw.pdf": "s1001"}),
        (Format.BRIGHTSPACE, ["examplealfa_501_88001_hw.txt"], None),
    ],
)
def test_feedback_is_named_as_the_upload_was(read, save, tmp_path, lms, uploads, names):
    with zipfile.ZipFile(tmp_path / "in.zip", "w") as archive:
        for name in uploads:
            archive.writestr(name, "1a: 5")
    files, target = {id: save(id, f"{id}.pdf") for id in ("s1001", "s1002")}, tmp_path / "out.zip"
    write_feedback_zip(lms, read(tmp_path / "in.zip").uploads, files, target)
    assert target.exists() == bool(names)
    if names:
        with zipfile.ZipFile(target) as archive:
            assert {name: archive.read(name).decode() for name in archive.namelist()} == names
