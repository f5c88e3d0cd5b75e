"""Bytes to text.

A code page is chosen by whether its words can be spelled in some language. General detectors need more text than a
laboratory's file holds: with two or three accented letters they take Polish for Western European.
"""

import codecs
import re
import unicodedata
from itertools import pairwise

from calculations.engine import quoted
from calculations.tables.errors import TableError, TableQuestion

CODE_PAGES = {
    "cp1250": "Windows, Central European",
    "cp1252": "Windows, Western European",
    "iso8859-2": "ISO Latin 2",
    "cp1251": "Windows, Cyrillic",
    "cp1254": "Windows, Turkish",
    "cp1257": "Windows, Baltic",
    "cp1253": "Windows, Greek",
    "cp852": "DOS, Central European",
    "cp850": "DOS, Western European",
    "mac-roman": "Macintosh",
    "gbk": "Windows, Chinese",
    "cp932": "Windows, Japanese",
    "cp949": "Windows, Korean",
    "cp950": "Windows, traditional Chinese",
}
# How odd a code page is in itself; the others count 0.5. A few Korean letters are also Chinese ones.
_RARITY = {"cp1250": 0.0, "cp1252": 0.0, "cp949": 0.77}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LATIN = (
    "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž äöüß àâæçéèêëîïôœùûü áéíñóúü áâãàçéêíóôõú "
    "àèéìòù åæøé åäöé çğıöşü ąčęėįšųūž āčēģīķļņšūž"
)
_ALPHABETS = [frozenset(letters) for letters in _LATIN.split()]
_SYMBOLS = frozenset("°±µμΩ∞√×·§€£–—−„“”‘’…‰℃®©™\u00a0\u2126") | frozenset(map(chr, range(0x3380, 0x33E0)))  # ㎛, ㎏
# In East Asian code pages the second byte of a character may be that of a sign, such as } or ~.
_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][@-~]?(?:[\x80-\xff][@-~]?|[A-Za-z]){0,30}")
# The first and last letter of each script, and how odd each of its letters is. Two-byte scripts fit any bytes.
_SCRIPTS = (
    ("\u0410", "\u0457", 0.0),
    ("\u0386", "\u03ce", 0.05),
    ("\uac00", "\ud7a3", 0.25),
    ("\u3040", "\u9fff", 0.3),
)
_SIGN = re.compile("[°±μ∞√×℃]")
_POWER = re.compile(r"(?:^|(?<=[ms]))[²³]\W?$")
_FULL_WIDTH = re.compile(
    "[\u3380-\u33df\uff05\uff08\uff09\uff3b\uff3d\uff0b\uff0d\uff0e\uff10-\uff19\uff21-\uff3a\uff41-\uff5a]+"
)
# U+202E is kept: it shows digits reversed, so text that has it must be refused.
_NOISE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0b\x0e-\x1f\ufeff\u200b\u200e\u200f\u202a-\u202d]")


def decode(data: bytes, encoding: str | None = None, *, spelling_matters: bool = False) -> str:
    """With `spelling_matters`, code pages that fit equally well and give different words are asked about."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding) or _wide(data)
    if encoding is None:
        if len(re.findall(rb"[\x01-\x08\x0e-\x19]", data[:4096])) > 8 or data.startswith(b"%PDF"):
            message = "This is not a table. Plateau reads CSV, TSV, plain text, xlsx, xls and ods files."
            raise TableError(message, code="unsupported_format")
        try:
            return data.decode("utf-8")
        except UnicodeDecodeError:
            encoding = "utf-8" if _is_damaged_utf8(data) else _code_page(data, spelling_matters)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        row = data[: error.start].count(b"\n") + 1
        message = f"this is not {encoding} text. Save the file again as CSV UTF-8."
        raise TableError(message, code="wrong_encoding", row=row, encoding=encoding) from None
    except (LookupError, ValueError):
        message = f"{quoted(encoding)} is not an encoding. Use a name such as utf-8 or cp1250."
        raise TableError(message, code="unknown_choice") from None


def tidy(text: str) -> str:
    """Text with one kind of line end and without the control codes that terminals and instruments leave."""
    text = _NOISE.sub("", text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").replace("\f", "\n"))
    return unicodedata.normalize("NFC", _FULL_WIDTH.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text))


def _wide(data: bytes) -> str | None:
    """UTF-16 without a mark shows in the zero half of every digit."""
    start = data[:2000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_damaged_utf8(data: bytes) -> bool:
    """Code pages form valid UTF-8 letters only now and then, so mostly valid ones mean a stray byte."""
    letters = re.sub(r"[\x00-\x7f]+", "", data[:500_000].decode(errors="replace"))
    return len(letters) > 3 * letters.count("\ufffd")


def _code_page(data: bytes, spelling_matters: bool) -> str:
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 30, 0) if first else 0
    words = list(dict.fromkeys(_WORD.findall(data[start : start + 500_000])))[:500]
    spelled = {name: [word.decode(name, errors="replace") for word in words] for name in CODE_PAGES}
    oddness = {name: sum(map(_oddness, spelling)) + _RARITY.get(name, 0.5) for name, spelling in spelled.items()}
    for name, spelling in spelled.items():
        # Two bytes seldom make one of the laboratory's signs by chance.
        pairs = zip(spelling, words, strict=True)
        if any(len(word) < len(raw) and _SIGN.search(word) and not _oddness(word) for word, raw in pairs):
            oddness[name] -= 3
    best = min(oddness, key=oddness.__getitem__)
    rivals = [name for name in CODE_PAGES if oddness[name] < oddness[best] + 0.5 and spelled[name] != spelled[best]]
    if spelling_matters and rivals:
        telling = [i for i, word in enumerate(spelled[best]) if any(spelled[name][i] != word for name in rivals)][:3]
        examples = {name: ", ".join(spelled[name][i] for i in telling) for name in [best, *rivals]}
        question = "The file does not say how its letters are encoded. Which spelling is right?"
        raise TableQuestion(
            question, "encoding", ((name, f"{examples[name]} ({CODE_PAGES[name]})") for name in examples)
        )
    return best


def _oddness(word: str) -> float:
    """How many of a word's characters no language or unit would put there."""
    if "\ufffd" in word:
        return 100  # a byte that the code page does not have
    word = _POWER.sub("", word)
    special = [character for character in word if not character.isascii() and character not in _SYMBOLS]
    inner_symbols = len(re.findall(r"[^\W\d][±µ×·§€£„“”…‰®©™°][^\W\d]", word)) + len(re.findall(r"[a-z][±µ]", word))
    inner_symbols += len(re.findall("[\u3380-\u33df](?=[\u3380-\u33df])", word))
    if not special:
        return inner_symbols
    has_latin = any(character.isascii() and character.isalpha() for character in word)
    for low, high, cost in _SCRIPTS:
        if all(low <= character <= high for character in special):
            return inner_symbols + len(special) * (1 if has_latin else cost) + _odd_case(word)
    foreign = min(sum(character.lower() not in alphabet for character in special) for alphabet in _ALPHABETS)
    return inner_symbols + foreign + _odd_case(word) + (0 if has_latin else len(special) / 2)


def _odd_case(word: str) -> int:
    return sum(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word))
