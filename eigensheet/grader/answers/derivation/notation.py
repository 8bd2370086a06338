"""Split a derivation into lines, and each line into words and mathematics."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from eigensheet.errors import AnswerError
from eigensheet.formulas import grids
from eigensheet.formulas.typography import BREAK, DERIVATIVE, FRACTION, plain

MOST_LINES = 40
LONGEST = 4000  # characters
MOST_STATEMENTS = 80
SERIES = "∑"  # stands for a whole sum over an index

_NUMBERED = re.compile(
    r"^(?:[-*•]\s{2,}|[•#%]+\s*|\d{1,2}[.):]\s+|\((?:\d\d?|[ivx]+)\)\s+(?![-+*/] ?\())"
)
_LABELLED = re.compile(r"(?<![-+*/=^(\s])\s*(?:\.{2,}|…)?\s+[(\[](?:[Ee]q\.? ?)?\d{1,2}[)\]]$")
_SUM = r"(?:[Σ∑]|\\sum(?![a-z])(?:\\(?:no)?limits)?|\b[Ss]um(?=[_(]| [A-Za-z]_?i\b))"
_LIMIT = r" ?[_^](?:\{[^{}]*\}|\([^()]*\)|\w(?:=\d)?)"
_INDEX = r"_\{?[ij]|[ᵢⱼ]|\b(?!pi)[A-Za-z]i\b"
# With neither limits nor an index, it is the sign in ΣF = m a.
_SERIES = re.compile(
    rf"{_SUM}(?:(?:{_LIMIT})+|(?=[^=,;:]*(?:{_INDEX})))"
    r"(?:(?!\\(?:approx|quad|implies|Rightarrow)|[-=]>| (?:so|and|where) )(?:\\[,;:]|[^=≈⇒→,;:]))*"
)
_REWRITTEN = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\\[lg]eq?\b|\\neq?\b|≠|!=|[<>]=(?!>)", "<"),
        (r"<?[=-]+>|[⇒⟹→⇔∴]|\\(?:[RL]\w*arrow|\w*rightarrow|implies|therefore|iff|to)\b", " so "),
        (r":=|~=|==|[≡~]|\\(?:equiv|simeq)\b", "="),
        (r"\\?\bpartial\b ?", "∂"),
        (r"\\pm\b|\+/-", "±"),
        (r"[Σ∑] ?|\\sum\b ?|\b[Ss]um(?= ?[FM]\b)|&", ""),
        (r"(?:\bsquare ?)?root(?=\()|(?<=[=*/]) ?(?:square ?)?root(?: of)?(?![a-z])", " sqrt"),
        (r"\bie\b|(?:^|(?<=, ))eg\b", " so "),
        (r"\\int\b|\\int(?=_)|\b[Ii]nt(?:egral)?(?![a-z])", "∫"),
        (r"\b(?:i\.e|e\.g|Q\.?E\.?D)\b\.?|[∎□✓]", " so "),
        (r"\bconst(?:ant)?\b\.?", "const"),
        (r"(?<=[a-z])['’](?=s\b)", ""),
        (r"\\(?:left|right)(?![a-z])", ""),
    )
]
_ENERGIES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?i:(?:the )?(?:total )?kinetic(?: energy)?)(?= *=)|\bK\.?E\b\.?|\bKE(?=_|max)", "T"),
        (r"(?i:(?:the )?(?:total )?potential(?: energy)?)(?= *=)|\bP\.?E\b\.?|\bPE(?=_|max)", "V"),
        (r"\bE_?(?:k|K|kin)\b\x00?|\bT_?tot(?:al)?\b\x00?", "T"),
        (r"\bE_?(?:p|P|pot)\b\x00?|\b[UV]_?tot(?:al)?\b\x00?", "V"),
        (r"\b([TV]) *= *\1\b(?= *=)", r"\1"),
        (r"(?:theta|phi|psi|th|[a-zθφ])(?:'|_?dot)_?max\b", " v_max"),
    )
]
_INTEGRAL = re.compile(r"=[^=]*∫[^=]*(?==)")
_APART = re.compile(r"[;:]|,(?!\d)|\.(?= +(?:[A-Z]|[a-z]{2}))")
_NUMBERED_WORD = r"(?i:eqn?s?|equation|eom|step)\.? ?"
_LABEL = (
    rf"(?<!\b[A-Za-z] )(?:{_NUMBERED_WORD}(?:\(\d\d?\)|\d\d?(?= |$))|[Ee]qn?s?\b\.?(?! ?=))"
    r"|(?:1st|2nd|3rd)(?= [A-Za-z]{2})|\dth(?= eq)"
)
_RUN = re.compile(rf"(?<![\w∂])(?:(?P<label>{_LABEL})|[A-Za-z]{{2,}}(?![\d_'A-Za-z]))")
# In "equation 2 m x'' = …", the number may be a factor.
_NUMBER_IN_DOUBT = re.compile(rf"\b{_NUMBERED_WORD} \d+$")
# In "mnew x'' + k x = 0", so may the word.
_NAME_IN_DOUBT = re.compile(r"\b[mkcMKCIJ][a-z]{2,4}$")
_COORDINATE = re.compile("[xyθφ]|theta|phi")
_SHORT_WORDS = re.compile(
    "an|as|at|be|by|do|if|in|is|it|no|of|on|or|so|to|up|us|we|add|all|and|are|due|get|has|law|let"
    "|mass|mode|same|take|make|term|ok|wrt"
)
# After one of these, what stands before the = sign may be only the end of a phrase.
_PREPOSITION = re.compile(r"(?i)\b(?:of|on|in|by|to|about|from|at|for|mass|spring)\W*$")
_CONJUNCTION = re.compile(
    r"(?i)\W*(?:so|and|or|where|with|since|because|as|for|which|hence|thus|therefore|giv|by|from"
    r"|then|in|is|be)"
)
_CONDITION = re.compile(
    r"(?i)\b(?:at|when|if|unless|initially|datum|maximum|greatest|without|undamped|neglect\w*|ignor\w*)\b"
)


class Piece(NamedTuple):
    text: str
    is_maths: bool = False  # it has an = sign
    is_tentative: bool = False  # the words round it may limit what it claims


def lines_of(typed: str) -> list[str]:
    """Return the lines that are not blank."""
    if len(typed) > LONGEST:
        raise AnswerError(f"This is longer than {LONGEST:,} characters. Leave out some steps.")
    lines = [line for each in typed.splitlines() if (line := " ".join(each.split()))]
    if len(lines) > MOST_LINES or typed.count("=") > 2 * MOST_STATEMENTS:
        raise AnswerError(
            f"This has more than {MOST_LINES} lines or {2 * MOST_STATEMENTS} = signs. "
            "Leave out some steps."
        )
    return lines


def goes_on(before: str, line: str) -> bool:
    """Whether one formula has been broken between these lines."""
    is_broken = before.endswith(("+", "-", "−", "*", "=")) and not re.match(r"\w+ ?=|=", line)
    return "=" in before and (
        is_broken
        or (
            line[0] in "+-−"
            and "=" not in line
            and "  " not in line
            and not re.search(r"[a-z]{3,} [a-z]{2,}", line)
        )
    )


def normalised(line: str, has_energies: bool) -> str:
    text = _LABELLED.sub("", _NUMBERED.sub("", line))
    between = _SERIES.split(text)
    for pattern, replacement in _REWRITTEN:
        between = [pattern.sub(replacement, each) for each in between]
    text = f"{SERIES} ".join(between)
    text = _INTEGRAL.sub("", plain(text.replace("ℒ", "L").replace(r"\mathcal", r"\mathrm")))
    for pattern, replacement in _ENERGIES if has_energies else ():
        text = pattern.sub(replacement, text)
    return text


def with_derivatives(text: str) -> str:
    """Write d/dt(…), ∂T/∂x' and the like with one sign, followed by the variable."""
    by = rf"(?:\((?P<held>[^\W\d]\w*{BREAK}?'*)\)|(?P<by>[^\W\d_]\w*{BREAK}?'*))"
    # A d with a subscript or a power is a diameter.
    inside = r"((?:[^{}]|\{[^{}]*\})*)\}"
    above, below = rf"\{{ ?[d∂](?![\d_^]) ?{inside}", rf"\{{ ?[d∂] ?(?=[^\W\d_]|[({{]){inside}"
    text = re.sub(
        rf"{FRACTION} ?{above} ?{below}",
        lambda f: f"∂({f[1]})/∂({f[2].strip()})" if f[1].strip() else f"∂/∂({f[2].strip()})",
        text,
    )
    text = re.sub(
        r"\( ?[d∂] ?/ ?[d∂] ?t ?\)|(?<![^\W\d])[d∂] ?/ ?[d∂] ?(?:t|\(t\))(?!heta|h\b)",
        f" {DERIVATIVE}t{BREAK} ",
        text,
    )
    text = re.sub(
        rf"(?<![^\W\d])[d∂] ?/ ?[d∂] ?{by}", lambda f: f" {DERIVATIVE}{f['held'] or f['by']} ", text
    )
    text = re.sub(rf"{DERIVATIVE}(\S+) +\*", rf"{DERIVATIVE}\1 ", text)
    for _ in range(8):
        if not (found := _next_derivative(text, by)):
            break
        start, end, of, name = found
        text = f"{text[:start]}({DERIVATIVE}{name}{BREAK} ( {of})){text[end:]}"
    return text


