"""Reduce what is typed or pasted (Unicode, LaTeX, quotation marks) to one plain spelling.

Afterwards digits and operators are ASCII, powers are written with ^, brackets are round,
π is "pi", √ is "sqrt" and µ is "u". Nothing here chooses between two meanings.
"""

import re
import unicodedata

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_SUPERSCRIPT_RUN = re.compile(r"\^?([⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_LOST_MINUS = re.compile(r"[-−–¯ˉ](?=[⁰¹²³⁴⁵⁶⁷⁸⁹])")
_SUBSCRIPT_RUN = re.compile(r"[₀-₉]+")
_VULGAR_FRACTION = re.compile(r"(?:(\d)\s*)?([¼-¾⅐-⅞])")

_LOOKALIKES = {
    "-": "−‐‑‒–—―﹣－",
    "×": "✕✖⨯",
    "·": "⋅∙•・",
    "*": "∗",
    "/": "÷∕⁄",
    "^": "ˆ",
    "'": "‘’′ʼ´`٬",
    '"': "“”„″",
    "°": "º˚∘",
    ".": "٫。",
    ",": "،",
    "%": "٪",
    "=": "≈≃≅≒≐→⇒",
    "~": "∼",
    "e": "ᴇ⏨е",  # a calculator's exponent, and Cyrillic
    "E": "Е",
    "x": "хХ",
    "u": "µμ",
    " pi ": "πΠ𝜋",
    " sqrt ": "√",
}
_PLAIN = str.maketrans({odd: plain for plain, odds in _LOOKALIKES.items() for odd in odds})
# Units as courses in Russian, Ukrainian, Chinese and Japanese write them.
_UNITS_ABROAD = {
    word: symbol
    for symbol, words in {
        "Hz": "гц герц 赫 赫兹 赫茲 ヘルツ", "kHz": "кгц 千赫", "rev": "об 转 轉 回転",
        "rad": "рад 弧度 ラジアン", "deg": "град 度", "s": "с сек 秒", "ms": "мс 毫秒",
        "min": "мин хв 分 分钟", "h": "ч год", "um": "мкм 微米", "mm": "мм 毫米", "cm": "см 厘米",
        "m": "м 米", "km": "км", "g": "г 克", "kg": "кг 千克 公斤", "t": "т 吨", "kgf": "кгс",
        "N": "н 牛 牛顿", "kN": "кн 千牛", "N·m": "нм", "N·s": "нс", "J": "дж",
        "Pa": "па 帕", "kPa": "кпа", "MPa": "мпа", "GPa": "гпа",
    }.items()
    for word in words.split()
}  # fmt: skip
_WORD_ABROAD = re.compile("[а-яёіїєА-ЯЁІЇЄ]+|[\u30a0-\u30ff\u4e00-\u9fff]+")
_ROUND_BRACKETS = str.maketrans("[]{}", "()()")

_COMMANDS = {
    **dict.fromkeys(("left", "right", "displaystyle", "rm", "bf", "!", "(", ")", "[", "]"), ""),
    **dict.fromkeys((",", ";", ":", " ", "quad", "qquad"), " "),
    **dict.fromkeys(("approx", "simeq", "cong", "Rightarrow", "implies"), "="),
    **dict.fromkeys(("circ", "degree"), "°"),
    **dict.fromkeys(("pm", "mp"), "±"),
    **dict.fromkeys(("le", "leq", "lt", "ge", "geq", "gt", "ne", "neq"), "<"),
    "times": "×",
    "cdot": "·",
    "div": "/",
    "sim": "~",
    "mu": "µ",
    "%": "%",
}
_COMMAND = re.compile(r"\\([A-Za-z]+|.)")
_GROUP = r"\s*\{([^{}]*)\}"
_FONT = re.compile(r"\\(?:text\w*|math\w+|operatorname|mbox|boxed|num|si|unit)" + _GROUP)
_QUANTITY = re.compile(r"\\(?:SI|qty)" + _GROUP + _GROUP)
_FRACTION = re.compile(r"(\d\s*)?\\[dt]?frac" + _GROUP + _GROUP)
_ARGUMENT = re.compile(r"(\^|_|\\sqrt)" + _GROUP)
_WRAPPED = re.compile(r"""(["']|\*\*)(.+)\1""")

_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?<=\d)\s*[\t\r\n]\s*(?=\d)", "; "),  # two cells or lines are not digit groups
        (r"\s+", " "),
        (r"<sup>(.*?)</sup>", r"^(\1)"),
        (r"''", '"'),
        (r"\^ ?(?:[°o]|\( ?[°o] ?\))", "°"),
        (r"\*\*", "^"),
        (r"(?<=\d)\*\^", "e"),  # Mathematica
        (r"(?<=\d)~(?= ?[^\d ])", " "),  # LaTeX's tie
        (r"(?<!\d)(?<!\d )~|=+>|->", "="),
        (r"(?:(?<=[\d).] )|(?<=[\d).])|(?<=pi ))[xX](?= ?(?:[-\d(.]|pi|sqrt))", "×"),
    )
]


