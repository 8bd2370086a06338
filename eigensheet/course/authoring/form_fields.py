"""Turn an assignment's settings into the texts of a form, and back."""

import re
from contextlib import suppress
from datetime import date, datetime, time
from typing import Any

from tomlkit import TOMLDocument

from eigensheet.course.assignment import settings
from eigensheet.errors import InputError, SettingError

# Each setting that a form can change, and the text that stands for its absence.
FIELDS = {
    "title": "",
    "instructions": "",
    "due": "",
    "opens": "",
    "timezone": "",
    "time_limit": "",
    "category": "",
    "resit_of": "",
    "cap": "",
    "points": "",
    "paper": "a4",
    "layout": "sheet",
    "spares": "",
    "formula_sheet": "",
    "units": "SI",
    "marking.tolerance": "",
    "marking.follow_through": "",
    "marking.mistake_credit": "",
    "marking.require_units": "false",
    "marking.review_derivations": "false",
    "marking.repeats": "last",
    "marking.drop": "",
    "late.penalty": "",
    "late.grace": "",
    "late.cutoff": "",
    "server.attempts": "3",
    "server.show_marks": "at once",
    "server.show_solutions": "never",
    "server.hints": "false",
    "server.find_slips": "false",
    "server.help_cost": "",
}
_SHARES = ("marking.follow_through", "marking.mistake_credit", "server.help_cost")
_PERCENTAGES = ("cap", "marking.tolerance", "late.penalty", *_SHARES)


def sections_of(document: TOMLDocument) -> dict[str, tuple[str, str]]:
    values = document.unwrap()

    def shown(table: dict[str, Any], key: str) -> str:
        return _shown(key, table[key], values.get("timezone")) if key in table else ""

    tables = values.get("sections", {}).items()
    return {name: (shown(table, "opens"), shown(table, "due")) for name, table in tables}


def fields_of(document: TOMLDocument) -> dict[str, str]:
    values, fields = document.unwrap(), {}
    for name, absent in FIELDS.items():
        table, _, key = name.rpartition(".")
        value = (values.get(table, {}) if table else values).get(key)
        fields[name] = absent if value is None else _shown(name, value, values.get("timezone"))
    return fields


def _shown(name: str, value: Any, zone_name: str | None) -> str:
    if name in ("due", "opens"):
        with suppress(InputError):
            zone = settings.time_zone(zone_name) if zone_name else None
            read = settings.moment if name == "due" else settings.start
            return f"{read(name, value, zone).astimezone(zone):%Y-%m-%dT%H:%M}"
    if name in _SHARES and isinstance(value, int | float):
        return f"{100 * value:g}%"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        return ", ".join(map(str, value))
    choices = {"paper": str.lower, "layout": str.lower, "units": str.upper}
    if name.startswith("server.show") or name == "marking.repeats":
        return re.sub(r"[\s_-]+", " ", str(value).strip().lower())
    return choices.get(name, str.strip)(str(value))


def value_of(name: str, text: str) -> Any:
    if text == FIELDS[name] or not text:
        return None
    if name in ("due", "opens"):
        return read_date(name, text)
    if FIELDS[name] == "false":
        return text == "true"
    if name == "marking.drop":
        return re.findall(r"[^\s,;]+", text)
    if name in ("server.attempts", "spares"):
        return int(text) if re.fullmatch(r"[0-9]{1,6}", text) else text
    if name == "points":
        return read_points(text)
    if name == "time_limit" and text.isdecimal():
        return f"{text} minutes"
    if name in _PERCENTAGES and re.fullmatch(r"[\d.,]+", text):
        return f"{text}%"
    return text


def read_date(name: str, text: str) -> date:
    try:
        moment = datetime.fromisoformat(text if ":" in text else f"{text}T23:59")
    except ValueError:
        cause = f"'{text}' is not a date. Write 2027-03-05 17:00."
        raise SettingError(cause, name, cause) from None
    # A clock that shows no seconds means the whole of the day's last minute.
    return moment.date() if name == "due" and moment.time() == time(23, 59) else moment


def read_points(text: str) -> float:
    try:
        points = float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"'{text}' is not a number of points.") from None
    return int(points) if points.is_integer() else points
