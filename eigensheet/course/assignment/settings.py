"""The keys of an assignment file, and how its percentages, dates and durations are read."""

import re
import secrets
import tomllib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date, datetime, time, timedelta, tzinfo
from enum import StrEnum
from typing import Any, TypeVar
from zoneinfo import ZoneInfo, available_timezones

import msgspec

from eigensheet.errors import InputError, ProblemError, SettingError, suggest
from eigensheet.tables.times import in_zone

Table = TypeVar("Table", bound=msgspec.Struct)
Word = TypeVar("Word", bound=StrEnum)

TIGHTEST, LOOSEST = 1e-5, 0.5  # the tolerances that may be set
_PERCENTAGE = re.compile(r"\s*(?:±|\+/?-)?\s*(\d+(?:[.,]\d+)?|\.\d+)\s*%\s*")
_DURATION = re.compile(r"\s*(\d{1,5}(?:\.\d+)?)\s*(min|minute|h|hour|d|day|week)s?\s*", re.I)
_MINUTES = {"m": 1, "h": 60, "d": 24 * 60, "w": 7 * 24 * 60}
_KINDS = {
    "str": "text in quotation marks",
    "int": "a whole number",
    "float": "a number, without quotation marks",
    "bool": "true or false",
    "array": "a list in square brackets",
    "object": "a table",
}


class MarkingKeys(msgspec.Struct):
    tolerance: Any = None
    follow_through: Any = True
    mistake_credit: Any = False
    decimal_mark: str | None = None
    require_units: bool = False
    repeats: str = "last"
    drop: list[str] = []
    overrides: str | None = None
    solutions_in_feedback: bool = False
    review_derivations: bool = False


class LateKeys(msgspec.Struct):
    penalty: Any = "0%"
    grace: Any = "0 minutes"
    cutoff: Any = None


class ServerKeys(msgspec.Struct):
    attempts: int = 3
    show_marks: str = "at once"
    show_solutions: str = "never"
    hints: bool = False
    find_slips: bool = False
    help_cost: Any = 0


class TaskKeys(msgspec.Struct):
    id: str | None = None
    file: str | None = None
    parts: list[str] | None = None
    weights: dict[str, Any] | list[float] | None = None
    tolerance: Any = None
    givens: dict[str, Any] = {}
    modelling: bool | None = None
    attach_working: bool = False


class ProblemKeys(TaskKeys):
    one_of: list[str | dict[str, Any]] | None = None
    points: float = 10.0
    occurrence: int = 0


class SectionKeys(msgspec.Struct):
    opens: Any = None
    due: Any = None


class RangeKeys(msgspec.Struct):
    low: Any = msgspec.field(name="from", default=None)
    high: Any = msgspec.field(name="to", default=None)
    step: Any = None
    one_of: list[Any] | None = None


class AssignmentKeys(msgspec.Struct):
    title: str = ""
    course: str = ""
    instructions: str = ""
    seed: int | str | None = None
    paper: str = "a4"
    layout: str = "sheet"
    spares: int = 0
    formula_sheet: str = ""
    units: str = "SI"
    modelling: bool = False
    due: Any = None
    opens: Any = None
    draft: bool = False
    timezone: str | None = None
    url: str = ""
    time_limit: Any = None
    students: list[str | int] | None = None
    category: str = ""
    resit_of: str = ""
    cap: Any = None
    check_of: str = ""
    external: bool = False
    points: float | None = None
    sections: dict[str, dict[str, Any]] = {}
    choices: dict[str, int] = {}
    marking: dict[str, Any] = {}
    late: dict[str, Any] = {}
    extensions: dict[str, Any] = {}
    server: dict[str, Any] = {}
    problem: list[dict[str, Any]] = []


_HOMES: dict[type[msgspec.Struct], str] = {
    AssignmentKeys: "at the top of the file, above every [heading]",
    MarkingKeys: "under [marking]",
    LateKeys: "under [late]",
    ServerKeys: "under [server]",
    ProblemKeys: "directly under a [[problem]]",
}


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put a place in front of any error. A fault in a problem's own file has its place already."""
    try:
        yield
    except ProblemError:
        raise
    except SettingError as error:
        key = f"{place[1:-1]}.{error.key}" if re.fullmatch(r"\[.*\]", place) else error.key
        raise SettingError(f"{place}: {error}", key, error.plain) from None
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def new_seed() -> str:
    """One that no student can guess, and so draw their own sheet from."""
    return secrets.token_hex(8)


def parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("its brackets are nested too deeply for an assignment.") from None
    except ValueError as error:
        cause = str(error).partition(" (at ")[0]
        lines = text.rstrip().split("\n")
        found = re.search(r"at line (\d+)", str(error))
        number = min(int(found[1]), len(lines)) if found else len(lines)
        line = lines[number - 1].strip()
        raise InputError(f"line {number}, `{line[:80]}`: {_advice(line, cause)}") from None


def _advice(line: str, cause: str) -> str:
    if re.search("[“”„‘’«»]", line):
        return 'a word processor has made its quotation marks curly. Retype them as plain ".'
    if line.startswith("[problem]"):
        return "each problem is headed [[problem]], with two brackets."
    if "twice" in cause or "overwrite" in cause:
        return "this is set twice. Remove one, or start another problem with [[problem]]."
    if "\\" in line:
        return "in double quotation marks a backslash is special. Use single ones, or write /."
    if re.search(r"=\s*\d+[-/.]\d+[-/.]\d+", line):
        return "write a date as 2027-03-05, or with its time as 2027-03-05 17:00:00."
    if re.search(r"=\s*[^\s\"'\[{]", line):
        return 'put text, percentages and values with units in quotation marks, as in "2%".'
    return f"this is not TOML ({cause}). A setting is written as key = value."


