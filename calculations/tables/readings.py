"""Repeated readings from a file or from pasted text."""

import re
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from calculations.engine import limits
from calculations.engine.errors import quoted
from calculations.engine.numbers import PRECISE
from calculations.tables import reading_words as says
from calculations.tables.blocks import Line
from calculations.tables.cells import NUMBER, TEXT, read_numbers, rough_value, split_cell
from calculations.tables.errors import TableError
from calculations.tables.loading import choose_sheet, load_sheets
from calculations.tables.reading_rows import Skipped, skipped
from calculations.tables.series import Series, choose_series, find_series, likely_readings, named
from calculations.tables.sheet import Number, Sheet, cell_at, letter
from calculations.tables.stray_values import closing_statistics, far_from_the_rest, overload_codes
from calculations.tables.unit_names import are_different_scales, is_unit, plain_unit, ratio


@dataclass(frozen=True)
class Readings:
    values: tuple[str, ...]  # decimal text with a point, with the digits that were typed
    unit: str
    column: str
    sheet: str
    skipped: tuple[Skipped, ...]
    warnings: tuple[str, ...]

    @property
    def n(self) -> int:
        return len(self.values)

    @property
    def mean(self) -> float:
        return self._moments[0]

    @property
    def s(self) -> float | None:
        """The sample standard deviation; one reading has none."""
        return self._moments[1]

    @cached_property
    def _moments(self) -> tuple[float, float | None]:
        with localcontext(PRECISE):
            values = list(map(Decimal, self.values))
            mean = sum(values, Decimal(0)) / self.n
            squares = sum(((value - mean) ** 2 for value in values), Decimal(0))
            return float(mean), float((squares / (self.n - 1)).sqrt()) if self.n > 1 else None

    def to_dict(self) -> dict[str, Any]:
        return {
            "n": self.n,
            "mean": self.mean,
            "s": self.s,
            "unit": self.unit,
            "column": self.column,
            "sheet": self.sheet,
            "skipped": [line._asdict() for line in self.skipped],
            "warnings": list(self.warnings),
        }


class _Reading(NamedTuple):
    row: int
    value: Decimal
    unit: str


def read_readings(
    data: bytes | str,
    *,
    name: str = "",
    column: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    unit: str | None = None,
) -> Readings:
    """Read one series of readings, or raise TableError, or Ambiguous for a question that a keyword answers.

    Readings that carry a unit are converted to `unit`, if that is given.
    """
    sheets = load_sheets(data, encoding=encoding, separator=separator)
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
    readings: list[_Reading] = []
    left_out = _in_other_blocks(chosen, found)
    for series in chosen:
        readings += _read_series(series, decimal, separator, left_out)
    if len(chosen) > 1:
        readings.sort(key=lambda reading: reading.row)
    left_out.sort()
    if not readings:
        cause = f" Row {left_out[0].row} is {left_out[0].reason}." if left_out else ""
        raise TableError(f"No reading is left in {quoted(chosen[0].key)}.{cause}")
    if len(readings) > limits.READINGS:
        raise TableError(f"There are more than {limits.READINGS:,} readings, which is the limit.")

    values, common_unit, warnings = _in_one_unit(readings, unit)
    warnings += [
        f"Row {readings[index].row}: {values[index]:f} is far from the other readings. It was kept; check it."
        for index in far_from_the_rest(values)[:5]
    ]
    warnings += _mixed_conditions(chosen[0])
    key = chosen[0].key if len(chosen) == 1 else "all"
    texts = tuple(f"{value:f}" for value in values)
    return Readings(texts, common_unit, key, source.name, tuple(left_out), tuple(warnings))


