"""Repeated readings from a file or from pasted text."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from calculations.engine import PRECISE, limits, quoted
from calculations.tables.errors import TableError, TableWarning
from calculations.tables.io.cells import MISSING, read_numbers, split_cell
from calculations.tables.io.loading import choose_sheet, load_sheets
from calculations.tables.io.replies import with_replies_apart
from calculations.tables.io.sheet import Sheet, SkippedRow
from calculations.tables.readings import words as says
from calculations.tables.readings.labels import Reason
from calculations.tables.readings.mixed_series import mixed_series, preamble
from calculations.tables.readings.rows import skipped
from calculations.tables.readings.series import Series, choose_series, find_series, likely_readings, named
from calculations.tables.readings.stray_values import closing_statistics, far_from_the_rest, overload_codes
from calculations.tables.readings.units import Reading, in_one_unit, units_of


@dataclass(frozen=True)
class Readings:
    values: tuple[str, ...]  # decimal text with a point, with the digits that were typed
    unit: str
    column: str
    sheet: str
    skipped: tuple[SkippedRow, ...]
    warnings: tuple[TableWarning, ...]

    @property
    def n(self) -> int:
        return len(self.values)

    @cached_property
    def _mean(self) -> Decimal:
        with localcontext(PRECISE):
            return sum(map(Decimal, self.values), Decimal(0)) / self.n

    @property
    def mean(self) -> float:
        return float(self._mean)

    @cached_property
    def s(self) -> float | None:
        """The sample standard deviation; one reading has none."""
        with localcontext(PRECISE):
            squares = sum(((Decimal(value) - self._mean) ** 2 for value in self.values), Decimal(0))
            return float((squares / (self.n - 1)).sqrt()) if self.n > 1 else None

    def to_dict(self) -> dict[str, Any]:
        return {
            "n": self.n,
            "mean": self.mean,
            "s": self.s,
            "unit": self.unit,
            "column": self.column,
            "sheet": self.sheet,
            "skipped": [line._asdict() for line in self.skipped],
            "warnings": [warning.message for warning in self.warnings],
            "warning_details": [warning._asdict() for warning in self.warnings],
        }


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A long file becomes half a million small lists, and searching them again and again for cycles finds none."""
    running = gc.isenabled()
    if running:
        gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


@_collector_paused()
def read_readings(
    data: bytes | str,
    *,
    column: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    unit: str | None = None,
) -> Readings:
    """Read one series of readings, or raise TableError, or TableQuestion for a question that a keyword answers.

    Readings that carry a unit are converted to `unit`, if that is given.
    """
    sheets = [with_replies_apart(found) for found in load_sheets(data, encoding=encoding, separator=separator)]
    on_sheet: dict[str, list[Series]] = {}

    def series_on(candidate: Sheet) -> list[Series]:
        if candidate.name not in on_sheet:
            on_sheet[candidate.name] = find_series(candidate)
        return on_sheet[candidate.name]

    def size(candidate: Sheet) -> int:
        found = series_on(candidate)
        found = (named(found, column) if column else []) or (likely_readings(found) if not headed_somewhere() else [])
        return max((1 if series.block.lists_settings else series.size for series in found), default=0)

    def headed_somewhere() -> bool:
        return bool(column) and any(named(series_on(other), str(column)) for other in sheets)

    source = choose_sheet(sheets, sheet, lambda candidate: size(candidate) > 1, "readings")
    found = series_on(source)
    chosen = choose_series(found, column.strip() if column else None)
    readings: list[Reading] = []
    left_out = _in_other_blocks(chosen, found)
    for series in chosen:
        readings += _read_series(series, decimal, separator, left_out)
    if len(chosen) > 1:
        readings.sort(key=lambda reading: reading.row)
    left_out.sort()
    if not readings:
        cause = f" Row {left_out[0].row} is {left_out[0].reason}." if left_out else ""
        raise TableError(f"No reading is left in {quoted(chosen[0].key)}.{cause}", code="no_readings")
    if len(readings) > limits.READINGS:
        message = f"There are more than {limits.READINGS:,} readings, which is the limit."
        raise TableError(message, code="limit_exceeded", limit=limits.READINGS)

    values, common_unit, warnings = in_one_unit(readings, unit)
    for index in far_from_the_rest(values)[:5]:
        row, value = readings[index].row, f"{values[index]:f}"
        message = f"Row {row}: {value} is far from the other readings. It was kept; check it."
        warnings.append(TableWarning("outlier", message, {"row": row, "value": value}))
    warnings += mixed_series(chosen[0])
    if len(chosen) == 1 and len(values) > 4 and chosen[0].only_rises and not says.is_reading(chosen[0].heading):
        message = "The numbers only rise, like a time or a count. Check that they are repeated readings."
        warnings.append(TableWarning("only_rising", message, {}))
    key = chosen[0].key if len(chosen) == 1 else "all"
    texts = tuple(f"{value:f}" for value in values)
    return Readings(texts, common_unit, key, source.name, tuple(left_out), tuple(warnings))


