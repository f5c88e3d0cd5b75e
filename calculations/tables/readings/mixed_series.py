"""Signs that the rows of one column are more than one series of readings."""

import re
from collections import defaultdict
from itertools import pairwise

from calculations.engine import quoted
from calculations.tables.errors import TableError, TableWarning
from calculations.tables.io.cells import MOMENT, NUMBER, TEXT, rough_value
from calculations.tables.io.sheet import cell_at, fold, letter
from calculations.tables.io.unit_names import is_unit
from calculations.tables.readings import words as says
from calculations.tables.readings.blocks import Line
from calculations.tables.readings.series import Series

# How many times their own spread two labelled groups lie apart. Hysteresis can reach the first, but not the second.
_SUSPECT_GAP = 3
_CERTAIN_GAP = 30
_AS_ONE = "were read as one series"
_MOST_FLAGS = 12
_LONGEST_PREAMBLE = 5


def mixed_series(series: Series) -> list[TableWarning]:
    """A warning where the rows look like more than one series, and an error where they surely are."""
    block, lines = series.block, series.sorted.readings[:2000]
    flag_warnings = _differing_flags(series)
    for place in range(len(block.columns)):
        heading = block.heading(place)[0]
        cells = list(dict.fromkeys(cell for line in lines if (cell := cell_at(line.cells, place))))
        recur = place != series.column and len(cells) <= len(lines) / 2
        gap = _gap_between_labels(lines[:200], place, series.column) if recur else 0
        if gap > _CERTAIN_GAP and not says.is_condition(heading):
            second = next(line for line in lines if cell_at(line.cells, place) != cell_at(lines[0].cells, place))
            raise _two_quantities(series, place, lines[0], second)
        groups = recur and (all(map(says.starts_series, cells)) or gap > _SUSPECT_GAP)
        if place != series.column and len(cells) > 1 and (says.is_condition(heading) or groups):
            return [_read_as_one(cells[:2])]
        counted = [cell_at(line.cells, place) for line in lines]
        if place != series.column and counted[:2] == ["1", "2"] and counted.count("1") > 1:
            message = f"The count in {quoted(heading or letter(place))} starts again, but all rows {_AS_ONE}."
            return [TableWarning("count_restarts", message, {"column": letter(place)})]
    if flag_warnings:
        return flag_warnings
    gaps = [index for index, (a, b) in enumerate(pairwise(lines), 1) if b.place > a.place + 1]
    if gaps == [len(lines) - 1] and len(lines) > 3 and not block.anchors:
        return [_stands_apart("last", lines[-1].cells[series.column], "a mean")]
    if gaps[:1] == [1] and len(lines) > 3:
        first, *rest = (rough_value(line.cells[series.column]) for line in lines)
        if _is_outside(first, rest):
            return [_stands_apart("first", f"{first:.15g}", "no reading")]
    if gaps and 1 < gaps[0] < len(lines) - 1:
        values = [rough_value(line.cells[series.column]) for line in lines[: [*gaps, len(lines)][1]]]
        before, after = values[: gaps[0]], values[gaps[0] :]
        spread = max(before) - min(before) + max(after) - min(after)
        if len(after) > 1 and abs(before[0] - after[0]) > 10 * spread > 0:
            message = f"The readings jump after a gap, to {after[0]:.15g}, but {_AS_ONE}."
            return [TableWarning("jump", message, {"value": f"{after[0]:.15g}"})]
    return []


def _read_as_one(labels: list[str]) -> TableWarning:
    names = " and with ".join(quoted(label) if label else "no flag" for label in labels)
    return TableWarning("mixed_series", f"The rows with {names} {_AS_ONE}.", {"labels": labels})


def _stands_apart(end: str, value: str, what: str) -> TableWarning:
    message = f"The {end} value, {value}, stands apart. It was kept; remove it if it is {what}."
    return TableWarning("stands_apart", message, {"value": value})


