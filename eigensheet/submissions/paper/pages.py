"""From one page of a file to its scans. What is read is kept, so that a regrade is quick."""

import io
import secrets
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import msgspec
import numpy as np
import pikepdf
import pypdfium2
from PIL import Image
from scipy import ndimage

from eigensheet.errors import InputError
from eigensheet.sheets import content, page_marks
from eigensheet.sheets.page_marks import Plan
from eigensheet.submissions.paper import recogniser
from eigensheet.submissions.paper.boxes import Page
from eigensheet.submissions.paper.pictures import open_page
from eigensheet.submissions.paper.scans import FOLDER, PIXELS, Scan, picture_of
from eigensheet.submissions.paper.straightening import Array, darkness, find_codes, straighten

_NO_CODE = "No page code could be read here."
_FOREIGN = "This page is not from the papers that were built here."
_CROOKED = "This page could not be straightened: its corners are hidden, or it is folded."


class Leaf(NamedTuple):
    """A page of a file."""

    path: Path
    index_in_file: int
    id: str
    source: str


@dataclass(frozen=True)
class PageReader:
    """It sees the blank papers and the pictures, and nothing else of the build."""

    build: Path
    model: Path | None
    basis: str  # differs whenever a page could be read otherwise

    def __call__(self, leaf: Leaf) -> list[Scan] | str:
        """The pages that it shows, or why it cannot be opened."""
        if (kept := self.kept(leaf)) is not None:
            return kept
        try:
            picture = open_page(leaf.path, leaf.index_in_file, leaf.source)
        except InputError as error:
            return str(error).removeprefix(f"{leaf.source}: ")
        scans = list(self._scans(leaf.id, picture))
        if not any(each.fault == _FOREIGN for each in scans):  # its blank may yet be restored
            _write(self._note(leaf), msgspec.json.encode((self.basis, scans)))
        return scans

    def kept(self, leaf: Leaf) -> list[Scan] | None:
        with suppress(OSError, msgspec.DecodeError):
            note = self._note(leaf).read_bytes()
            basis, scans = msgspec.json.decode(note, type=tuple[str, list[Scan]])
            if basis == self.basis and all(picture_of(self.build, s.id).is_file() for s in scans):
                return list(scans)
        return None

    def _note(self, leaf: Leaf) -> Path:
        return self.build / FOLDER / f"{leaf.id}.json"

    def _scans(self, id: str, picture: Image.Image) -> Iterator[Scan]:
        fault, sheet_code, matched = _NO_CODE, "", 0
        for (printing, number), codes in sorted(find_codes(picture).items()):
            blank = self.build / page_marks.blank_name(printing)
            if not blank.is_file() or not 0 < number <= len(_plan(blank)[0].pages):
                fault = _FOREIGN
                continue
            plan, working = _plan(blank)
            dark = straighten(picture, codes, plan.size, plan.placing)
            page = None if dark is None else Page(dark, _printed(blank, number, dark.shape))
            if page is None or not page.is_as_printed():
                fault, sheet_code = _CROOKED, plan.sheet_code
                continue
            model = recogniser.load(self.model) if self.model else None
            boxes = plan.pages[number - 1]
            readings = {label: page.read(box, model) for label, box in boxes.items()}
            own, matched = f"{id}-{matched}", matched + 1
            self._keep(own, Image.fromarray((255.5 - 255 * page.dark).astype(np.uint8)))
            is_written = any(r.text or r.doubt for r in readings.values()) or page.is_written()
            yield Scan(own, plan.size, plan.sheet_code, number, readings, is_written, working)
        if not matched and not _is_bare(picture):
            picture.thumbnail((2000, 2000))
            self._keep(id, picture)
            width, height = (297 * each / max(picture.size) for each in picture.size)
            yield Scan(id, (max(width, 10), max(height, 10)), sheet_code, fault=fault)

    def _keep(self, id: str, picture: Image.Image) -> None:
        data = io.BytesIO()
        picture.save(data, "JPEG", quality=60)
        _write(picture_of(self.build, id), data.getvalue())


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(exist_ok=True)
    draft = path.with_name(f".{secrets.token_hex(8)}.part")
    draft.write_bytes(data)
    draft.replace(path)


@lru_cache(maxsize=256)
def _plan(blank: Path) -> tuple[Plan, tuple[int, ...]]:
    """With the pages that have room for working."""
    try:
        with pikepdf.open(blank) as document:
            plan = page_marks.plan_of(document)
    except (pikepdf.PdfError, KeyError, msgspec.DecodeError):
        raise InputError(f"{blank}: the file is damaged. Restore it from a backup.") from None
    with closing(pypdfium2.PdfDocument(blank)) as pages:
        texts = ["".join(page.get_textpage().get_text_range().split()) for page in pages]
    heading = content.WORKING.replace(" ", "")
    return plan, tuple(number for number, text in enumerate(texts, 1) if heading in text)


def _printed(blank: Path, number: int, shape: tuple[int, ...]) -> Array:
    with closing(pypdfium2.PdfDocument(blank)) as document:
        page = document[number - 1].render(PIXELS / page_marks.POINTS, grayscale=True).to_pil()
        return np.asarray(page.crop((0, 0, shape[1], shape[0]))) < 215


def _is_bare(picture: Image.Image) -> bool:
    """Whether it is the empty back of a leaf, and not a picture too dark to show anything."""
    width, height = picture.size
    middle = picture.crop((width // 30, height // 30, width - width // 30, height - height // 30))
    if min(middle.size) < 100 or np.percentile(np.asarray(middle)[::8, ::8], 1) < 128:
        return False
    ink = ndimage.uniform_filter(darkness(middle, height / 20), 3) > 0.1
    marks = ndimage.find_objects(ndimage.label(ink, np.ones((3, 3)))[0])
    return all(side.stop - side.start < height / 150 for mark in marks for side in mark)
