"""The statement and solution of a Markdown problem, checked to be nothing but words and maths."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from eigensheet.errors import InputError, ProblemError, suggest
from eigensheet.figures import Figure
from eigensheet.figures.picture import Picture
from eigensheet.formulas.symbols import GREEK

LONGEST_TEXT = 20_000  # characters, without pictures
VALUE = re.compile(r"<<\s*(.*?)\s*>>")
_PICTURE = re.compile(r"!\[([^\]\n]{0,500})\]\(([^)\s]*)\)|<svg[\s>](?s:.*)</svg>")
SOLUTION = re.compile(r"(?im)^#+ *(?:worked )?solution *$")
_STATEMENT = re.compile(r"(?im)\A\s*#+ *statement *$")
_MATHS = re.compile(r"\$\$.+?\$\$|(?<!\\)\$[^$]+\$", re.DOTALL)
# Maths is handed to Typst and to TeX, so it may use only commands that set type.
_TYPESETTING = """frac dfrac tfrac sqrt left right text mathrm mathbf mathit operatorname times cdot
    div pm mp approx le leq ge geq ne neq ll gg sim propto to rightarrow Rightarrow implies infty
    partial sum int prod sin cos tan sinh cosh tanh arcsin arccos arctan exp ln log max min det lim
    dot ddot bar hat vec tilde overline quad qquad circ varphi vartheta varepsilon ell ldots cdots
    dots begin end lvert rvert prime Sigma Pi"""
_COMMANDS = {*GREEK, *_TYPESETTING.split()}
_ENVIRONMENTS = ("aligned", "bmatrix", "pmatrix", "vmatrix", "cases")
_UNSAFE = re.compile(r"""[#"`@~]|(?<!\\)%|\^\^|\\[^A-Za-z,;:! \\{}|%]|\\text\w*\s*\{[^{}]*[\\{]""")


@dataclass(frozen=True)
class Text:
    """Markdown in which <<name>> stands for a value, and <<0>> for the first picture."""

    markdown: str
    place: str
    pictures: tuple[Figure, ...] = ()


def checked(markdown: str, names: Collection[str], path: object, line: int) -> Text:
    """`line` is that of the file on which the text starts."""
    pictures: list[Figure] = []

    def fault(text: str, at: int, cause: object) -> ProblemError:
        return ProblemError(f"{path}, line {line + text.count(chr(10), 0, at)}: {cause}")

    def lifted(found: re.Match[str]) -> str:
        try:
            is_svg = found[0].startswith("<")
            pictures.append(Picture.of_svg(found[0]) if is_svg else Picture.at(found[2], found[1]))
        except InputError as error:
            raise fault(markdown, found.start(), error) from None
        return f"<<{len(pictures) - 1}>>" + "\n" * found[0].count("\n")

    if markdown.count("<svg") > 20 or markdown.count("![") > 20:
        raise fault(markdown, 0, "there are too many pictures.")
    text = _PICTURE.sub(lifted, markdown)
    if len(text.replace("\n", "")) > LONGEST_TEXT:
        raise fault(text, 0, f"the text is longer than {LONGEST_TEXT:,} characters.")
    for found in VALUE.finditer(text):
        if found[1] not in names and found[1] not in map(str, range(len(pictures))):
            hint = suggest(found[1], names)
            raise fault(
                text, found.start(), f"{found[0]} names no value that may stand here. {hint}"
            )
    for maths in _MATHS.finditer(text):
        if cause := unsafe_maths(maths[0]):
            raise fault(text, maths.start(), cause)
    if heading := re.search(r"(?m)^#+ .*", text):
        raise fault(
            text, heading.start(), "the only heading that a problem may have is # Solution."
        )
    return Text(text, f"{path}, from line {line}", tuple(pictures))


def unsafe_maths(latex: str) -> str | None:
    if found := _UNSAFE.search(latex):
        return f"a formula cannot hold {found[0]}."
    for name, argument in re.findall(r"\\([A-Za-z]+)(?:\s*\{(\w*))?", latex.replace("\\\\", " ")):
        if name not in _COMMANDS or (name in ("begin", "end") and argument not in _ENVIRONMENTS):
            return f"a formula cannot use \\{name}{f'{{{argument}}}' if name == 'begin' else ''}."
    return None


def halves(body: str) -> tuple[str, str]:
    """The statement, and the rest of the file from the end of the heading `# Solution`."""
    statement, *solution = SOLUTION.split(body, maxsplit=1)
    return _STATEMENT.sub(lambda found: "\n" * found[0].count("\n"), statement), "".join(solution)
