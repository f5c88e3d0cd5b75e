"""Sorting the lines of one series into readings, lines left out with a reason, and errors."""

import re
from dataclasses import dataclass, field
from functools import partial

from calculations.engine import not_a_number, quoted
from calculations.tables.errors import TableError
from calculations.tables.io.cells import BLANK, MISSING, MOMENT, NUMBER, TEXT, VALUE, rough_value
from calculations.tables.io.sheet import SkippedRow, Uncomputed, cell_at, letter
from calculations.tables.readings import words as says
from calculations.tables.readings.blocks import Block, Line
from calculations.tables.readings.labels import Labels, Reason, summary

_MISSING_CELL = "a cell is missing, so the columns cannot be told apart. Separate them with tabs"
_REFERENCE = re.compile(r"\$?[A-Z]{1,3}\$?\d+(?![\d(])")
_RANGE = re.compile(r"\$?([A-Z]{1,3})\$?(\d*):\$?([A-Z]{1,3})\$?(\d*)")
_AGGREGATE = re.compile(r"\b(AVERAGE|STDEV|VAR|MEDIAN|MIN|MAX|SUM|COUNT|SUBTOTAL|AGGREGATE)[A-Z.]*\(")
_TIME_STAMP = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}|\d\d?:\d\d(:\d\d)?")
_MISTYPED = re.compile(
    r"(?i:about|approx\.?|ca\.?|circa|ok\.?|około)?[\W_]*[^\W\d]?[\W_]*[\dOolI]*\d[\dOolI]*([.,]+\w*)*[\W_]*\S{0,3}"
)


@dataclass
class SortedLines:
    readings: list[Line] = field(default_factory=list)
    skipped: list[SkippedRow] = field(default_factory=list)
    errors: list[TableError] = field(default_factory=list)


def skipped(block: Block, line: Line, column: int, reason: Reason) -> SkippedRow:
    row, across = block.position(line, column)
    place = "" if block.rows is None else f", in column {letter(across)}"
    return SkippedRow(row + 1, reason.text + place, reason.code)


def sort_lines(block: Block, column: int) -> SortedLines:
    result = SortedLines()
    labels = Labels(block, column)
    computed = _summary_formulas(block, column)
    span = block.span(column)
    headed = block.sheet.separator == "," and block.above and block.above[-1].kinds.count(TEXT) > 1
    width = len(block.above[-1].cells) if headed else block.width
    others: list[tuple[int, Line]] = []
    first = last = -1
    for index, line in enumerate(block.lines):
        kind = line.kinds[column]
        if kind not in VALUE:
            others.append((index, line))
            continue
        reason = labels.reason(index, line) if TEXT in line.kinds else None
        if not reason and line.place in computed:
            reason = Reason("summary", f"a summary: the formula {quoted('=' + computed[line.place])}")
        if not reason:
            first, last = index if first < 0 else first, index
            if kind == NUMBER:
                result.readings.append(line)
                if len(line.cells) != width and (error := _shifted(block, line, column, width)):
                    result.errors.append(TableError(error, code="shifted_cells", row=line.place + 1))
                continue
            reason = Reason("overload", f"an overload marker: {quoted(line.cells[column])}")
        result.skipped.append(skipped(block, line, column, reason))

    def leave_out(line: Line, inside: bool, adjacent: bool, known: Reason | None = None) -> None:
        try:
            if reason := known or _judge_other(block, line, column, inside, adjacent):
                result.skipped.append(skipped(block, line, column, reason))
        except TableError as error:
            result.errors.append(error.with_traceback(None))  # it counts only if this series is the one chosen

    for index, line in others:
        inside = first < index < last or block.is_anchored(line, column) or (not span and line.kinds[column] == MOMENT)
        known = summary("=" + computed[line.place]) if line.place in computed else None
        if not known and TEXT in line.kinds and line.kinds[column] != BLANK:
            known = labels.statistic(line)
        leave_out(line, inside, index in (first - 1, last + 1), known)
    if block.above and first == 0:
        leave_out(block.above[-1], False, block.above[-1].place + 1 == block.lines[0].place)
    return result


