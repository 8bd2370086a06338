"""What Word and OpenDocument files have in common."""

from collections.abc import Iterable

from eigensheet.submissions.unread import SYMBOL

# The Symbol font draws Greek for Latin letters, so that its 'mm' shows as µm.
_SYMBOLS = dict(
    zip(
        "abcdefghijklmnopqrstuvwxyzDFGLPQSWY-\xa2\xb2\xb0\xb1\xb4\xb8\xbb\xd6\xd7",
        "αβχδεφγηιϕκλμνοπθρστυϖωξψζΔΦΓΛΠΘΣΩΨ−′″°±×÷≈√·",
        strict=True,
    )
)


def in_symbol_font(text: str) -> str:
    """Its letters are also stored from U+F000 upwards."""
    codes = (chr(ord(each) - 0xF000) if "\uf020" <= each <= "\uf0ff" else each for each in text)
    return "".join(_SYMBOLS.get(code, code if code.isascii() else SYMBOL) for code in codes)


def row_text(cells: Iterable[list[str]]) -> str:
    """A table's row, from each cell's lines. A vertical tab stands for a break within a cell."""
    texts = ["\n".join(filter(None, map(str.strip, lines))) for lines in cells]
    if len(texts) == 1:  # only a frame
        return texts[0]
    return "\t".join(text.replace("\t", " ").replace("\n", "\v") for text in texts)