def read_table(table: dict[str, Any], keys: type[Table]) -> Table:
    """The table, once every key is known and holds the right kind of value."""
    known = keys.__struct_encode_fields__
    for key in table:
        if key not in known:
            homes = [home for kind, home in _HOMES.items() if key in kind.__struct_fields__]
            hint = f"It belongs {' or '.join(homes)}." if homes else suggest(key, known)
            raise InputError(f"there is no key '{key}' here. {hint}")
    try:
        return msgspec.convert(table, keys)
    except msgspec.ValidationError as error:
        found = re.match(r"Expected `(.*?)`.* - at `\$\.(\w+)(.?)", str(error))
        if not found:
            raise InputError(f"{error}.") from None
        if found[2] == "problem":
            raise InputError("head each problem with [[problem]], in two brackets.") from None
        kinds = " or ".join(_KINDS[kind] for kind in found[1].split(" | ") if kind in _KINDS)
        entry = "each entry of " if found[3] == "[" else ""
        plain = f"This must be {kinds.removesuffix(', without quotation marks')}."
        raise SettingError(f"{entry}{found[2]} must be {kinds}.", found[2], plain) from None


def word(key: str, text: str, words: type[Word]) -> Word:
    """One of some words, whatever its case, and with a space, hyphen or underscore."""
    spellings = {each.casefold(): each for each in words}
    if found := spellings.get(re.sub(r"[\s_-]+", " ", text.strip().casefold())):
        return found
    listed = ", ".join(f'"{each}"' for each in words)
    raise InputError(f'{key} cannot be "{text}". Choose from {listed}.')


def percentage(key: str, value: Any) -> float:
    """A bare number is refused: 0.5 could be half, or half of one per cent."""
    found = _PERCENTAGE.fullmatch(value) if isinstance(value, str) else None
    if not found:
        advice = 'Write a percentage, as in "2%".'
        raise SettingError(f"{key} = {value} is unclear. {advice}", key, advice)
    fraction = float(f"{found[1].replace(',', '.')}e-2")
    if fraction > 1:
        raise SettingError(f"{key} cannot be more than 100%.", key, "The most is 100%.")
    return fraction


def share(key: str, value: Any) -> float:
    """A share of a part's points: true, false, a percentage, or a fraction of one."""
    if isinstance(value, int | float) and 0 <= value <= 1:
        return float(value)
    return percentage(key, value)


def tolerance(key: str, value: Any) -> float:
    fraction = percentage(key, value)
    if not TIGHTEST <= fraction <= LOOSEST:
        cause = f"must lie between {TIGHTEST:.3%} and {LOOSEST:.0%}, not {value}."
        raise SettingError(f"{key} {cause}", key, f"It {cause}")
    return fraction


def duration(key: str, value: Any) -> timedelta:
    found = _DURATION.fullmatch(value) if isinstance(value, str) else None
    if not found:
        advice = 'Write "15 minutes", "2 hours" or "3 days".'
        raise SettingError(f"{key} = {value} is not a length of time. {advice}", key, advice)
    return timedelta(minutes=float(found[1]) * _MINUTES[found[2][0].lower()])


def moment(key: str, value: Any, zone: tzinfo | None) -> datetime:
    """A moment with its zone. A bare date means the end of that day."""
    if isinstance(value, str):
        with suppress(ValueError):
            value = (datetime if ":" in value else date).fromisoformat(value.strip())
    if not isinstance(value, date) or not 1971 <= value.year < 3000:
        raise SettingError(
            f"{key} = {value} is not a date. Write 2027-03-05, or 2027-03-05 17:00:00.",
            key,
            "Check its year.",
        )
    if isinstance(value, datetime):
        return in_zone(value, zone)
    return in_zone(datetime.combine(value, time(23, 59, 59)), zone).replace(microsecond=999_999)


def start(key: str, value: Any, zone: tzinfo | None) -> datetime:
    """As `moment`, but a bare date means the beginning of that day."""
    found = moment(key, value, zone)
    if ":" in str(value):
        return found
    return in_zone(datetime.combine(found.date(), time()), zone)


def local_zone() -> str:
    """Return the name of this computer's time zone, or nothing if it has none."""
    import tzlocal

    # The library warns, or fails in several ways, where the zone is set to a bare offset.
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        zone, now = tzlocal.reload_localzone(), datetime.now().astimezone()
        if now.astimezone(zone).utcoffset() == now.utcoffset():
            return str(ZoneInfo(str(zone)))
    return ""


def time_zone(name: str) -> tzinfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        zones = {zone.casefold(): zone for zone in sorted(available_timezones())}
        folded = name.strip().casefold().replace(" ", "_")
        if folded in zones:
            return ZoneInfo(zones[folded])
        cities = (zones[zone] for zone in zones if folded in zone)
        example = next(cities, "Europe/London")
        cause = f'"{name}" is unknown. Write one such as "{example}".'
        raise SettingError(f"timezone {cause}", "timezone", cause) from None
