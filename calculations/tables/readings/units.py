"""The unit of each reading, and all readings in one unit."""

import re
from collections import Counter
from decimal import Decimal, localcontext
from typing import NamedTuple

from calculations.engine import PRECISE, not_a_number, quoted
from calculations.tables.errors import TableError, TableWarning
from calculations.tables.io.cells import NUMBER, TEXT
from calculations.tables.io.sheet import cell_at
from calculations.tables.io.unit_names import are_different_scales, is_unit, plain_unit, ratio
from calculations.tables.readings import words as says
from calculations.tables.readings.series import Series


class Reading(NamedTuple):
    row: int
    value: Decimal
    unit: str


def units_of(series: Series, in_cells: list[str], rows: list[int]) -> list[str]:
    """Each reading's unit: from its cell, else from a column of units, else from the heading."""
    block, column, lines = series.block, series.column, series.sorted.readings
    written = Counter(in_cells)
    for unit in written:
        cell = lines[in_cells.index(unit)].cells[column]
        # The l of 20.00l is a mistyped 1, not a litre.
        if unit and written[""] and (not is_unit(unit) or re.search(r"\d[lIOoSB]$", cell)):
            message = not_a_number(cell, "Correct it.")
            raise TableError(message, code="invalid_number", row=rows[in_cells.index(unit)], cell=cell)
    if len({found[0] for unit in written if (found := re.search("[AD]C$", unit.upper()))}) > 1:
        raise TableError("The readings mix AC and DC.", code="mixed_series")
    beside = _unit_column(series)
    default = block.heading(column)[1]
    in_column = [cell_at(line.cells, beside) for line in lines] if beside >= 0 else [""] * len(lines)
    plain = {text: plain_unit(text) for text in {*written, *in_column}}
    return [plain[own] or plain[other] or default for own, other in zip(in_cells, in_column, strict=True)]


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


def in_one_unit(readings: list[Reading], wanted: str | None) -> tuple[list[Decimal], str, list[TableWarning]]:
    written = Counter(reading.unit for reading in readings)
    units = [unit for unit, _ in written.most_common() if unit]
    if written[""] and len(units) > 1:
        row = next(reading.row for reading in readings if not reading.unit)
        message = f"the reading has no unit, while others are in {units[0]} and {units[1]}."
        raise TableError(message, code="missing_unit", row=row, units=units)
    own = units[0] if units else ""
    target = wanted or own
    factors = {"": Decimal(1)}
    for unit in units:
        meant = target if f"°{unit}" == target else unit  # thermometers print C for °C
        factor = ratio(meant, target)
        if factor is None or are_different_scales(meant, target):
            row = next(reading.row for reading in readings if reading.unit == unit)
            message = f"the reading is in {quoted(unit)}, where {quoted(target)} is expected."
            raise TableError(message, code="dimension_mismatch", row=row, unit=unit)
        factors[unit] = factor.normalize(PRECISE)
    factors[""] = factors[own]
    converted = [unit for unit in units if factors[unit] != 1]
    if not converted:
        return [reading.value for reading in readings], target, []
    with localcontext(PRECISE, prec=40):
        values = [reading.value * factors[reading.unit] for reading in readings]
    message = f"Readings in {', '.join(converted)} were converted to {target}."
    return values, target, [TableWarning("converted", message, {"units": converted, "unit": target})]
