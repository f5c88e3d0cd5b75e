"""Lists as CSV and xlsx, in which text stays text and a number keeps its digits."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from calculations.tables.errors import TableError
from calculations.tables.io.cells import with_apostrophes
from calculations.tables.io.sheet import MAX_ROWS

EXCEL_DIGITS = 15

_PLAIN_NUMBER = re.compile(r"[+-]?\d+([.,]\d+)?([eE][+-]?\d+)?")


def write_csv(header: Sequence[object], rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with the mark that Excel needs. Text that a spreadsheet would run gets a leading apostrophe."""
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)
    return stream.getvalue().encode("utf-8-sig", errors="replace")


def write_xlsx(header: Sequence[object], rows: Iterable[Sequence[object]]) -> bytes:
    """Numbers (a Decimal shows its trailing zeros) and dates become such cells; everything else is text."""
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "remove_timezone": True}) as book:
        sheet = book.add_worksheet()
        bold = book.add_format({"bold": True, "bottom": 1})
        formats: dict[str, Any] = {}
        for column, heading in enumerate(header):
            write_text(sheet, 0, column, str(heading), bold)
        index = 0
        for index, row in enumerate(rows, start=1):
            if index >= MAX_ROWS:
                message = f"A workbook holds at most {MAX_ROWS - 1:,} rows. Filter the list, or take the CSV."
                raise TableError(message, code="limit_exceeded", limit=MAX_ROWS - 1)
            for column, value in enumerate(row):
                pattern = _number_format(value)
                if pattern is None:
                    write_text(sheet, index, column, _text(value))
                    continue
                if pattern not in formats:
                    formats[pattern] = book.add_format({"num_format": pattern})
                sheet.write(index, column, value, formats[pattern])
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, index, max(len(header) - 1, 0))
        sheet.autofit(420)
    return stream.getvalue()


def write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    """Write a cell that stays text."""
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "  # XlsxWriter takes such a string for its own rich-text XML and does not escape it
    if text:
        sheet.write_string(row, column, text, style)


def _number_format(value: object) -> str | None:
    """The cell format of a value that Excel can hold as a number without loss."""
    if isinstance(value, date):
        if value.year < 1901:
            return None
        return "yyyy-mm-dd hh:mm:ss" if isinstance(value, datetime) else "yyyy-mm-dd"
    if isinstance(value, Decimal) and value.is_finite():
        _, digits, exponent = value.as_tuple()
        places = max(-int(exponent), 0)
        if len(digits) > EXCEL_DIGITS or abs(value.adjusted()) > 300:
            return None
        if places > 20:
            return "General"
        return "0." + "0" * places if places else "0"
    if isinstance(value, float):
        return "General" if math.isfinite(value) else None
    if isinstance(value, int) and not isinstance(value, bool):
        return "0" if abs(value) < 10**EXCEL_DIGITS else None
    return None


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return value.isoformat(sep=" ", timespec="seconds")
    if isinstance(value, Decimal):
        return f"{value:f}"
    return str(value)


def _csv_cell(value: object) -> str:
    text = _text(value)
    return text if _PLAIN_NUMBER.fullmatch(text) else with_apostrophes(text)
