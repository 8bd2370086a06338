"""Things that are slow to work out, kept under a hash of their inputs and of this package.

The folder can be deleted at any time, and failing to write to it is never an error.
"""

import secrets
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from hashlib import blake2b
from pathlib import Path
from typing import Any, TypeVar

import msgspec

FOLDER = ".cache"
_PACKAGE = Path(__file__).parents[1]

Value = TypeVar("Value")


@cache
def package_digest() -> str:
    """Return a hash of every source file and template, which changes with any upgrade."""
    found = blake2b(digest_size=8)
    for path in sorted(_PACKAGE.rglob("*")):
        if path.suffix in (".py", ".html", ".j2", ".typ", ".tex", ".toml"):
            found.update(path.read_bytes())
    return found.hexdigest()


@dataclass(frozen=True)
class Cache:
    """Each name holds one value, so that an outdated value is replaced and not left behind."""

    folder: Path

    def get(self, name: str, inputs: str, kind: type[Value]) -> Value | None:
        """Return the value that was stored for these inputs, if there is one."""
        with suppress(OSError, msgspec.DecodeError):
            key, _, packed = (self.folder / name).read_bytes().partition(b"\n")
            if key == self._key(inputs):
                return msgspec.msgpack.decode(packed, type=kind)
        return None

    def put(self, name: str, inputs: str, value: object) -> None:
        path = self.folder / name
        draft = path.with_name(f".{secrets.token_hex(8)}.part")
        with suppress(OSError):
            self.folder.mkdir(0o700, parents=True, exist_ok=True)
            try:
                packed = msgspec.msgpack.encode(value, enc_hook=_plain)
                draft.write_bytes(b"%s\n%s" % (self._key(inputs), packed))
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)

    def _key(self, inputs: str) -> bytes:
        return f"{package_digest()} {inputs}".encode()


def _plain(value: Any) -> object:
    """Turn markup into a plain string, and a NumPy number into a float."""
    return value.encode().decode() if isinstance(value, str) else float(value)
