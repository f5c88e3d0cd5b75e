"""The tables of numbers on a sheet, each with the headings above it."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, pairwise
from typing import NamedTuple

from calculations.tables.io.cells import (
    BLANK,
    MISSING,
    MOMENT,
    NUMBER,
    TEXT,
    VALUE,
    kind_of,
    kinds_of_text,
    rough_value,
)
from calculations.tables.io.sheet import Sheet, cell_at, fold
from calculations.tables.io.unit_names import is_unit, plain_unit, split_heading
from calculations.tables.readings import words as says

DECIMAL = re.compile(r"\d[.,°]\d")
_MOST_ROWS_AS_SERIES = 50


class Line(NamedTuple):
    """A row, or a column of a block that is read sideways."""

    place: int
    cells: list[str]
    kinds: str

    @property
    def values(self) -> int:
        return sum(map(self.kinds.count, VALUE))

    @property
    def numbers(self) -> list[str]:
        return [cell for cell, kind in zip(self.cells, self.kinds, strict=False) if kind == NUMBER]

    @property
    def label(self) -> str:
        """The text that the line begins with, if it does."""
        first = len(self.kinds) - len(self.kinds.lstrip())
        return self.cells[first] if self.kinds[first : first + 1] == TEXT else ""


@dataclass
class Block:
    sheet: Sheet
    above: list[Line]
    lines: list[Line] = field(default_factory=list)
    rows: list[int] | None = None  # when read sideways: the sheet's row for each cell of a line
    _samples: dict[int, list[float]] = field(default_factory=dict, init=False)

    def position(self, line: Line, column: int) -> tuple[int, int]:
        return (line.place, column) if self.rows is None else (self.rows[column], line.place)

    @cached_property
    def columns(self) -> list[str]:
        """The kinds of each column's cells, from top to bottom."""
        width, kinds = len(self.lines[0].kinds), "".join([line.kinds for line in self.lines])
        return [kinds[column::width] for column in range(width)]

    def span(self, column: int, kinds: str = VALUE) -> range:
        """The lines from the column's first cell of these kinds to its last."""
        found = self.columns[column]
        starts = [found.find(kind) for kind in kinds if kind in found]
        return range(min(starts), max(map(found.rfind, kinds)) + 1) if starts else range(0)

    def heading(self, column: int) -> tuple[str, str]:
        """The column's heading and its unit, which may stand in a row of its own."""
        lines = self.above + self.lines[: self.span(column, VALUE + MOMENT).start]
        if self.sheet.separator == " " and self.rows is None:
            lines = [line for line in lines if len(line.cells) == self.width]
        unit = ""
        for nearness, line in enumerate(reversed(lines[-3:])):
            text = cell_at(line.cells, column)
            names_a_number = line.kinds[column + 1 : column + 2] == NUMBER
            if not text or names_a_number or line.kinds[column] == MISSING:
                continue
            if not nearness and is_unit(text) and self._is_row_of_units(line, lines):
                unit = plain_unit(text)
                continue
            return text, unit or split_heading(text)[1]
        return "", unit

    def _is_row_of_units(self, line: Line, lines: list[Line]) -> bool:
        units = [cell for cell in line.cells if is_unit(cell)]
        if len(lines) == 1:
            return all(len(cell) > 1 for cell in units)  # a lone letter is a name: A, B, l, t
        return any(len(cell) > 1 for cell in units) or lines[-2].kinds.count(TEXT) >= max(line.kinds.count(TEXT), 2)

    @cached_property
    def width(self) -> int:
        lines = list(islice((line for line in reversed(self.lines) if line.values), 1000))
        return Counter(len(line.cells) for line in lines or self.lines).most_common(1)[0][0]

    def sample(self, column: int) -> list[float]:
        if column not in self._samples:
            lines = self.lines[self.span(column).start :][:200]
            self._samples[column] = [rough_value(line.cells[column]) for line in lines if line.kinds[column] == NUMBER]
        return self._samples[column]

    def counts_up(self, column: int) -> bool:
        """Whether the column is a counter or a clock, to judge by its numbers."""
        values = self.sample(column)
        steps = {round(b - a, 9) for a, b in pairwise(values)}
        if steps == {1}:
            return values[0] in (0, 1) or (len(values) > 4 and values[0].is_integer())
        if not steps or min(steps) <= 0 or len(values) < 3:
            return False
        unix_time = not column and len(values) > 4 and 1.2e9 < values[0] < 2.2e9 and not self.heading(column)[0]
        return unix_time or (len(steps) == 1 and (values[0] == 0 or values[0] > 1e9))

    @cached_property
    def anchors(self) -> list[int]:
        """The counters and time stamps, which mark the lines that are readings."""
        return [
            column
            for column, kinds in enumerate(self.columns)
            if kinds.count(MOMENT) > max(kinds.count(NUMBER), 1)
            or (kinds.count(NUMBER) > 1 and (self.counts_up(column) or self._is_headed_counter(column)))
        ]

    def is_anchored(self, line: Line, column: int) -> bool:
        return any(line.kinds[anchor] in NUMBER + MOMENT for anchor in self.anchors if anchor != column)

    def _is_headed_counter(self, column: int) -> bool:
        heading, unit = self.heading(column)
        values = self.sample(column)
        if says.is_counter(heading) and not unit:
            rises = sum(b > a for a, b in pairwise(values)) >= len(values) / 2
            return (
                all(value.is_integer() for value in values) and rises and (values[0] <= 1 or values == sorted(values))
            )
        seconds = unit in ("", "s", "ms", "min", "h") and (unit or says.words(heading) != "t")
        # Times that are measured lie close together, and may rise by chance.
        elapses = all(b > a for a, b in pairwise(values)) and (
            values[-1] >= 2 * values[0] or values[0] > 1e4 or len(values) > 7
        )
        return bool(says.is_time(heading) and seconds and elapses)

    @property
    def lists_settings(self) -> bool:
        """Like an instrument's preamble: each line has a name of its own, and the numbers have no heading."""
        lines = list(islice((line for line in self.lines if line.values), 1000))
        if self.rows is not None or not all(line.label and not says.is_reading(line.label) for line in lines):
            return False
        if len({says.stem(line.label) for line in lines}) <= len(lines) / 2:
            return False
        if 2 * sum(says.is_circumstance(line.label) for line in lines) > len(lines):
            return True
        headed = [column for column in range(len(self.columns)) if self.span(column) and self.heading(column)[0]]
        # “Buffer, main” above “Size, 1000” is one more setting, not a row of headings.
        return not any(says.is_reading(self.heading(column)[0]) or _alike(self.sample(column)) for column in headed)

    @cached_property
    def may_be_preamble(self) -> bool:
        """Named numbers of unlike sizes, most of them whole, as instruments write above their table."""
        lines = list(islice((line for line in self.lines if line.values), 1000))
        cells = [cell for line in lines for cell in line.numbers]
        sizes = [abs(rough_value(cell)) for cell in cells]
        if self.rows is None:
            named = len({says.stem(line.label) for line in lines if line.label}) > len(lines) / 2
        else:
            named = 2 * len(lines) < len(self.lines)
        whole = sum(not DECIMAL.search(cell) for cell in cells)
        return named and 2 * whole > len(cells) and max(sizes) >= 2 * min(sizes)

    def sideways(self) -> "Block":
        lines = [*self.above[-1:], *self.lines]
        turned = (
            Line(column, [cell_at(line.cells, column) for line in lines], "".join(line.kinds[column] for line in lines))
            for column in range(len(lines[0].kinds))
            if column not in self.anchors
        )
        return Block(self.sheet, [], [line for line in turned if line.kinds.strip()], [line.place for line in lines])