def _read_series(series: Series, decimal: str | None, separator: str | None, left_out: list[Skipped]) -> list[_Reading]:
    block, column, lines = series.block, series.column, series.sorted.readings
    if series.sorted.faults:
        raise min(series.sorted.faults, key=lambda fault: fault.row or 0)
    left_out += series.sorted.skipped
    rows = [line.place + 1 for line in lines] if block.rows is None else [block.rows[column] + 1] * len(lines)
    amounts = [split_cell(line.cells[column]) for line in lines]
    numbers = [number for number, _ in amounts]
    if block.sheet.separator == "," and separator is None and not series.heading:
        _refuse_split_decimals(series, rows)
    points_nearby = block.sheet.separator == "," and any(
        kind == NUMBER and "." in cell and type(cell) is not Number
        for line in lines[:50]
        for cell, kind in zip(line.cells, line.kinds, strict=False)
    )
    values = read_numbers(numbers, rows, decimal, alike=True, points_nearby=points_nearby)
    units = _units(series, [unit for _, unit in amounts], rows)

    reasons = {index: f"an overload marker: {quoted(lines[index].cells[column])}" for index in overload_codes(values)}
    kept = [index for index in range(len(lines)) if index not in reasons]
    for order in (kept, kept[::-1]) if len(set(units)) == 1 else ():
        order = [index for index in order if index not in reasons]
        apart = [_is_set_apart(series, lines[a], lines[b]) for a, b in pairwise(order[-10:])]
        names = closing_statistics([values[index] for index in order], apart)
        for index, statistic in zip(order[len(order) - len(names) :], names, strict=True):
            reasons[index] = f"a summary: {quoted(lines[index].cells[column])} is the {statistic} of the readings"
    left_out += [skipped(block, lines[index], column, reason) for index, reason in reasons.items()]
    return [
        _Reading(*reading)
        for index, reading in enumerate(zip(rows, values, units, strict=True))
        if index not in reasons
    ]


def _is_set_apart(series: Series, before: Line, line: Line) -> bool:
    block = series.block
    if block.is_anchored(line, series.column):
        return False
    return abs(line.place - before.place) > 1 or block.is_anchored(before, series.column)


def _refuse_split_decimals(series: Series, rows: list[int]) -> None:
    """In 20,001,20,002 the zeros show that some of the commas are decimal marks."""
    for row in dict.fromkeys(rows[:200]):
        cells = series.block.sheet.rows[row - 1]
        in_pairs = series.block.rows is not None and _alternates(cells)
        for whole, fraction in pairwise(cells):
            if in_pairs or (whole.lstrip("+-").isdigit() and re.fullmatch(r"0\d+", fraction)):
                raise TableError(
                    f"in {quoted(whole + ',' + fraction)} the comma seems to be a decimal mark, but commas also "
                    "separate the numbers. Separate them with semicolons, tabs or line breaks.",
                    row=row,
                )


def _alternates(cells: list[str]) -> bool:
    """As in 20,5,20,6: every other number is the same, and those between are unlike it."""
    if len(cells) < 4 or len(cells) % 2 or not all(re.fullmatch(r"-?[0-9]{1,15}", cell) for cell in cells):
        return False
    wholes, fractions = ([int(cell) for cell in cells[start::2]] for start in (0, 1))
    return max(wholes) - min(wholes) < 2 and any(
        abs(part - wholes[0]) > max(abs(wholes[0]) / 4, 2) for part in fractions
    )


def _units(series: Series, in_cells: list[str], rows: list[int]) -> list[str]:
    """Each reading's unit: from its cell, else from a column of units, else from the heading."""
    block, column, lines = series.block, series.column, series.sorted.readings
    written = Counter(in_cells)
    for unit in written:
        cell = lines[in_cells.index(unit)].cells[column]
        # The l of 20.00l is a mistyped 1, not a litre.
        if unit and written[""] and (not is_unit(unit) or re.search(r"\d[lIOoSB]$", cell)):
            raise TableError(f"{quoted(cell)} is not a number. Correct it.", row=rows[in_cells.index(unit)])
    if len({found[0] for unit in written if (found := re.search("[AD]C$", unit.upper()))}) > 1:
        raise TableError("The readings mix AC and DC.")
    beside = _unit_column(series)
    default = block.heading(column)[1]
    plain = {
        text: plain_unit(text) for text in {*written, *(cell_at(line.cells, beside) for line in lines if beside >= 0)}
    }
    if beside < 0:
        return [plain[unit] or default for unit in in_cells]
    return [
        plain[unit] or plain[cell_at(line.cells, beside)] or default for unit, line in zip(in_cells, lines, strict=True)
    ]


