"""Zips that return each student's feedback under the name that the LMS gave their upload."""

import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from eigensheet.lms import brightspace, canvas
from eigensheet.lms.students import Format, Uploader
from eigensheet.tables.table import replacing

_NAMERS = {Format.CANVAS: canvas.feedback_name, Format.BRIGHTSPACE: brightspace.feedback_name}


def write_feedback_zip(
    lms: Format, uploads: Mapping[str, Sequence[Uploader]], files: Mapping[str, Path], target: Path
) -> dict[str, Uploader]:
    """Write the zip, unless nobody uploaded to this LMS. Returns the upload that each answers."""
    answered, names = {}, {}
    for id in files:
        own = [each for each in uploads.get(id, ()) if each.lms is lms and _NAMERS[lms](each)]
        if own:
            # Canvas shows feedback under the upload's own name, so that had best be a PDF's.
            answered[id] = max(reversed(own), key=lambda each: each.is_pdf)
            names[id] = _NAMERS[lms](answered[id])
    if names:
        with (
            replacing(target) as draft,
            zipfile.ZipFile(draft, "w", strict_timestamps=False) as archive,
        ):
            for id, name in names.items():
                archive.write(files[id], name)
    return answered
