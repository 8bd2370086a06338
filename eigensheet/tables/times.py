"""Times of submission, as forms and spreadsheets write them."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import NamedTuple

from eigensheet.tables.headings import plain

_YEAR_LAST = re.compile(r"(?<![\d:./-])(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d:])")
_YEAR_FIRST = re.compile(r"(\d{4})([./-]) ?(\d\d?)\2 ?(\d\d?)(?!\d)")
_CLOCK = re.compile(r"[\s,T]*(\d\d?)[:.](\d\d)(?:[:.](\d\d))?\s*(?:([AP])\.?M\.?)?", re.I)
_OFFSET = re.compile(r"\s*(?:GMT|UTC)\s*([+-])(\d\d?)(?::?(\d\d))?$", re.I)
_ZONE_NAME = re.compile(r"\s+(?![AP]M$)([A-Z]{2,5})$")
# Only the abbreviations with one meaning: CST, IST and BST each have several.
_ZONE_HOURS = {
    "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "JST": 9,
    "EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AEST": 10, "AEDT": 11,
}  # fmt: skip
_SPELT_OUT = re.compile(
    r"\D*(\d\d?)\.? (?:de |d['’])?([^\W\d]{3,})\.? (?:del? )?(\d{4}),? (?:à |às |um )?"
    r"(\d\d?[:.]\d\d(?: ?[AP]M)?)(?: Uhr)?",
    re.IGNORECASE,
)
_MONTHS = (
    "jan ene gen янв", "feb fev фев", "mar maa mrz мар", "apr avr abr апр",
    "mai may mei mag maj мая", "jun juin giu июн", "jul juil lug июл", "aug ago aou авг",
    "sep set сен", "oct okt out ott окт", "nov ноя", "dec dez dic des дек",
)  # fmt: skip
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)


class Time(NamedTuple):
    """A moment with its zone, or why there is none. Both are None where no time was given."""

    moment: datetime | None = None
    fault: str | None = None


def in_zone(moment: datetime, zone: tzinfo | None) -> datetime:
    """A time with no zone is in the one given, or else in this computer's."""
    if moment.tzinfo:
        return moment
    return moment.replace(tzinfo=zone) if zone else moment.astimezone()


def read_times(
    texts: Iterable[str], day_first: bool | None, zone: tzinfo | None
) -> dict[str, Time]:
    """Read a whole column, where one date such as 13/02 settles the order for the rest."""
    distinct = set(texts)
    if day_first is None:
        dates = [found for text in distinct if (found := _YEAR_LAST.search(text))]
        orders = {int(d[1]) > 12 for d in dates if (int(d[1]) > 12) != (int(d[3]) > 12)}
        day_first = orders.pop() if len(orders) == 1 else None
    return {text: _read(text, day_first, zone) for text in distinct}


class _UnclearError(ValueError):
    """A time that is well formed but has more than one meaning."""


def _read(text: str, day_first: bool | None, zone: tzinfo | None) -> Time:
    if text in ("", "-"):
        return Time()
    try:
        return Time(_moment(" ".join(text.replace("−", "-").split()), day_first, zone))
    except _UnclearError as error:
        return Time(fault=f"The time '{text}' {error}")
    except (ValueError, OverflowError, OSError):
        return Time(fault=f"The time '{text}' cannot be read. Write it as 2026-03-02 09:05.")


def _moment(text: str, day_first: bool | None, zone: tzinfo | None) -> datetime:
    if re.fullmatch(r"\d{5}[.,]\d+", text):
        seconds = round(float(text.replace(",", ".")) * 86400)
        return in_zone(_SPREADSHEET_EPOCH + timedelta(seconds=seconds), zone)
    if re.fullmatch(r"1\d{9}(?:\d{3})?", text):
        return datetime.fromtimestamp(int(text[:10]), UTC)
    # dateutil reads GMT+3 as POSIX does, three hours behind; Google means three hours ahead.
    if offset := _OFFSET.search(text):
        ahead = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        zone = timezone(ahead if offset[1] == "+" else -ahead)
        return in_zone(_clock_time(text[: offset.start()], day_first), zone)
    if named := _ZONE_NAME.search(text):
        moment = _clock_time(text[: named.start()], day_first)
        if (local := in_zone(moment, zone)).tzname() == named[1]:
            return local
        if named[1] not in _ZONE_HOURS:
            raise _UnclearError("has a zone that is unknown or ambiguous. Set the time zone.")
        return in_zone(moment, timezone(timedelta(hours=_ZONE_HOURS[named[1]])))
    return in_zone(_clock_time(text, day_first), zone)


def _with_month_in_figures(text: str) -> str:
    """Montag, 2. März 2026, 09:05, as Moodle writes it in most European languages."""
    if found := _SPELT_OUT.fullmatch(text):
        name = plain(found[2])
        for month, stems in enumerate(_MONTHS, 1):
            if name.startswith(tuple(stems.split())):
                return f"{found[3]}-{month}-{found[1]} {found[4]}"
    return text


def _clock_time(text: str, day_first: bool | None) -> datetime:
    text = _with_month_in_figures(text)
    if date := _YEAR_FIRST.match(text):
        year, month, day = int(date[1]), int(date[3]), int(date[4])
    elif date := _YEAR_LAST.search(text):
        day, month, year = int(date[1]), int(date[3]), int(date[4])
        year += 2000 if year < 100 else 0
        if day_first is None and day != month and max(day, month) <= 12:
            if date[2] != ".":  # Nobody writes the month first with dots.
                raise _UnclearError(
                    "could have the day or the month first. Give --day-first or --month-first."
                )
        elif day_first is False or (day_first is None and month > 12):
            day, month = month, day
    if date:
        text = f"{text[: date.start()]} {text[date.end() :]}".strip()
        if clock := _CLOCK.fullmatch(text):  # The usual case, many times faster than dateutil.
            hour = int(clock[1])
            if clock[4]:
                hour = hour % 12 + 12 * (clock[4].upper() == "P")
            return datetime(year, month, day, hour, int(clock[2]), int(clock[3] or 0))
        text = f"{year}-{month:02}-{day:02} {text.removeprefix('T')}"

    from dateutil import parser

    # Whatever the text leaves out is taken from the default, so two defaults reveal it.
    early = parser.parse(text, default=datetime(2000, 1, 1, 0), tzinfos=_parsed_zone)
    late = parser.parse(text, default=datetime(2004, 3, 2, 1), tzinfos=_parsed_zone)
    if early.date() != late.date():
        raise ValueError(text)
    if early != late:
        raise _UnclearError("has no time of day. Add it.")
    return early


def _parsed_zone(name: str | None, seconds: int | None) -> tzinfo | None:
    """Left to itself, dateutil drops a zone that it does not know."""
    if name and seconds is None:
        raise ValueError(name)
    return None if seconds is None else timezone(timedelta(seconds=seconds))
