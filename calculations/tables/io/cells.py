"""What a cell holds, and which mark is the decimal one among several cells."""

import math
import re
import statistics
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from calculations.engine import parse_number, quoted
from calculations.tables.errors import TableError, TableQuestion
from calculations.tables.io.sheet import Moment, Number

# The kinds of cell are single characters, so that a row's kinds are a string.
BLANK, NUMBER, OVERLOAD, MISSING, MOMENT, TEXT = " NO-MT"
VALUE = NUMBER + OVERLOAD
DECIMAL_MARKS = {"point": ".", "comma": ","}

_GAP = " \u00a0\u202f\u2009'’"
_WHOLE = rf"(?:\d{{1,3}}(?:[{_GAP}]\d{{3}})+(?!\d)|\d+)?(?:[.,]\d{{3}}(?=[.,]\d))*"
_FRACTION = rf"(?:[.,](?:(?:\d{{3}}[{_GAP}])+\d{{1,3}}|\d*))?"
_EXPONENT = r"(?:[eE][-+−]?\d{1,4}|\s?[×x·*]\s?10(?:\^[-+−]?\d{1,3}|[-−]\d\d?|[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,3}))?"
_UNIT = r"(?:1/|[^\W\d_]|[%‰°℃℉′″\"/])[^\s,;:=]{0,19}(?: ?(?:[ADad][Cc]|[Rr][Mm][Ss]|RH|rh|m|C|F))?"
_AMOUNT = re.compile(rf"'?(?=[-+−–]?\s*[.,]?\d)([-+−–]?\s*{_WHOLE}{_FRACTION}{_EXPONENT})\s*({_UNIT})?")
_NO_UNIT = re.compile(r"[^/^-]*[0-9]{2}|[^/]*[.,][0-9]|/[0-9]|(?:st|nd|rd|th|σ)$")
_PLAIN = re.compile(r"[-+]?[0-9]{1,25}(?:[.,][0-9]{1,25})?(?:[eE][-+]?0?[0-6]?[0-9])?")
_PLAIN_WITH_UNIT = re.compile(rf"({_PLAIN.pattern})(?: ([^\W\d_]{{1,5}}))?")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|sty|lut|kwi|maj|cze|lip|sie|wrz|pa[zź]|lis|gru)[^\W\d]*"
_MOMENT = re.compile(
    rf"\d{{1,3}}:\d\d|\d{{1,4}}([-/])\d\d?\1\d|\d\d?\.\d\d?\.\d\d|\d{{4}}\.\d\d\.\d\d|\d{{8}}T\d|\d\d?[-./ ]{_MONTH}\b"
    rf"|(?:[a-z]{{3}},? )?{_MONTH}[-./ ]\d",
    re.IGNORECASE,
)
_OVERLOAD = re.compile(
    r"[-+−]?(?:[o0][./]?l\.?|ov(?:er|r)?[ _-]?(?:lo?a?d|flow|flw|range|rng)?|under[ _-]?(?:load|flow|range)"
    r"|o?\.?fl|ofl?o|inf(?:inity)?|∞|1\.#inf\d*|out of range|przeci[aą][zż]enie|poza zakresem)(?: \S{1,4})?",
    re.IGNORECASE,
)
_MISSING = re.compile(
    r"[-–—_*?.]+|xx+|n/?a|n\.a\.?|-?nan|null|none|brak|b/d|err|#[^\W\d][\w/.]*[!?]|#N/[AD]", re.IGNORECASE
)
_SPACE = re.compile(rf"[\s{_GAP}]")
_ALL_WITH_DECIMALS = {
    mark: re.compile(rf"(?:[-+]?[0-9]{{1,25}}+[{mark}][0-9]{{1,25}}+(?:[eE][-+]?0?[0-6]?[0-9])?\n)++") for mark in ".,"
}
_NINES = bytes.maketrans(b"012345678", b"9" * 9)
_DIGITS_MATTER = re.compile(r"[×x·*]\s?99|9\.#|9[./]?l|9\s*9?/[^9]", re.IGNORECASE)
_DOUBTFUL = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
# Where the list separator is a semicolon, Excel starts a new cell after one, whatever the quotes say.
_FORMULA_START = r"(?=[\s\"]*[=+\-@])"


def kind_of(cell: str) -> str:
    if not cell:
        return BLANK
    if type(cell) is Moment:
        return MOMENT
    if type(cell) is Number or _PLAIN.fullmatch(cell):
        return NUMBER
    if _MOMENT.match(cell) and len(cell) < 45:
        return MOMENT
    return _kind_of_text(cell)


@lru_cache(maxsize=256)  # a column of units repeats a few words
def _kind_of_text(cell: str) -> str:
    if _OVERLOAD.fullmatch(cell):
        return OVERLOAD
    if len(cell) < 100 and (amount := _AMOUNT.fullmatch(cell)) and not _NO_UNIT.match(amount[2] or ""):
        return NUMBER
    return MISSING if _MISSING.fullmatch(cell) else TEXT


def kinds_of_text(cells: list[str]) -> str:
    """The kinds of a text file's row. Most rows of a long file differ only in their digits, and are judged once."""
    shape = "\x00".join(cells).encode(errors="replace").translate(_NINES)
    return _kinds_of_shape(shape) or "".join(map(kind_of, cells))


