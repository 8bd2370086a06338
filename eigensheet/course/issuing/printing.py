"""print.pdf: every sheet in one file, each starting on a fresh leaf."""

from collections.abc import Sequence
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

import pikepdf
from pikepdf import Array, Dictionary, Name, Object

from eigensheet.errors import InputError

VOLUME = 1000  # sheets in a file, which bounds the memory needed
# On each page: which file it came from, so that a rebuild can keep it without reading that again.
_ORIGIN, _LENGTH = "/EigensheetOrigin", "/EigensheetPages"
_PRINTED = {"/MediaBox", "/Resources", "/Contents"}


class Volume(NamedTuple):
    sheets: Sequence[Path]
    earlier: Path  # which need not exist
    target: Path


def volume_name(index: int) -> str:
    return f"print-{index + 1}.pdf" if index else "print.pdf"


def write_volume(volume: Volume) -> None:
    """Merge the sheets, with plain boxes for their fields, whose names would clash."""
    document, kept = _opened(volume.earlier)
    with document:
        tree = document.Root.Pages
        pages: list[Object] = []
        for path in volume.sheets:
            pdf = path.read_bytes()
            origin = sha256(pdf).hexdigest()[:24]
            pages += kept.pop(origin, []) or _copied(pdf, path, origin, document)
        tree.Kids, tree.Count = Array(pages), len(pages)
        document.save(
            volume.target,
            min_version="1.7",
            static_id=True,
            compress_streams=False,
            fix_metadata_version=False,
            stream_decode_level=pikepdf.StreamDecodeLevel.none,
        )


def _opened(earlier: Path) -> tuple[pikepdf.Pdf, dict[str, list[Object]]]:
    """The earlier volume with its pages by origin, or else an empty one."""
    try:
        document = pikepdf.open(earlier, attempt_recovery=False, inherit_page_attributes=False)
    except (OSError, pikepdf.PdfError, pikepdf.PasswordError):
        return pikepdf.new(), {}
    kept: dict[str, list[Object]] = {}
    for page in document.Root.Pages.Kids:
        kept.setdefault(str(page.get(_ORIGIN, "")), []).append(page)
    # Somebody may have deleted or added pages, to print only some.
    return document, {
        origin: pages for origin, pages in kept.items() if len(pages) == pages[0].get(_LENGTH)
    }


def _copied(pdf: bytes, path: Path, origin: str, document: pikepdf.Pdf) -> list[Object]:
    try:
        sheet = pikepdf.open(BytesIO(pdf), inherit_page_attributes=False)
    except (pikepdf.PdfError, pikepdf.PasswordError):
        raise InputError(f"{path}: the file is damaged. Delete it, and build again.") from None
    with sheet:
        # Stripped in place: a new object would make qpdf read every tag in the file first.
        bare = [page.obj for page in sheet.pages]
        for each in bare:
            for key in set(each.keys()) - _PRINTED:
                del each[key]
        pages = [document.copy_foreign(each) for each in bare]
    if len(pages) % 2:
        blank = Dictionary(MediaBox=pages[0].MediaBox, Resources=Dictionary())
        pages.append(document.make_indirect(blank))
    for page in pages:
        page.Type, page.Parent = Name.Page, document.Root.Pages
        page[_ORIGIN], page[_LENGTH] = origin, len(pages)
    return pages