def _unit_column(series: Series) -> int:
    block, lines = series.block, series.sorted.readings[:50]
    numeric = [place for place, kinds in enumerate(block.columns) if NUMBER in kinds and place not in block.anchors]
    for place in sorted(range(len(block.columns)), key=lambda place: (place != series.column + 1, place)):
        texts = [line.cells[place] for line in lines if line.kinds[place] == TEXT]
        heading = block.heading(place)[0] if texts else ""
        if says.is_unit_heading(heading):
            measured = [other for other in numeric if not Series(block, other).beside_readings]
            if place == series.column + 1 or (measured == [series.column] and place - 1 not in numeric):
                return place
            if place == series.column - 1 and measured == [series.column]:
                return place
        elif texts and place == series.column + 1 and not heading and all(map(is_unit, texts)):
            return place
    return -1


def _in_one_unit(readings: list[_Reading], wanted: str | None) -> tuple[list[Decimal], str, list[str]]:
    written = Counter(reading.unit for reading in readings)
    units = [unit for unit, _ in written.most_common() if unit]
    if written[""] and len(units) > 1:
        row = next(reading.row for reading in readings if not reading.unit)
        raise TableError(f"the reading has no unit, while others are in {units[0]} and {units[1]}.", row=row)
    own = units[0] if units else ""
    target = wanted or own
    factors = {"": Decimal(1)}
    for unit in units:
        factor = ratio(unit, target)
        if factor is None or are_different_scales(unit, target):
            row = next(reading.row for reading in readings if reading.unit == unit)
            raise TableError(f"the reading is in {quoted(unit)}, where {quoted(target)} is expected.", row=row)
        factors[unit] = factor.normalize(PRECISE)
    factors[""] = factors[own]
    converted = [unit for unit in units if factors[unit] != 1]
    if not converted:
        return [reading.value for reading in readings], target, []
    with localcontext(PRECISE, prec=40):
        values = [reading.value * factors[reading.unit] for reading in readings]
    return values, target, [f"Readings in {', '.join(converted)} were converted to {target}."]


def _in_other_blocks(chosen: list[Series], found: list[Series]) -> list[Skipped]:
    """Lone numbers above or below the table, which someone may have expected among the readings."""
    series = chosen[0]
    if series.block.rows is not None:
        return []
    left_out = []
    for other in found:
        if other.column == series.column and other not in chosen and other.block.rows is None:
            left_out += [line for line in other.sorted.skipped[:20] if line.reason.startswith("a summary")]
            if other.size == 1 and other.sorted.readings and not other.block.lists_settings:
                reason = "a summary" if says.is_statistic(other.heading) else "outside the table"
                line = other.sorted.readings[0]
                left_out.append(
                    Skipped(line.place + 1, f"{reason}: {quoted(other.heading or line.cells[other.column])}")
                )
    return left_out


def _mixed_conditions(series: Series) -> list[str]:
    block, lines = series.block, series.sorted.readings[:2000]
    for place in range(len(block.columns)):
        heading = block.heading(place)[0]
        cells = list(dict.fromkeys(cell for line in lines if (cell := cell_at(line.cells, place))))
        groups = len(cells) <= len(lines) / 2 and all(map(says.starts_series, cells))
        if place != series.column and len(cells) > 1 and (says.is_condition(heading) or groups):
            return [f"The rows with {quoted(cells[0])} and with {quoted(cells[1])} were read as one series."]
        counted = [cell_at(line.cells, place) for line in lines]
        if place != series.column and counted[:2] == ["1", "2"] and counted.count("1") > 1:
            return [
                f"The count in {quoted(heading or letter(place))} starts again, but all rows were read as one series."
            ]
    gaps = [index for index, (a, b) in enumerate(pairwise(lines), 1) if b.place > a.place + 1]
    if gaps and 1 < gaps[0] < len(lines) - 1:
        values = [rough_value(line.cells[series.column]) for line in lines[: [*gaps, len(lines)][1]]]
        before, after = values[: gaps[0]], values[gaps[0] :]
        if (
            len(after) > 1
            and abs(before[0] - after[0]) > 10 * (max(before) - min(before) + max(after) - min(after)) > 0
        ):
            return [
                f"The readings jump after the gap at {quoted(lines[gaps[0]].cells[series.column])}, but were read as one series."
            ]
    return []
