"""Change a few objects of a PDF that Typst has just written, without parsing the rest.

Typst writes each object whole and uncompressed, under one plain table of offsets. Any other PDF is
refused, and is left to a real parser.
"""

import re
from itertools import pairwise

_TRAILER = re.compile(
    rb"trailer\n<</Size (\d+)(/Root (\d+) 0 R/Info (\d+) 0 R.*)>>\nstartxref\n(\d+)\n%%EOF\s*$"
)
_ENTRY = 20  # bytes in a line of the table
_END = b"endobj"


class Unexpected(Exception):
    """The file is not laid out as Typst lays one out."""


class Splice:
    def __init__(self, pdf: bytes) -> None:
        found = _TRAILER.search(pdf, max(0, len(pdf) - 400))
        heading = found and b"xref\n0 %s\n" % found[1]
        if not found or not heading or not pdf.startswith(heading, int(found[5])):
            raise Unexpected
        self.root, self.info, self._trailer = int(found[3]), int(found[4]), found[2]
        end, first = int(found[5]), int(found[5]) + len(heading)
        lines = range(first + _ENTRY, first + _ENTRY * int(found[1]), _ENTRY)
        starts = [int(pdf[at : at + 10]) for at in lines]
        following = dict(pairwise([*sorted(starts), end]))
        if 0 in following or len(following) != len(starts):
            raise Unexpected
        self._header = pdf[: min(starts)]
        self._objects = [b"", *(pdf[start : following[start]] for start in starts)]

    def __getitem__(self, number: int) -> bytes:
        whole = self._objects[number]
        return whole[whole.index(b"obj") + 3 : whole.rindex(_END)].strip()

    def __setitem__(self, number: int, body: bytes) -> None:
        self._objects[number] = b"%d 0 obj\n%s\n%s\n" % (number, body, _END)

    def starting(self, start: bytes) -> list[int]:
        """The numbers of the objects that begin so."""
        return [
            n for n, whole in enumerate(self._objects) if whole.find(start, 0, len(start) + 16) > 0
        ]

    def add(self, body: bytes) -> int:
        self._objects.append(b"")
        self[len(self._objects) - 1] = body
        return len(self._objects) - 1

    def extend(self, number: int, entries: bytes) -> None:
        """Add entries to a dictionary."""
        self[number] = self[number].removesuffix(b">>") + entries + b">>"

    def written(self) -> bytes:
        at, table = len(self._header), [b"xref\n0 %d\n0000000000 65535 f\r\n" % len(self._objects)]
        for whole in self._objects[1:]:
            table.append(b"%010d 00000 n\r\n" % at)
            at += len(whole)
        ending = b"trailer\n<</Size %d%s>>\nstartxref\n%d\n%%%%EOF" % (
            len(self._objects),
            self._trailer,
            at,
        )
        return b"".join([self._header, *self._objects, *table, ending])


def pdf_text(text: str) -> bytes:
    """As a hexadecimal string, in which no character has a meaning."""
    data = text.encode("ascii") if text.isascii() else b"\xfe\xff" + text.encode("utf-16-be")
    return b"<%s>" % data.hex().encode()