def _read_series(
    series: Series, decimal: str | None, separator: str | None, left_out: list[SkippedRow]
) -> list[Reading]:
    block, column, lines = series.block, series.column, series.sorted.readings
    if series.sorted.errors:
        raise min(series.sorted.errors, key=lambda error: error.row or 0)
    left_out += series.sorted.skipped
    rows = [line.place + 1 for line in lines] if block.rows is None else [block.rows[column] + 1] * len(lines)
    cells = [line.cells[column] for line in lines]
    amounts = list(map(split_cell, cells))
    numbers = [number for number, _ in amounts]
    if block.sheet.separator == "," and separator is None and not series.heading:
        _check_split_decimals(series, rows)
    has_commas = block.sheet.separator == "," and "," in "".join(numbers)
    points_nearby = has_commas and any("." in cell for line in lines[:50] for cell in line.numbers)
    values = read_numbers(numbers, rows, decimal, alike=True, points_nearby=points_nearby)
    values = _with_signs(series, values)
    units = units_of(series, [unit for _, unit in amounts], rows)

    sizes = np.array(values, dtype=float)
    overloads = overload_codes(values, sizes)
    reasons = {index: Reason("overload", f"an overload marker: {quoted(cells[index])}") for index in overloads}
    for index in preamble(series):
        reasons[index] = Reason("outside", f"not a reading: {quoted(cells[index])} is in a row unlike the table's")
    kept = [index for index in range(len(lines)) if index not in reasons]
    for order in (kept, kept[::-1]) if len(set(units)) == 1 else ():
        order = [index for index in order if index not in reasons]
        counted = [block.is_anchored(lines[index], column) for index in order[:-10:-1]]
        names = closing_statistics(
            [values[index] for index in order], sizes[order], counted.index(True) if any(counted) else 0
        )
        for index, statistic in zip(order[len(order) - len(names) :], names, strict=True):
            reasons[index] = Reason("summary", f"a summary: {quoted(cells[index])} is the {statistic} of the readings")
    left_out += [skipped(block, lines[index], column, reason) for index, reason in reasons.items()]
    readings = list(map(Reading, rows, values, units))
    return [reading for index, reading in enumerate(readings) if index not in reasons] if reasons else readings


def _with_signs(series: Series, values: list[Decimal]) -> list[Decimal]:
    """Balances send the sign as a field of its own. Dashes alone, with no such heading, are empty cells."""
    before = series.column - 1
    if before < 0 or MISSING not in series.block.columns[before]:
        return values
    signs = [line.cells[before].replace("−", "-") for line in series.sorted.readings]
    if not {*signs} <= {"+", "-", ""} or not ("+" in signs or says.is_sign_heading(series.block.heading(before)[0])):
        return values
    return [value.copy_abs().copy_negate() if sign == "-" else value for sign, value in zip(signs, values, strict=True)]


def _check_split_decimals(series: Series, rows: list[int]) -> None:
    """In 20,001,20,002 the zeros show that some of the commas are decimal marks."""
    for row in dict.fromkeys(rows[:200]):
        cells = series.block.sheet.rows[row - 1]
        in_pairs = series.block.rows is not None and _alternates(cells)
        for whole, fraction in pairwise(cells):
            if in_pairs or (whole.lstrip("+-").isdigit() and re.fullmatch(r"0\d+", fraction)):
                cause = f"in {quoted(whole + ',' + fraction)} the comma seems to be a decimal mark"
                advice = "but commas also separate the numbers. Separate them with semicolons, tabs or line breaks."
                raise TableError(f"{cause}, {advice}", code="ambiguous_number", row=row)


def _alternates(cells: list[str]) -> bool:
    """As in 20,5,20,6: every other number is the same, and those between are unlike it."""
    if len(cells) < 4 or len(cells) % 2 or not all(re.fullmatch(r"-?[0-9]{1,15}", cell) for cell in cells):
        return False
    wholes, fractions = ([int(cell) for cell in cells[start::2]] for start in (0, 1))
    return max(wholes) - min(wholes) < 2 and any(
        abs(part - wholes[0]) > max(abs(wholes[0]) / 4, 2) for part in fractions
    )


def _in_other_blocks(chosen: list[Series], found: list[Series]) -> list[SkippedRow]:
    """Lone numbers above or below the table, which someone may have expected among the readings."""
    series = chosen[0]
    if series.block.rows is not None:
        return []
    left_out = []
    for other in found:
        if other.column == series.column and other not in chosen and other.block.rows is None:
            if other.block.may_be_preamble:
                continue
            left_out += [row for row in other.sorted.skipped if row.code == "summary"][:20]
            if other.size == 1 and other.sorted.readings and not other.block.lists_settings:
                line = other.sorted.readings[0]
                code = "summary" if says.is_statistic(other.heading) else "outside"
                reason = {"summary": "a summary", "outside": "outside the table"}[code]
                text = quoted(other.heading or line.cells[other.column])
                left_out.append(SkippedRow(line.place + 1, f"{reason}: {text}", code))
    return left_out
