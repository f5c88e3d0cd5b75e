"""Numbers such as 1,000, whose one mark may be a decimal mark or may group thousands."""

import math
import re
from bisect import bisect
from collections.abc import Sequence

from calculations.engine.errors import quoted
from calculations.engine.units.numbers import split_amount

_TWO_WAYS = re.compile(r"\s*[-+−±]?\s*[1-9][0-9]{0,2}([.,])[0-9]{3}(?![0-9.,]|[ \u00a0\u2009\u202f][0-9]|[eE][-+0-9])")
_DIGITS = re.compile(r"\s*[-+−±]?\s*([0-9.,\s']+)")
_OTHER_MARK = {",": ".", ".": ","}


def ambiguous_numbers(texts: Sequence[str]) -> dict[int, str]:
    """The places in a series of like numbers that cannot be read without guessing, each with a message.

    1,000 is ambiguous beside 999.8 or 999, and so is 1.000 beside 999,8. Beside 0.998 it is plainly one.
    Texts that are no numbers are passed over.
    """
    joined = "".join(texts)
    if any(mark not in joined and joined.count(other) >= len(texts) for mark, other in _OTHER_MARK.items()):
        return {}
    marks = {text: match[1] for text in set(texts) if (match := _TWO_WAYS.match(text))}
    if not marks:
        return {}
    clear = set(texts) - set(marks)
    decimal_marks = set(map(_decimal_mark, clear))
    sizes = sorted(size for size in map(_size, clear) if size is not None)

    messages = {}
    for text, mark in marks.items():
        size = _size(text)
        if size is None:
            continue
        as_decimal, as_thousands = _distance(size, sizes), _distance(size + 3, sizes)
        if _OTHER_MARK[mark] in decimal_marks:
            is_ambiguous = as_decimal > min(1, as_thousands)
        else:
            is_ambiguous = mark not in decimal_marks and as_thousands < min(math.log10(2), as_decimal)
        if is_ambiguous:
            messages[text] = _question(text, mark)
    return {index: messages[text] for index, text in enumerate(texts) if text in messages}


def comma_among_points(fields: dict[str, str]) -> dict[str, str]:
    """The same question for amounts of unlike size, such as a value and its uncertainty. Only their marks tell."""
    marks = {_decimal_mark(text) for text in fields.values() if not _has_ambiguous_comma(text)}
    if "." not in marks or "," in marks:
        return {}
    return {
        name: f"{_question(text, ',')} It is taken as the smaller."
        for name, text in fields.items()
        if _has_ambiguous_comma(text)
    }


def _has_ambiguous_comma(text: str) -> bool:
    match = _TWO_WAYS.match(text)
    return match is not None and match[1] == ","


def _decimal_mark(text: str) -> str:
    match = _DIGITS.match(text)
    marks = re.findall("[.,]", match[1]) if match else []
    if marks and marks.count(marks[-1]) == 1:
        return str(marks[-1])
    return ""


def _size(text: str) -> float | None:
    """The decimal logarithm of its magnitude."""
    try:
        number, _ = split_amount(text)
    except ValueError:
        return None
    return math.log10(abs(float(number))) if number else None


def _distance(size: float, sizes: list[float]) -> float:
    place = bisect(sizes, size)
    return min((abs(size - other) for other in sizes[max(place - 1, 0) : place + 1]), default=math.inf)


def _question(text: str, mark: str) -> str:
    text = text.strip()
    whole, decimal = text.replace(mark, "", 1), text.replace(mark, _OTHER_MARK[mark], 1)
    return (
        f"{quoted(text)} may mean {quoted(whole)} or {quoted(decimal)}, as the numbers beside it are written "
        "another way. Type the one that you mean."
    )
