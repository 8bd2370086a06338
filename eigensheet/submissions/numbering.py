"""The numbers that a program puts before the items of a list, which its file does not spell out."""

from enum import Enum, auto


class Style(Enum):
    DIGITS = auto()
    LETTERS = auto()
    ROMAN = auto()


_ROMAN_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")


def counted(count: int, style: Style) -> str:
    if style is Style.LETTERS and 0 < count <= 26:
        return chr(ord("a") + count - 1)
    if style is Style.ROMAN and 0 < count < 40:
        return "x" * (count // 10) + _ROMAN_UNITS[count % 10]
    return str(count)
