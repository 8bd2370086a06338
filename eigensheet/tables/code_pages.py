"""Which Latin code page some words are in, by the languages whose spelling they would fit."""

import re
from collections import Counter

# Each language's letters beyond ASCII, with how unexpected a word of it is.
_WESTERN = (
    (0, "àâçéèêëîïôùûüÿœ"), (0, "áéíóúñü"), (0, "äöüßé"), (0, "åäöé"), (0, "æøåé"),
    (0, "àèéìòù"), (0, "áâãàçéêíóôõú"), (0, "àçèéíïòóú"), (1, "äõöüšž"), (2, "áéíóúýðþæö"),
)  # fmt: skip
_LANGUAGES = (
    *_WESTERN,
    (1, "áčďéěíňóřšťúůýž"), (1, "áäčďéíĺľňóôŕšťúýž"), (1, "ąćęłńóśźż"), (1, "áéíóöőúüű"),
    (1, "čćđšž"), (1, "ăâîşţ"), (1, "çğıöşüâîû"), (1, "ąčęėįšųūž"), (1, "āčēģīķļņšūž"),
)  # fmt: skip
_FOREIGN = 4  # for a word that fits none
# What these letters never do in the languages that have them.
_MISSPELT = re.compile(
    r"è[aeiouyéíá]|[ìòù]\w|ç[^aeiouıöü]|[aeiou]ø|ø[aiouáí]|[aeiou]ů|\b[ðğů]|[aeiouyáéí][ěý]"
    r"|[^aeiouáéíóúýæörfg]ð|[^aeiouıöü]ğ|[^aeiou]ë\b|[^aeou]ï|î\b"
)
_WORD = re.compile(r"[^\W\d_]+")


def strangeness(text: str) -> int:
    words = Counter(word for word in _WORD.findall(text) if not word.isascii())
    return sum(_strangeness(word.replace("İ", "ı").lower()) for word in words)


def _strangeness(word: str) -> int:
    letters = {letter for letter in word if not letter.isascii() and letter not in "µ²³ºª"}
    fitting = (cost for cost, alphabet in _LANGUAGES if letters <= set(alphabet))
    return min(fitting, default=_FOREIGN) + 2 * bool(_MISSPELT.search(word))
