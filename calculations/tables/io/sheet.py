"""A grid of cells, which is what every kind of file becomes, and the limits on its size."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from calculations.tables.errors import TableError

MAX_TABLE_BYTES = 25 * 2**20
MAX_UNPACKED_BYTES = 100 * 2**20
MAX_CELLS = 5_000_000
MAX_ROWS = 1_048_576


class Number(str):
    """A cell that a workbook holds as a number: its decimal mark is a point, beyond doubt."""

    __slots__ = ()


class Moment(str):
    """A cell that a workbook holds as a date or a time, in ISO form."""

    __slots__ = ()


class Uncomputed(str):
    """A formula that was saved without its value."""

    __slots__ = ()


@dataclass
class Sheet:
    """Row i of `rows` is the row i + 1 that a spreadsheet shows. Rows may differ in length."""

    name: str
    rows: list[list[str]]
    hidden: bool = False
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    separator: str = ""  # of a text file


class SkippedRow(NamedTuple):
    row: int
    reason: str
    code: str


def check_size(rows: int, cells: int) -> None:
    if rows > MAX_ROWS:
        message = f"The file has more than {MAX_ROWS:,} rows, which is the limit. Split it."
        raise TableError(message, code="limit_exceeded", limit=MAX_ROWS)
    if cells > MAX_CELLS:
        message = f"The file spans more than {MAX_CELLS:,} cells, which is the limit. Copy the table into a new file."
        raise TableError(message, code="limit_exceeded", limit=MAX_CELLS)


def cell_at(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def letter(column: int) -> str:
    """A, B, ... Z, AA: a column as a spreadsheet names it."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


_MARKUP = re.compile(r"</?[a-zA-Z][^<>]{0,80}>|&\w{2,6};")
_ACCENTS = re.compile("[\u0300-\u036f]")


def fold(text: str) -> str:
    """Words as they are compared: lower case, without accents, markup or punctuation."""
    plain = unicodedata.normalize("NFKD", _MARKUP.sub(" ", text[:300])).casefold().replace("ł", "l")
    return " ".join(re.findall(r"[^\W_]+", _ACCENTS.sub("", plain)))
