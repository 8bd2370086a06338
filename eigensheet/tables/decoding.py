"""Text from bytes, in whichever encoding it was saved."""

import codecs
import locale
import re
import unicodedata
from contextlib import suppress

from eigensheet.errors import InputError
from eigensheet.tables.code_pages import strangeness

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# In order of preference: a tie goes to the commoner code page.
_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850")
# A few words may not tell these from cp1252, so one is favoured where it is the computer's own.
_LOCAL_LATIN_PAGES = ("cp1250", "cp1254", "cp1257", "cp1258")
_OTHER_PAGES = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950")
_INVISIBLE = re.compile(
    r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]"
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
_SAMPLE = 100_000
_CLOSE = 2


def tidy(text: str) -> str:
    """Text with composed accents, plain spaces and no invisible characters."""
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text).replace("\xa0", " "))


def decode(data: bytes, source: str) -> tuple[str, str | None]:
    """The text, with `\\n` line ends, and the code page if one had to be guessed."""
    guess = None
    if wide := _wide_encoding(data):
        text = data.decode(wide, errors="replace")
    else:
        data = data.removeprefix(codecs.BOM_UTF8)
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text, guess = _decode_legacy(data)
    text = text.rstrip("\x00")
    head = text[:4000]
    if len(_CONTROL.findall(head)) > max(1, len(head) // 100):
        raise InputError(f"{source}: this is not text or a spreadsheet. Save it as CSV or xlsx.")
    return tidy(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")), guess


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_legacy(data: bytes) -> tuple[str, str]:
    sample = _sample(data)
    mixed = data.decode("utf-8", errors="surrogateescape")
    strays = len(_STRAY_BYTE.findall(mixed))
    if len(re.findall("[\xa0-\u017f]", mixed)) > 2 * strays:
        # UTF-8, into which a few characters were typed with an older editor.
        mended = _STRAY_BYTE.sub(
            lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", errors="replace"), mixed
        )
        return mended, "UTF-8 mixed with cp1252"
    # Excel on Windows saves in the computer's own code page, most often on this very computer.
    local = _local_page()
    if _is_other_script(sample):
        page = _other_page(sample, local)
        return data.decode(page, errors="replace"), page
    faults = _faults(sample, local)
    page = min(faults, key=faults.__getitem__)
    return _decode_lines(data, page), page


def _sample(data: bytes) -> bytes:
    return b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE]


def _faults(sample: bytes, local: str) -> dict[str, int]:
    """Statistical detection is unreliable on a handful of accents, so judge the words."""
    favoured = local in _LOCAL_LATIN_PAGES
    faults = {}
    for page in (local, *_LATIN_PAGES) if favoured else _LATIN_PAGES:
        text = _decode_lines(sample, page)
        is_rare = not page.startswith("cp125") or (favoured and page != local)
        faults[page] = 5 * _oddness(text) + strangeness(text) + is_rare
    return faults


def other_reading(data: bytes, page: str) -> str:
    """A sentence that names a word which another code page would spell nearly as well, if any."""
    sample = _sample(data)
    faults = _faults(sample, _local_page()) if page in _LATIN_PAGES else {}
    for other in sorted(faults, key=faults.__getitem__):
        if faults[other] <= faults[page] + _CLOSE:
            for word in re.findall(rb"[A-Za-z\x80-\xff]+", sample):
                ours, theirs = _decode_lines(word, page), _decode_lines(word, other)
                if ours != theirs:
                    return f"'{ours}' would be '{theirs}' in {other}."
    return ""


def _local_page() -> str:
    try:
        return codecs.lookup(locale.getencoding()).name
    except LookupError:
        return ""


def _is_other_script(sample: bytes) -> bool:
    """Accents are a small share of a word's bytes. In other scripts, most bytes are high."""
    foreign = accents = 0
    for word in re.findall(rb"[\x40-\xff]+", sample):
        high = sum(byte > 0x7F for byte in word)
        # The second byte of a Chinese or Japanese character may be an ASCII letter.
        is_foreign = word[0] > 0x7F and high > 2 and high >= len(word) / 2
        foreign, accents = foreign + high * is_foreign, accents + high * (not is_foreign)
    return foreign > accents


def _other_page(sample: bytes, local: str) -> str:
    import chardet

    # The sample may end within a character.
    if local in _OTHER_PAGES and "\ufffd" not in sample.decode(local, errors="replace")[:-1]:
        return local
    pages = (*_OTHER_PAGES, "cp1252", "utf-8")  # it warns if its two fallbacks are left out
    return (
        chardet.detect(sample, include_encodings=pages, compat_names=False)["encoding"] or "cp1252"
    )


def _decode_lines(data: bytes, page: str) -> str:
    """Line by line, as a file pasted together from two may be partly UTF-8."""

    def decode_line(line: bytes) -> str:
        with suppress(UnicodeDecodeError):
            return line.decode("utf-8")
        return line.decode(page, errors="replace")

    return "".join(map(decode_line, data.splitlines(keepends=True)))


def _oddness(text: str) -> int:
    """How many characters are out of place: a symbol against a letter, a capital within a word."""
    count = 0
    for found in re.finditer(r"[^\x00-\x7f]", text):
        char, at = found[0], found.start()
        before, after = text[at - 1 : at], text[at + 1 : at + 2]
        if char == "\ufffd":
            count += 2
        elif char.isalpha():
            count += char.isupper() and before.islower()
        elif char in "’·²³°–\xa0":
            count += char in "²³" and before.isalpha() and after.isalpha()
        else:
            count += before.isalpha() or after.isalpha()
    return count
