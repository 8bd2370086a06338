"""The name of each student's files, safe and distinct on any system."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from hashlib import blake2b

LONGEST = 100  # bytes
_PLAIN = re.compile(r"\w(?:[\w .@+'-]*[\w+'-])?")
_RESERVED = re.compile(r"(?:con|prn|aux|nul|com\d|lpt\d) *(?:\..*)?")  # devices, on Windows


def file_names(ids: Iterable[str], issued: Mapping[str, str] | None = None) -> dict[str, str]:
    """A name for each id, less the suffix. Those already `issued` keep theirs.

    A plain id is its own name. Any other, or one that a disk would confuse with a name already
    taken, keeps what it safely can and gains a tilde and a digest.
    """
    names = dict(issued or {})
    taken = set(map(_folded, names.values()))
    for id in sorted(set(ids) - names.keys()):
        folded = _folded(id)
        if (
            _PLAIN.fullmatch(id)
            and len(id.encode()) <= LONGEST
            and not _RESERVED.fullmatch(folded)
            and folded not in taken
        ):
            names[id] = id
            taken.add(folded)
        else:
            stem = re.sub(r"[^\w@]+", "_", id).strip("_")[:20] or "id"
            names[id] = f"{stem}~{blake2b(id.encode(), digest_size=6).hexdigest()}"
    return names


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).upper().casefold()