def _next_derivative(text: str, by: str) -> tuple[int, int, str, str] | None:
    """Find d(…)/dx, diff(…, x) or (…)'."""
    for found in re.finditer(rf"(?<![^\W\d])(diff|[d∂]) ?(?:(\()|([A-Z]\w*){BREAK}?)|(\()", text):
        end = grids.closing(text, found.end() - 1) + 1 if found[2] or found[4] else found.end()
        of = found[3] or text[found.end() : end - 1]
        if found[1] == "diff" and "," in of:
            of, _, name = of.rpartition(",")
            return found.start(), end, of, name.strip()
        if found[4] and text[end : end + 1] == "'":
            return found.start(), end + 1, of, "t"
        if found[1] and (below := re.compile(rf" ?/ ?[d∂] ?{by}").match(text, end)):
            return found.start(), below.end(), of, below["held"] or below["by"]
    return None


def pieces_of(text: str, is_maths: Callable[[str], bool]) -> Iterator[Piece]:
    """`is_maths` says whether a run of letters is made of symbols."""
    if re.search(r"[<>≤≥]", text) and "=" not in text:
        yield Piece(text)
        return
    try:
        clauses = grids.split(text, _APART)
    except AnswerError:
        clauses = [text]
    is_conditional = bool(_CONDITION.search(text.rpartition(":")[2]))
    for place, clause in enumerate(clauses):
        stretches = [*_stretches(clause, is_maths)]
        for index, (stretch, is_words) in enumerate(stretches):
            if is_words or "=" not in stretch:
                yield Piece(stretch)
                continue
            before = stretches[index - 1][0] if index else ""
            after = stretches[index + 1][0] if index + 1 < len(stretches) else ""
            may_be_factor = _NUMBER_IN_DOUBT.search(before) or (
                _NAME_IN_DOUBT.search(before) and _COORDINATE.match(stretch)
            )
            is_cut = _PREPOSITION.search(before) or (before and stretch.startswith("="))
            is_cut = is_cut or (after and not (after[0] in "([" or _CONJUNCTION.match(after)))
            yield Piece(stretch, True, bool(is_cut or may_be_factor) or is_conditional)
        if place + 1 < len(clauses):
            yield Piece(",")