def _alike(values: list[float]) -> bool:
    return len(values) > 1 and (max(values) < 2 * min(values) or not all(value.is_integer() for value in values))


def find_blocks(sheet: Sheet) -> list[Block]:
    """Every block, in each direction in which it could hold a series of readings."""
    width = max(map(len, sheet.rows), default=0)
    blocks: list[Block] = []
    waiting: list[Line] = []
    for place, cells in enumerate(sheet.rows):
        if not any(cells):
            continue
        kinds = "".join(map(kind_of, cells)) if sheet.name else kinds_of_text(cells)
        line = Line(place, cells, kinds.ljust(width))
        if NUMBER not in kinds and not line.values:
            waiting.append(line)
            continue
        if not blocks or (waiting and _starts_block(blocks[-1], waiting, line)):
            blocks.append(Block(sheet, waiting))
        else:
            blocks[-1].lines.extend(waiting)
        blocks[-1].lines.append(line)
        waiting = []
    if blocks:
        blocks[-1].lines.extend(waiting)
    return [turned for block in blocks for turned in _directions(block)]


def _starts_block(block: Block, texts: list[Line], following: Line) -> bool:
    """Whether lines of text head a new table, or are events in the middle of one."""
    if len(texts) == 1 and block.above and list(map(fold, texts[0].cells)) == list(map(fold, block.above[-1].cells)):
        return following.cells[0] == block.lines[0].cells[0] == "1"  # repeated on each page, unless the count restarts
    if block.above and texts[-1].cells == block.above[-1].cells and _count_goes_on(block.lines[-1], following):
        return False
    if not following.label and all(line.label for line in block.lines[-50:] if line.values):
        return True
    after_gap = texts[0].place > block.lines[-1].place + 1
    for line in texts:
        over_values = sum(a == TEXT and b in VALUE + MOMENT for a, b in zip(line.kinds, following.kinds, strict=True))
        has_digits = any(character.isdigit() for character in line.label)
        if MOMENT in line.kinds or (has_digits and not says.starts_series(line.label) and over_values < 2):
            continue
        if over_values > 1 or says.starts_series(line.label):
            return True
        if over_values and (after_gap or says.is_statistic(line.label)):
            return True
    return False


