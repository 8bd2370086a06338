"""Write dates and lengths of time for people."""

from datetime import datetime, timedelta, tzinfo


def date_text(moment: datetime) -> str:
    return f"{moment.day} {moment:%b %Y, %H:%M}"


def moment_text(moment: datetime, zone: tzinfo | None) -> str:
    local = moment.astimezone(zone)
    return f"{date_text(local)} {local:%Z}"


def duration_text(span: timedelta) -> str:
    minutes, seconds = divmod(round(span.total_seconds()), 60)
    counts = {"minute": minutes, "second": seconds}
    return " ".join(f"{n} {unit}{'s' * (n != 1)}" for unit, n in counts.items() if n) or "no time"
