"""The one place where a file, or pasted text, becomes sheets of cells."""

import re
from collections.abc import Callable, Sequence

from calculations.engine import quoted
from calculations.tables.errors import TableError, TableQuestion
from calculations.tables.io.decoding import decode, tidy
from calculations.tables.io.separators import Recogniser, split_text
from calculations.tables.io.sheet import MAX_TABLE_BYTES, Sheet, fold
from calculations.tables.io.workbooks import XLS_START, ZIP_START, read_workbook


def check_table_size(size: int) -> None:
    if size > MAX_TABLE_BYTES:
        message = f"The file is larger than {MAX_TABLE_BYTES // 2**20} MB, which is the limit. Split it."
        raise TableError(message, code="limit_exceeded", limit=MAX_TABLE_BYTES)


def load_sheets(
    data: bytes | str,
    *,
    encoding: str | None = None,
    separator: str | None = None,
    recognise: Recogniser | None = None,
    spelling_matters: bool = False,
) -> list[Sheet]:
    """The content decides the format, since instruments give the ending .xls to plain text."""
    check_table_size(len(data))
    if isinstance(data, bytes):
        if data.startswith((ZIP_START, XLS_START)):
            return read_workbook(data)
        data = decode(data, encoding, spelling_matters=spelling_matters)
    text = tidy(data)
    if not text.strip():
        raise TableError("The file is empty.", code="empty")
    if re.match(r"\s*(<(\?xml|!doctype|html|table)|\{\\rtf|\[?\s*\{\s*\")", text, re.IGNORECASE):
        message = "This is a web page or a document, not a table. Open it in a spreadsheet and save it as xlsx."
        raise TableError(message, code="unsupported_format")
    return [split_text(text, separator, recognise)]


def choose_sheet(sheets: Sequence[Sheet], wanted: str | None, holds: Callable[[Sheet], object], what: str) -> Sheet:
    """The sheet named, or else the only one that `holds` what is looked for. Hidden sheets come last."""
    if not sheets:
        raise TableError("The workbook has no sheet with cells.", code="empty")
    if wanted and sheets[0].name:
        named = [sheet for sheet in sheets if sheet.name == wanted]
        named = named or [sheet for sheet in sheets if fold(sheet.name) == fold(wanted)]
        if len(named) == 1:
            return named[0]
        question, found = f"There is no sheet {quoted(wanted)}.", list(sheets)
    elif len(sheets) == 1:
        return sheets[0]
    else:
        found = [sheet for sheet in sheets if not sheet.hidden and holds(sheet)]
        if len(found) == 1:
            return found[0]
        question = f"Several sheets hold {what}." if found else f"Only a hidden sheet holds {what}."
        found = found or [sheet for sheet in sheets if sheet.hidden and holds(sheet)]
        if not found:
            return max(sheets, key=lambda sheet: len(sheet.rows))  # its reader says what is missing
    choices = ((sheet.name, sheet.name + (" (hidden)" if sheet.hidden else "")) for sheet in found)
    raise TableQuestion(f"{question} Which sheet should be read?", "sheet", choices)
