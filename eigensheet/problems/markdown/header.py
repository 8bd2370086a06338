"""The keys of a Markdown problem's TOML header, and the line on which each stands."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeVar

import msgspec

from eigensheet.errors import InputError, ProblemError, suggest

LARGEST_FILE = 2_000_000  # bytes, with its pictures
MOST_ENTRIES = 60  # givens, steps, parts, requirements and mistakes together
_FENCED = re.compile(r"\s*(\+\+\+|---)[ \t]*\n(.*?)^\1[ \t]*$\n?", re.DOTALL | re.MULTILINE)
Keys = TypeVar("Keys", bound=msgspec.Struct)


class Header(msgspec.Struct):
    title: str
    parts: dict[str, Any]
    givens: dict[str, Any] = {}
    steps: dict[str, Any] = {}
    mistakes: dict[str, Any] = {}
    require: list[str] = []
    topic: str = "own"
    level: str = "intermediate"
    minutes: int = 15
    keywords: list[str] = []


class GivenKeys(msgspec.Struct):
    unit: str = ""
    low: float | None = msgspec.field(name="from", default=None)
    high: float | None = msgspec.field(name="to", default=None)
    step: float | None = None
    one_of: list[float] | None = None
    us: str | None = None


class StepKeys(msgspec.Struct):
    formula: str
    unit: str = ""
    us: str | None = None
    label: str = ""
    why: str = ""


class PartKeys(StepKeys):
    kind: Literal["number"] = "number"
    ask: str = ""
    signed: bool = False
    hints: list[str] = []


class RubricKeys(msgspec.Struct, forbid_unknown_fields=True):
    points: float
    text: str


class WrittenKeys(msgspec.Struct):
    kind: str
    ask: str
    rubric: list[RubricKeys]
    answer: str = ""  # the model answer


class MistakeKeys(msgspec.Struct):
    target: str = msgspec.field(name="in")
    formula: str
    feedback: str


@dataclass(frozen=True)
class Source:
    path: Path
    header: str  # with as many blank lines before it as the file has lines
    body: str
    body_line: int

    def place(self, *keys: str) -> str:
        """Where the last of these keys stands, each looked for after the one before."""
        at = 0
        for key in keys:
            name = re.escape(key)
            shape = rf"""(?m)(?:^|[\[.{{,])[ \t]*["']?({name})["']?[ \t]*[=.\]]|["']({name})["']"""
            if found := re.compile(shape).search(self.header, at):
                at = max(found.start(1), found.start(2)) - 1
        return f"{self.path}, line {self.header.count(chr(10), 0, at + 1) + 1}"

    @contextmanager
    def at(self, *keys: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if str(error).startswith(str(self.path)):
                raise
            raise ProblemError(f"{self.place(*keys)}: {error}") from None

    def table(self, table: Any, shape: type[Keys], *keys: str) -> Keys:
        known = [field.encode_name for field in msgspec.structs.fields(shape)]
        for key in table if isinstance(table, dict) else ():
            if key not in known:
                hint = suggest(key, known)
                raise ProblemError(f"{self.place(*keys, key)}: there is no key '{key}'. {hint}")
        try:
            return msgspec.convert(table, shape)
        except msgspec.ValidationError as error:
            cause, _, path = str(error).partition(" - at `$.")
            key = re.split(r"\W", path)[0]
            cause = cause.replace("Object missing required field", "this needs the key")
            cause = re.sub("Invalid enum value (.*)", r'write "number" or "written", not \1', cause)
            cause = cause.replace("`object`", "a table, as { unit = … }").replace("`", "'")
            where = self.place(*keys, *filter(None, [key]))
            raise ProblemError(f"{where}: {f'{key}: ' if key else ''}{cause}.") from None

    def keys(self) -> Header:
        try:
            header = self.table(tomllib.loads(self.header), Header)
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            hint = " Put LaTeX between 'single quotes'." if "\\" in str(error) else ""
            line = re.search(r"line \d+", str(error))
            where = f"{self.path}, {line[0]}" if line else self.path
            raise ProblemError(f"{where}: the header is not TOML: {error}.{hint}") from None
        tables = (header.givens, header.steps, header.parts, header.mistakes, header.require)
        if sum(map(len, tables)) > MOST_ENTRIES:
            raise ProblemError(f"{self.path}: the header has more than {MOST_ENTRIES} entries.")
        return header


def read_source(path: Path) -> Source:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise ProblemError(f"{path}: cannot be read ({error.strerror}).") from None
    if len(data) > LARGEST_FILE:
        raise ProblemError(f"{path}: it is over {LARGEST_FILE // 10**6} MB. Use a smaller picture.")
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeError:
        text = data.decode("cp1252", errors="replace")
    text = re.sub("[\ue000-\ue003]", "", re.sub(r"\r\n?", "\n", text))  # the writers' own marks
    if not (found := _FENCED.match(text)):
        raise ProblemError(f"{path}, line 1: start with a TOML header between two lines of +++.")
    header = "\n" * text.count("\n", 0, found.start(2)) + found[2]
    return Source(path, header, text[found.end() :], text.count("\n", 0, found.end()) + 1)
