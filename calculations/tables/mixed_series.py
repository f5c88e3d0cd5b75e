"""Signs that the rows of one column are more than one series of readings."""

from collections import defaultdict
from itertools import pairwise

from calculations.engine.errors import quoted
from calculations.tables import reading_words as says
from calculations.tables.blocks import Line
from calculations.tables.cells import rough_value
from calculations.tables.errors import TableError
from calculations.tables.series import Series
from calculations.tables.sheet import cell_at, letter

# How many times their own spread two labelled groups lie apart. Hysteresis can reach the first, but not the second.
_SUSPECT_GAP = 3
_CERTAIN_GAP = 30


def mixed_series(series: Series) -> list[str]:
    """A warning where the rows look like more than one series, and a refusal where they surely are."""
    block, lines = series.block, series.sorted.readings[:2000]
    for place in range(len(block.columns)):
        heading = block.heading(place)[0]
        cells = list(dict.fromkeys(cell for line in lines if (cell := cell_at(line.cells, place))))
        recur = place != series.column and len(cells) <= len(lines) / 2
        gap = _gap_between_labels(lines[:200], place, series.column) if recur else 0
        if gap > _CERTAIN_GAP and not says.is_condition(heading):
            second = next(line for line in lines if cell_at(line.cells, place) != cell_at(lines[0].cells, place))
            labels = " and with ".join(quoted(cell_at(line.cells, place)) for line in (lines[0], second))
            raise TableError(
                f"the rows with {labels} are different quantities. Keep one of them, or give each its own column.",
                row=block.position(second, series.column)[0] + 1,
            )
        groups = recur and (all(map(says.starts_series, cells)) or gap > _SUSPECT_GAP)
        if place != series.column and len(cells) > 1 and (says.is_condition(heading) or groups):
            return [f"The rows with {quoted(cells[0])} and with {quoted(cells[1])} were read as one series."]
        counted = [cell_at(line.cells, place) for line in lines]
        if place != series.column and counted[:2] == ["1", "2"] and counted.count("1") > 1:
            return [
                f"The count in {quoted(heading or letter(place))} starts again, but all rows were read as one series."
            ]
    gaps = [index for index, (a, b) in enumerate(pairwise(lines), 1) if b.place > a.place + 1]
    if gaps == [len(lines) - 1] and len(lines) > 3 and not block.anchors:
        return [
            f"The last value, {lines[-1].cells[series.column]}, stands apart. It was kept; remove it if it is a mean."
        ]
    if gaps and 1 < gaps[0] < len(lines) - 1:
        values = [rough_value(line.cells[series.column]) for line in lines[: [*gaps, len(lines)][1]]]
        before, after = values[: gaps[0]], values[gaps[0] :]
        if (
            len(after) > 1
            and abs(before[0] - after[0]) > 10 * (max(before) - min(before) + max(after) - min(after)) > 0
        ):
            return [f"The readings jump after a gap, to {after[0]:.15g}, but were read as one series."]
    return []


def _gap_between_labels(lines: list[Line], place: int, column: int) -> float:
    """How far apart the readings of recurring labels, such as “Bath” and “Room”, lie, in units of their spread."""
    groups = defaultdict(list)
    for line in lines:
        groups[cell_at(line.cells, place)].append(rough_value(line.cells[column]))
    spans = sorted((min(values), max(values)) for values in groups.values() if len(values) > 1)
    gaps = [(above[0] - below[1], above[1] - above[0] + below[1] - below[0]) for below, above in pairwise(spans)]
    return max((gap / spread for gap, spread in gaps if spread), default=0)