def _count_goes_on(last: Line, following: Line) -> bool:
    return last.cells[0].isdecimal() and following.cells[0] == str(int(last.cells[0][:9]) + 1)


def _directions(block: Block) -> list[Block]:
    lines = list(islice((line for line in block.lines if line.values), _MOST_ROWS_AS_SERIES + 1))
    if len(lines) == 1 and not block.above and sum(bool(DECIMAL.search(cell)) for cell in lines[0].cells) > 1:
        return [block.sideways()] if MOMENT not in lines[0].kinds else [block]
    if len(lines) > _MOST_ROWS_AS_SERIES or max(line.values for line in lines) < 2:
        return [_with_numeric_headings(block)]
    if (
        len(lines) == 2
        and lines[0].numbers[:3] == ["1", "2", "3"]
        and (lines[1].label or DECIMAL.search(lines[1].cells[0]))
    ):
        return [block.sideways()]
    wide = [line for line in lines if line.values > 2] or lines
    headings = [block.heading(column)[0] for column, kind in enumerate(wide[-1].kinds) if kind in VALUE]
    stems = Counter(says.stem(heading) for heading in headings if heading)
    numbered = max(stems.values(), default=0) > 1
    if len(stems) > 1 and not numbered:
        return [block]
    series = [line for line in wide if not (line.label and says.is_statistic(line.label))] or wide
    if len(series) == 1 and all(line.label or line is series[0] for line in lines):
        return [block.sideways()]
    if series[-1].values < 3 and not numbered:
        return [_with_numeric_headings(block)]
    turned = block.sideways()
    named_rows = len({says.stem(line.label) for line in series if line.label}) == len(series)
    if not block.anchors and not stems and (named_rows or (turned.anchors and len(series) == 2)):
        return [turned]
    if block.anchors and series[-1].values - len(block.anchors) < 2:
        return [_with_numeric_headings(block)]
    block = _with_numeric_headings(block)
    return [block, block.sideways()]


def _with_numeric_headings(block: Block) -> Block:
    """Headings may be numbers: “No, 1, 2, 3”, or nominal values such as “10 mm” above bare readings."""
    first, rest = block.lines[0], [line for line in block.lines[1:30] if line.values]
    if len(rest) < 2 or (block.above and block.above[-1].kinds.count(TEXT) > 1):
        return block
    cells = first.numbers
    below = [cell for line in rest for cell in line.numbers]
    whole = bool(cells) and not any("." in cell or "," in cell for cell in cells)
    finer_below = all(("." in cell or "," in cell) and cell[-1].isdigit() for cell in below)
    named = (says.is_counter(first.label) or says.is_time(first.label)) and not rest[0].label
    with_units = whole and all(not cell[-1].isdigit() for cell in cells)
    if named or (whole and finer_below and (with_units or len(cells) > 2)):
        heading = Line(first.place, first.cells, "".join(BLANK if kind == BLANK else TEXT for kind in first.kinds))
        return Block(block.sheet, [*block.above, heading], block.lines[1:])
    return block