def tidy(text: str) -> str:
    """The same answer in plain spelling."""
    if "\\" in text or "{" in text:
        text = _without_latex(text)
    if not text.isascii():
        text = _without_unicode(text)
    text = text.replace("$", "").strip()
    if wrapped := _WRAPPED.fullmatch(text):
        text = wrapped[2]
    text = text.removeprefix("'").translate(_ROUND_BRACKETS)  # a spreadsheet's mark for text
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text.lstrip().rstrip(" .,;")


def _without_latex(text: str) -> str:
    text = text.replace("{,}", ",").replace("{.}", ".").replace(r"\sqrt[", "root[")
    before = None
    while text != before:  # innermost braces first
        before = text
        text = _FONT.sub(r" \1", text)
        text = _QUANTITY.sub(r"\1 \2", text)
        text = _ARGUMENT.sub(r"\1(\2)", text)
        text = _FRACTION.sub(_fraction, text)
    return _COMMAND.sub(lambda command: _COMMANDS.get(command[1], f" {command[1]}"), text)


def _fraction(match: re.Match[str]) -> str:
    whole, above, below = match[1] or "", match[2].strip(), match[3].strip()
    if whole and above.isdigit() and below.isdigit():
        return f"{whole} {above}/{below}"
    above, below = (side if side.isalnum() else f"({side})" for side in (above, below))
    if not (below.isalpha() or below.isdigit() or below.startswith("(")):
        below = f"({below})"
    return f"{whole}({above}/{below})"


def _without_unicode(text: str) -> str:
    text = _WORD_ABROAD.sub(_unit_abroad, text)
    # NFKC would flatten 10³ to 103 and 1½ to 11/2, so whatever is raised or small goes first.
    text = _LOST_MINUS.sub("⁻", text)
    text = _SUPERSCRIPT_RUN.sub(lambda run: f"^({run[1].translate(_SUPERSCRIPTS)})", text)
    text = _SUBSCRIPT_RUN.sub(lambda run: f"_({run[0]})", text)
    text = _VULGAR_FRACTION.sub(_vulgar_fraction, text).translate(_PLAIN)
    return "".join(map(_plain_character, text)).translate(_PLAIN)


def _unit_abroad(word: re.Match[str]) -> str:
    by_case = {"МН": "MN", "мН": "mN"}
    return by_case.get(word[0]) or _UNITS_ABROAD.get(word[0].lower(), word[0])


def _vulgar_fraction(match: re.Match[str]) -> str:
    fraction = unicodedata.normalize("NFKC", match[2])
    return f"{match[1]} {fraction}" if match[1] else f"({fraction})"


def _plain_character(character: str) -> str:
    category = unicodedata.category(character)
    if category == "Nd":
        return str(unicodedata.decimal(character))
    if category == "Cf":  # zero-width and direction marks
        return ""
    if category == "No":  # a circled or footnote digit must not join the number beside it
        return character
    return unicodedata.normalize("NFKC", character)
