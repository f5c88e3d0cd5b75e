"""Why a text is not a number. The slip is named, and the number that was meant is never guessed."""

import re

from calculations.engine.errors import quoted

_LOOK_LIKE_DIGITS = {"O": "0", "o": "0", "I": "1", "l": "1"}
_SIGN = r"\s*[-+−±]?\s*"
# A small o or l at the end may be a unit, and so may the start of a word: 5l, 10Ohm.
_CERTAIN_LETTER = re.compile(
    rf"{_SIGN}(?:[\d.,]*(?P<inside>[OoIl])[OoIl.,]*\d|[\d.,]*\d[\d.,]*(?P<last>[OI])[OoIl]*(?![^\W\d]))"
)
_LAST_LETTER = re.compile(rf"{_SIGN}[\d.,]*\d[\d.,]*(?P<last>[OoIl])[OoIl]*(?![^\W\d])")
_SPACE_INSIDE = re.compile(rf"{_SIGN}[\d.,]+\s+[.,]?\d")
_TWO_MARKS = re.compile(rf"{_SIGN}\d*[.,]\d*[.,]")


def has_letter_for_digit(text: str) -> bool:
    """Whether it does beyond doubt, as 2O.00 does."""
    return bool(_CERTAIN_LETTER.match(text))


def letter_for_digit(text: str) -> str:
    """A sentence on such a letter in a text that is known to be wrong, or nothing."""
    match = _CERTAIN_LETTER.match(text) or _LAST_LETTER.match(text)
    if match is None:
        return ""
    letter = match[str(match.lastgroup)]
    return f"It has the letter {letter}, which looks like the digit {_LOOK_LIKE_DIGITS[letter]}."


def not_a_number(text: str, advice: str = "Write it like 0.05, 0,05 or 5e-2.") -> str:
    """The message for a text that could not be read. `advice` serves where no usual slip explains it."""
    if letter := letter_for_digit(text):
        return f"{quoted(text)} is not a number. {letter} Type it again."
    if _SPACE_INSIDE.match(text):
        return f"{quoted(text)} is not one number. It has a space inside it, and a space may only group three digits."
    if _TWO_MARKS.match(text):
        return f"{quoted(text)} is not one number. It has more than one decimal mark."
    return f"{quoted(text)} is not a number. {advice}".rstrip()
