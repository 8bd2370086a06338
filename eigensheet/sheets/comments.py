"""Somebody's own words, of which only the maths between dollar signs is markup."""

import re
from collections.abc import Iterator

from eigensheet.errors import ProblemError
from eigensheet.problems.markdown.text import unsafe_maths
from eigensheet.sheets.markup.maths import mathml

_MATHS = re.compile(
    r"\$\$([^$]{1,600})\$\$|\$(?!\s)([^$\n]{1,600})(?<!\s)\$(?!\d)"
    r"|\\\(([^$\n]{1,600}?)\\\)|\\\[([^$]{1,600}?)\\\]"
)
_MOST_BRACES = 60


def pieces_of(text: str) -> Iterator[tuple[str, bool]]:
    r"""Yield each run of a text, and whether it is maths. What cannot be typeset stays as typed.

    >>> list(pieces_of(r"So $\omega > 1$ costs $5 or $\frac{1$."))
    [('So ', False), ('\\omega > 1', True), (' costs $5 or $\\frac{1$.', False)]
    """
    text, at = re.sub("[\ue000-\ue003]", "", text), 0
    for found in _MATHS.finditer(text):
        if _can_be_set(latex := " ".join(found[found.lastindex or 0].split())):
            yield text[at : found.start()], False
            yield latex, True
            at = found.end()
    yield text[at:], False


def _can_be_set(latex: str) -> bool:
    if not latex or "SLOT" in latex or latex.count("{") > _MOST_BRACES or unsafe_maths(latex):
        return False
    try:
        mathml(latex, display=False)
    except ProblemError:
        return False
    return True