def _stretches(clause: str, is_maths: Callable[[str], bool]) -> Iterator[tuple[str, bool]]:
    """Yield each stretch of words, and each between them. A remark in brackets is all words."""
    spans: list[list[int]] = []
    for run in _RUN.finditer(clause):
        is_word = run["label"] or _SHORT_WORDS.fullmatch(run[0][0].lower() + run[0][1:])
        if is_word or (len(run[0]) > 2 and not is_maths(run[0])):
            start, end = _with_brackets(clause, run.start(), run.end())
            if (
                spans
                and not re.search(r"[=\d+]", clause[spans[-1][1] : start])
                and not re.search(r"\w", clause[spans[-1][1] : start].replace(" a ", ""))
            ):
                spans[-1][1] = max(end, spans[-1][1])
            else:
                spans.append([start, end])
    at = 0
    for start, end in [*spans, [len(clause), len(clause)]]:
        for text, is_words in ((clause[at:start], False), (clause[start:end], True)):
            if text := text.strip(f" {BREAK}"):
                yield text, is_words
        at = end


def _with_brackets(clause: str, start: int, end: int) -> tuple[int, int]:
    depth = 0
    for at in range(start - 1, -1, -1):
        depth += (clause[at] in ")]") - (clause[at] in "([")
        if depth < 0:
            closing = re.compile(r"[)\]][^)\]=]*(?:$|(?==))|$").search(clause, end)
            return at, closing.start() + 1 if closing else len(clause)
    return start, end