def preamble(series: Series) -> list[int]:
    """The readings, by index, whose rows stand above or below the table and are not built like its rows."""
    lines, column = series.sorted.readings, series.column
    if series.block.rows is not None:
        return []
    found = []
    for indices in (range(len(lines)), range(len(lines))[::-1]):
        near = [lines[index] for index in indices[:200]]
        gaps = (
            count for count, (a, b) in enumerate(pairwise(near[: _LONGEST_PREAMBLE + 1]), 1) if _apart(series, a, b)
        )
        count = next(gaps, 0)
        edge, table = near[: count or 1], near[count or 1 :]
        if len(table) < max(3, len(edge)):
            continue
        values = [rough_value(line.cells[column]) for line in table]
        usual = table[0].kinds
        filled = [place for place, kind in enumerate(usual) if kind in NUMBER + MOMENT]
        filled = [place for place in filled if all(line.kinds[place] == usual[place] for line in table)]
        heads_table = count and indices.step > 0
        for index, line in zip(indices, edge, strict=False):
            unlike = {line.kinds[place] for place in filled if line.kinds[place] != usual[place]}
            if MOMENT in unlike or (heads_table and unlike and _is_outside(rough_value(line.cells[column]), values)):
                found.append(index)
    return found


def _is_outside(value: float, others: list[float]) -> bool:
    spread = max(others) - min(others)
    return not min(others) - spread <= value <= max(others) + spread


def _apart(series: Series, one: Line, other: Line) -> bool:
    """Whether an empty row lies between the two."""
    start, stop = sorted((one.place, other.place))
    return not all(map(any, series.block.sheet.rows[start + 1 : stop]))


def _differing_flags(series: Series) -> list[TableWarning]:
    """An instrument flags each reading alike while it measures one thing steadily."""
    block, lines = series.block, series.sorted.readings
    warnings = []
    for place, kinds in enumerate(block.columns):
        if place == series.column or TEXT not in kinds:
            continue
        first_with = {cell_at(line.cells, place): line for line in reversed(lines)}
        flags = sorted(first_with, key=lambda flag: first_with[flag].place)
        if not 1 < len(flags) <= _MOST_FLAGS:
            continue
        weights = {says.weight_of(flag): first_with[flag] for flag in reversed(flags) if says.weight_of(flag)}
        # T and N alone are also the Polish yes and no, and B or G may be one of several names.
        all_weights = all(says.weight_of(flag) for flag in flags if fold(flag))
        may_be_answers = bool(block.heading(place)[0]) and set(flags) <= {"T", "N", "t", "n", ""}
        if len(weights) > 1 and all_weights and not may_be_answers:
            raise _two_quantities(series, place, *sorted(weights.values())[:2])
        are_flags = all(re.fullmatch(r"[A-Z?*, ]{0,6}", flag) or says.weight_of(flag) for flag in flags)
        are_units = all(map(is_unit, flags)) and not weights
        if are_flags and not are_units and len(flags) < len(lines) and not block.heading(place)[0]:
            warnings.append(_read_as_one(flags[:2]))
    return warnings[:1]


def _two_quantities(series: Series, place: int, first: Line, second: Line) -> TableError:
    labels = " and with ".join(quoted(cell_at(line.cells, place)) for line in (first, second))
    message = f"the rows with {labels} are different quantities. Keep one of them, or give each its own column."
    return TableError(message, code="mixed_series", row=series.block.position(second, series.column)[0] + 1)


def _gap_between_labels(lines: list[Line], place: int, column: int) -> float:
    """How far apart the readings of recurring labels, such as “Bath” and “Room”, lie, in units of their spread."""
    groups = defaultdict(list)
    for line in lines:
        groups[cell_at(line.cells, place)].append(rough_value(line.cells[column]))
    spans = sorted((min(values), max(values)) for values in groups.values() if len(values) > 1)
    gaps = [(above[0] - below[1], above[1] - above[0] + below[1] - below[0]) for below, above in pairwise(spans)]
    # Readings that do not vary still have the spread of their last digit.
    decimals = (re.search(r"[.,](\d*)|$", line.cells[column]) for line in lines)
    last_digit = 10.0 ** -max((len(found[1] or "") for found in decimals if found), default=0)
    return max((gap / (spread or 2 * last_digit) for gap, spread in gaps), default=0)