def _judge_other(block: Block, line: Line, column: int, inside: bool, adjacent: bool) -> Reason | None:
    """Why a line without a number is left out, if that needs saying. Raises TableError if it may be a reading."""
    cell, kind = cell_at(line.cells, column), line.kinds[column]
    error = partial(TableError, row=block.position(line, column)[0] + 1, cell=cell)
    is_heading = bool(block.above) and line is block.above[-1]
    alone = len(line.kinds.replace(BLANK, "")) == 1
    as_text = Reason("text", f"not a reading: {quoted(cell)}")
    if kind == BLANK:
        if inside and line.values and block.sheet.separator == " ":
            raise error(f"{_MISSING_CELL} or semicolons.", code="shifted_cells")
        text = " ".join(cell for cell, kind in zip(line.cells, line.kinds, strict=False) if kind == TEXT)
        reason = f"no reading: {quoted(text)}" if text else "no reading"
        return Reason("missing", reason) if inside else None
    if type(cell) is Uncomputed:
        message = f"the formula {quoted(cell)} was saved without its value. Open the workbook and save it again."
        raise error(message, code="uncomputed_formula")
    if kind == MISSING:
        is_a_name = is_heading and not (alone and cell.strip("-–—_*?.xX"))
        return Reason("missing", f"no reading: {quoted(cell)}") if inside or (adjacent and not is_a_name) else None
    if says.is_statistic(cell) and not is_heading and (alone or not inside):
        return summary(cell)
    if kind == MOMENT and ":" not in cell and (inside or (adjacent and not re.search(r"\d{4}", cell))):
        cause = "A spreadsheet makes dates of numbers such as 1.5 when it expects the other decimal mark"
        raise error(f"{quoted(cell)} is a date, not a reading. {cause}: type the reading again.", code="date_as_number")
    if cell.startswith(("#", "//")) or not re.search(r"\d", _TIME_STAMP.sub("", cell) if alone else cell):
        return as_text if inside or (adjacent and not is_heading) else None
    if block.above and line.cells == block.above[-1].cells and not is_heading:
        return Reason("heading", "the heading again")
    if inside and _is_event(block, column, cell):
        return as_text
    if inside or (adjacent and (alone or not is_heading) and _looks_mistyped(block, column, cell)):
        message = not_a_number(cell, "Correct it, or clear the cell to leave it out.")
        raise error(message, code="invalid_number")
    return as_text if adjacent and not is_heading else None


def _is_event(block: Block, column: int, cell: str) -> bool:
    """Like “Door 2 opened” or “Err 54”: a message, with no number in it that could be a reading."""
    if len(re.findall(r"[^\W\d]{3,}", cell)) < 2 and not re.match(r"(?i)err(or)?\b", cell):
        return False
    values = block.sample(column)
    numbers = [abs(rough_value(number)) for number in re.findall(r"[0-9]+(?:[.,][0-9]+)?", cell)]
    return not any(abs(number - abs(value)) <= 0.2 * abs(value) for number in numbers for value in values)


def _looks_mistyped(block: Block, column: int, cell: str) -> bool:
    """Whether text next to the readings is one of them gone wrong, rather than a heading such as T1 or a footer."""
    digits = sum(map(str.isdigit, cell))
    if _MISTYPED.fullmatch(cell) and (digits > 3 or (digits > 1 and re.search(r"[.,][\dOolI]|^[<>~≈]", cell))):
        return True
    values = block.sample(column)
    start = re.match(r"(-?\d{1,15})[.,](?!\d\d?\.\d| [^\d])", cell)
    if (start and any(abs(value - int(start[1])) < 1 for value in values)) or re.match(r"\S{0,10},\d\d", cell):
        return not (says.is_circumstance(cell) or says.is_statistic(cell))
    number = re.search(r"[-+]?\d+[.,]\d+", cell)
    if not number or not values or len(cell.split()) > 2 or says.is_circumstance(cell) or says.is_statistic(cell):
        return False
    margin = 10 * (max(values) - min(values))
    return min(values) - margin <= rough_value(number[0]) <= max(values) + margin


def _shifted(block: Block, line: Line, column: int, width: int) -> str:
    """Why the line's cells may not be under their headings."""
    separator = block.sheet.separator
    if block.rows is not None or separator not in (",", " "):
        return ""
    if separator == " ":
        short = len(line.cells) < block.width and any(kind in VALUE for kind in line.kinds[:column])
        return f"{_MISSING_CELL}." if short else ""
    overlong = len(line.cells) > width
    pieces = [(a, b) for a, b in ((column, column + 1), (column - 1, column)) if a >= 0 and b < len(line.cells)]
    if overlong and any(line.cells[a].lstrip("+-").isdigit() and line.cells[b].isdigit() for a, b in pieces):
        return "there are more cells than columns. A decimal comma needs semicolons or tabs between the columns."
    if len(line.cells) > max(width, block.width) and line.kinds[max(width, block.width)] == NUMBER:
        return "there are more cells than columns. Is there a comma inside a cell?"
    return ""


def _summary_formulas(block: Block, column: int) -> dict[int, str]:
    """The lines whose cell is worked out from the others, as opposed to converted from a cell beside it."""
    if not block.sheet.formulas:
        return {}
    filled = [line for line in block.lines if line.kinds[column] != BLANK]
    formulas = {line.place: block.sheet.formulas.get(block.position(line, column), "") for line in filled}
    typed = sum(not _REFERENCE.search(formula) for formula in formulas.values())
    found: dict[int, str] = {}
    for line in filled:
        formula = formulas[line.place]
        if not formula:
            continue
        along = any(
            (start == end and (top != bottom or not top)) if block.rows is None else (top == bottom and start != end)
            for start, top, end, bottom in _RANGE.findall(formula)
        )
        row, across = block.position(line, column)
        own = rf"\b{letter(across)}\$?\d" if block.rows is None else rf"[A-Z]\$?{row + 1}\b"
        refers_to_own = re.search(own, formula) and "!" not in formula
        if (along and _AGGREGATE.search(formula)) or (refers_to_own and (typed > 1 or found)):
            found[line.place] = formula
    return found if len(found) < len(filled) - 1 or typed else {}
