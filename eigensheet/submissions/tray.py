"""Gathers the pictures among an exam's submissions, to be read later, a page at a time."""

import hashlib
import re
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path

import pikepdf
import pypdfium2

from eigensheet.submissions.archives import File
from eigensheet.submissions.intake import Origin
from eigensheet.submissions.paper.pages import Leaf
from eigensheet.submissions.paper.pictures import count_pages

_FOOTER = re.compile(r"Sheet\s*[0-9a-f]{16}")


@dataclass
class Tray:
    """`scratch` is a folder for what has to come out of a zip."""

    scratch: Path
    leaves: list[tuple[Leaf, Origin]] = field(default_factory=list)

    def take(self, origin: Origin, file: File, is_pdf: bool) -> bool:
        """False for a PDF that was typed, which is better read as text."""
        digest = hashlib.blake2b(digest_size=10)
        path = file.path or self.scratch / str(len(self.leaves))
        for chunk in file.chunks():
            digest.update(chunk)
        if not file.path:
            with path.open("wb") as copy:
                copy.writelines(file.chunks())
        if is_pdf and _is_typed(path):
            return False
        for index in range(count_pages(path, file.source)):
            leaf = Leaf(path, index, f"{digest.hexdigest()}-{index}", file.source)
            self.leaves.append((leaf, origin))
        return True


def _is_typed(path: Path) -> bool:
    """Into the fields, with nothing drawn; or on pages of the student's own."""
    with suppress(pikepdf.PdfError, pikepdf.PasswordError, AttributeError, TypeError, ValueError):
        with pikepdf.open(path) as document:
            notes = [note for page in document.pages for note in page.obj.get("/Annots", [])]
            if any(str(each.get("/V", "")).strip() and "/DV" not in each for each in notes):
                return all(each.get("/Subtype") in ("/Widget", "/Link") for each in notes)
        with suppress(pypdfium2.PdfiumError), closing(pypdfium2.PdfDocument(path)) as pages:
            for page in pages:
                text = page.get_textpage().get_text_range()
                has_picture = any(page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]))
                if has_picture or not text.strip() or _FOOTER.search(text):
                    return False
            return True
    return False
