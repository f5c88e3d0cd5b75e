"""An instrument's whole reply in one cell, such as “S S   50.00021 g”, as logging programs save it."""

import re
from dataclasses import replace

from calculations.tables.io.cells import NUMBER, TEXT, kind_of
from calculations.tables.io.sheet import Sheet, cell_at
from calculations.tables.io.unit_names import is_unit

_FLAG = r"(?:[A-Z?*]{1,3}|(?i:net|netto|gross|brutto|tare|tara|stable))"
_REPLY = re.compile(
    rf"(?P<before>(?:{_FLAG}[\s,:]+){{0,3}}(?:{_FLAG}(?=[-+]))?)"
    r"(?P<sign>[-+−]?)\s*(?P<number>\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)[\s,]*(?P<unit>[^\s\d,]{1,5})"
    rf"(?P<after>(?:[\s,]+{_FLAG}){{0,2}})(?:\\r|\\n)*"
)
_SAMPLE_ROWS = 100


def with_replies_apart(sheet: Sheet) -> Sheet:
    """Each reply's amount stays in its cell. Its flags go to the end of the row, so columns keep their letters."""
    sample = sheet.rows[:_SAMPLE_ROWS] + sheet.rows[_SAMPLE_ROWS:][-_SAMPLE_ROWS:]
    texts = {place for row in sample for place, cell in enumerate(row) if kind_of(cell) == TEXT and is_reply(cell)}
    places = [place for place in sorted(texts) if _holds_replies([cell_at(row, place) for row in sample])]
    if not places:
        return sheet
    width = max(map(len, sheet.rows))
    rows = []
    for row in sheet.rows:
        replies = {place: _split(cell_at(row, place)) for place in places}
        cells = row + [""] * (width - len(row))
        for place, reply in replies.items():
            cells[place], flags = reply or (cells[place], "")
            cells.append(flags)
        rows.append(cells if any(replies.values()) else row)
    return replace(sheet, rows=rows)


def is_reply(cell: str) -> bool:
    return _split(cell) is not None


def _holds_replies(cells: list[str]) -> bool:
    with_digits = [cell for cell in cells if re.search(r"\d", cell)]
    return sum(map(is_reply, with_digits)) > max(len(with_digits) / 2, 1)


def _split(cell: str) -> tuple[str, str] | None:
    """The amount and the flags."""
    found = _REPLY.fullmatch(cell) if len(cell) < 60 else None
    if not found or not is_unit(found["unit"]):
        return None
    if kind_of(cell) == NUMBER:
        return cell, ""  # the DC of “1.5 V DC” is no flag
    flags = " ".join(re.findall(r"[^\s,:]+", f"{found['before']} {found['after']}"))
    return f"{found['sign']}{found['number']} {found['unit']}", flags
