"""Telling a Word or OpenDocument text from other zips, and opening it within the limits."""

import io
import zipfile
import zlib
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from eigensheet.errors import InputError
from eigensheet.submissions.archives import File
from eigensheet.submissions.documents import opendocument, word
from eigensheet.tables import limits, workbooks
from eigensheet.tables.decoding import tidy

_OPENDOCUMENT_TEXT = b"application/vnd.oasis.opendocument.text"
_SUFFIXES = (".docx", ".docm", ".dotx", ".odt", ".ott")
_FAULTS = (
    zipfile.BadZipFile, zlib.error, ElementTree.ParseError,
    OSError, EOFError, RuntimeError, ValueError, LookupError,
)  # fmt: skip


def is_document(file: File, head: bytes) -> bool:
    if not head.startswith(workbooks.ZIP_MAGIC):
        return False
    if b"mimetype" + _OPENDOCUMENT_TEXT in head or file.names[-1].casefold().endswith(_SUFFIXES):
        return True
    if file.size > limits.DOCUMENT_BYTES:
        return False
    try:
        with zipfile.ZipFile(io.BytesIO(file.read())) as archive:
            return _main_part(archive) is not None
    except _FAULTS:
        return False


def _main_part(archive: zipfile.ZipFile) -> str | None:
    names = archive.namelist()
    # Word on the web saves word/document2.xml.
    parts = (name for name in names if name.startswith("word/document") and name.endswith(".xml"))
    return min(parts, default=None) if "[Content_Types].xml" in names else None


def document_text(file: File) -> str:
    """The lines that the document shows. A row of a table is one, with tabs between its cells."""
    limits.check_size(file.source, file.size, limits.DOCUMENT_BYTES, "a document")
    try:
        with zipfile.ZipFile(io.BytesIO(file.read())) as archive:
            parts = _Parts(file.source, archive)
            main = _main_part(archive)
            names = archive.namelist()
            text = word.text_of(parts, main, names) if main else opendocument.text_of(parts)
    except InputError:
        raise
    except _FAULTS:
        raise InputError(
            f"{file.source}: this document is damaged or has a password. Ask for it again."
        ) from None
    limits.check_size(file.source, len(text), limits.TYPED_BYTES, "typed text")
    return tidy(text)


class _Parts:
    """Gives a part's XML by its name, or an empty element where there is no such part."""

    def __init__(self, source: str, archive: zipfile.ZipFile) -> None:
        self._source, self._archive, self._size = source, archive, 0
        self._names = set(archive.namelist())

    def __call__(self, name: str) -> Element:
        if name not in self._names:
            return Element("")
        self._size += self._archive.getinfo(name).file_size
        limits.check_size(self._source, self._size, limits.DOCUMENT_XML_BYTES, "a document's text")
        root = ElementTree.fromstring(self._archive.read(name))
        # The formats have several namespaces for the same thing, and no two names clash.
        for element in root.iter():
            element.tag = element.tag.rpartition("}")[2]
            element.attrib = {key.rpartition("}")[2]: v for key, v in element.attrib.items()}
        return root