@lru_cache(maxsize=256)
def _kinds_of_shape(shape: bytes) -> str:
    """Nothing where the digits matter, as in 0L and 9L, or ×10 and ×99."""
    text = shape.decode()
    return "" if _DIGITS_MATTER.search(text) else "".join(map(kind_of, text.split("\x00")))


def split_cell(cell: str) -> tuple[str, str]:
    """The number, with its marks still undecided, and the unit of a cell whose kind is NUMBER."""
    if type(cell) is Number:
        return (Number(cell[:-2]), "%") if cell[-1] == "%" else (cell, "")
    if plain := _PLAIN_WITH_UNIT.fullmatch(cell):
        return plain[1], plain[2] or ""
    amount = _AMOUNT.fullmatch(cell)
    if amount is None:
        raise ValueError(f"{quoted(cell)} is not a number")
    number = _SPACE.sub("", amount[1]).replace("−", "-").replace("–", "-")
    return re.sub(r"(?<=[×x·*]10)-", "^-", number) if "10-" in number else number, amount[2] or ""


def read_numbers(
    numbers: Sequence[str], rows: Sequence[int], decimal: str | None, *, alike: bool, points_nearby: bool = False
) -> list[Decimal]:
    """Numbers that belong together, so that the clear ones settle what 1,234 means.

    A lone mark is a decimal mark unless the others speak against it. `alike` says that all are of about one size.
    """
    if decimal is not None and decimal not in DECIMAL_MARKS:
        raise TableError(f"The decimal mark is “point” or “comma”, not {quoted(decimal)}.", code="unknown_choice")
    if decimal is None and not points_nearby:  # the usual case, at once: every number has the same one mark
        column = "\n".join(numbers) + "\n"
        if any(pattern.fullmatch(column) for pattern in _ALL_WITH_DECIMALS.values()):
            return list(map(Decimal, column.replace(",", ".").split()))
    values: list[Decimal] = []
    doubtful: dict[str, list[int]] = {".": [], ",": []}
    marks: set[str] = set()  # those that some number clearly uses as its decimal mark
    grouping: set[str] = set()
    for index, number in enumerate(numbers):
        if type(number) is Number:
            values.append(Decimal(number))
            continue
        try:
            plain = _PLAIN.fullmatch(number)
            values.append(Decimal(number.replace(",", ".")) if plain else parse_number(number))
        except ValueError as error:
            raise TableError(str(error), code="invalid_number", row=rows[index], cell=number) from None
        last_mark = max(number.rfind(","), number.rfind("."))
        mark = number[last_mark] if last_mark >= 0 else ""
        if _DOUBTFUL.fullmatch(number):
            doubtful[mark].append(index)
        elif mark and number.count(mark) > 1:
            grouping.add(mark)
        elif mark and values[-1].adjusted() < 37:  # an overload marker has a point, whatever the readings have
            marks.add(mark)
            if not plain and _other(mark) in number:
                grouping.add(_other(mark))

    unsettled = {index for indices in doubtful.values() for index in indices}
    clear = [value for index, value in enumerate(values) if index not in unsettled] if unsettled else []
    sizes = [abs(value) for value in clear if 0 < abs(value) < 10**8 and value not in (-999, -9999, -99999)]
    for mark, indices in doubtful.items():
        if not indices or (decimal and DECIMAL_MARKS[decimal] == mark):
            continue
        if decimal or (mark in grouping and mark not in marks):
            groups = True
        elif mark in marks:
            groups = False
        else:
            other_is_decimal = _other(mark) in marks
            if alike and sizes:
                groups = statistics.median(sizes) > 30 * abs(values[indices[0]])
                in_doubt = groups and not other_is_decimal
            else:
                groups = False
                in_doubt = other_is_decimal or (mark == "," and points_nearby)
            if in_doubt:
                raise _decimal_question(numbers[indices[0]], rows[indices[0]], mark)
        if groups:
            for index in indices:
                values[index] = Decimal(numbers[index].replace(mark, ""))
    return values


def _other(mark: str) -> str:
    return "." if mark == "," else ","


def _decimal_question(number: str, row: int, mark: str) -> TableQuestion:
    meant = {name: number.replace(mark, "." if mark == sign else "") for name, sign in DECIMAL_MARKS.items()}
    question = f"Row {row}: {quoted(number)} can be read in two ways. Which is the decimal mark?"
    return TableQuestion(question, "decimal", ((name, f"{name}, so it is {value}") for name, value in meant.items()))


def rough_value(cell: str) -> float:
    """The size of a NUMBER cell, good enough to tell a counter or a stray value by."""
    try:
        return float(parse_number(split_cell(cell)[0]))
    except ValueError:
        return math.nan


def is_percentage(number_format: str) -> bool:
    """A sign that is quoted, escaped, bracketed, or gives the width of a space (_%) or a fill (*%) scales nothing."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", number_format)


def is_padded(number_format: str) -> bool:
    """Like 00000, which is how a serial number keeps its leading zeros."""
    return bool(re.fullmatch("0{2,30}", number_format))


def with_apostrophes(text: str) -> str:
    """Text for a CSV file, in which a spreadsheet finds no formula to run."""
    return re.sub(f"(^|;){_FORMULA_START}", r"\1'", text)


def without_apostrophes(text: str) -> str:
    return re.sub(f"(^|;)'{_FORMULA_START}", r"\1", text)
