"""The errors that are the user's to mend. The command line prints them without a traceback."""

from collections.abc import Iterable


class InputError(ValueError):
    """Unusable input. The message names the file, the place, the cause and what to do."""


class AnswerError(InputError):
    """A typed answer that cannot be read as one value in the unit asked."""


class GivenError(InputError):
    """Givens that are unknown, missing or physically impossible."""


class ProblemError(InputError):
    """A fault in a problem's Python file or in its template."""


class SettingError(InputError):
    """A fault in one setting. `plain` gives its cause to somebody who is filling in a form."""

    def __init__(self, message: str, key: str = "", plain: str = "") -> None:
        super().__init__(message)
        self.key, self.plain = key, plain


class Conflict(InputError):
    """Somebody else has changed the same thing since it was read, so nothing was saved."""


class StorageError(InputError):
    """A course's database or files cannot be read or written. `summary` is fit for anybody."""

    def __init__(self, message: str, summary: str = "") -> None:
        super().__init__(message)
        self.summary = summary or message

    @classmethod
    def full_disk(cls, place: object) -> "StorageError":
        advice = "This was not saved, and earlier work is safe."
        return cls(
            f"{place}: the disk is full. {advice} Free some space, and try again.",
            f"The server's disk is full. {advice} Try again once there is space.",
        )


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists them when none is near."""
    from difflib import get_close_matches

    names = list(known)
    near = get_close_matches(word.casefold(), names, n=1, cutoff=0.55)
    if near:
        return f"Did you mean '{near[0]}'?"
    if not names:
        return "None is expected here."
    return f"Choose from: {', '.join(names[:20])}{', …' if len(names) > 20 else '.'}"
