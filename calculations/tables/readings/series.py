"""The series of numbers on a sheet, and which of them the user means."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from calculations.engine import not_a_number, quoted
from calculations.tables.errors import TableError, TableQuestion
from calculations.tables.io.cells import BLANK, MOMENT, NUMBER, OVERLOAD, TEXT, VALUE, split_cell
from calculations.tables.io.sheet import Sheet, cell_at, fold, letter
from calculations.tables.io.unit_names import split_heading
from calculations.tables.readings import words as says
from calculations.tables.readings.blocks import DECIMAL, Block, find_blocks
from calculations.tables.readings.rows import SortedLines, sort_lines

ALL = "all"
_MOST_SERIES = 2000


@dataclass(eq=False)
class Series:
    block: Block
    column: int
    key: str = ""  # the answer that chooses it

    @cached_property
    def heading(self) -> str:
        return " ".join(self.block.heading(self.column)[0].split())

    @property
    def place(self) -> str:
        return letter(self.column) if self.block.rows is None else f"row {self.block.rows[self.column] + 1}"

    @cached_property
    def sorted(self) -> SortedLines:
        return sort_lines(self.block, self.column)

    @cached_property
    def size(self) -> int:
        values = sum(map(self.block.columns[self.column].count, VALUE))
        if not values:
            return len(self.block.lines)  # all spoiled: choosing it says how
        if values > 200:
            return values
        return len(self.sorted.readings) + sum(row.code == "overload" for row in self.sorted.skipped)

    @property
    def is_alike(self) -> bool:
        values = self.block.sample(self.column)
        return not values or max(values) - min(values) <= 2 * min(map(abs, values)) or min(values) <= 0

    @cached_property
    def beside_readings(self) -> str:
        """What the series is, if it only accompanies readings."""
        heading = self.heading
        values = self.block.sample(self.column)
        if says.is_reading(heading):
            numbers_them = len(values) > 2 and values == list(range(1, len(values) + 1)) and self._has_decimals_beside
            return "a counter" if numbers_them else ""
        if self.column in self.block.anchors:
            return "a counter or a time"
        if self.column == 0 and not heading and len(values) > 3 and self.only_rises and self._has_units_beside:
            return "a counter or a time"
        if says.is_counter(heading) and self.size == 1:
            return "a counter"
        if says.is_plainly_setting(heading) or (says.is_setting(heading) and len(set(values)) < 3):
            return "a setting"
        if len(set(values)) == 1 and says.is_condition(heading):
            return "a setting"
        if not heading and len(values) > 2 and set(values) == {1} and self._is_whole and self._has_decimals_beside:
            return "a channel"
        return "a summary" if self._is_labelled_as_statistics else ""

    @cached_property
    def only_rises(self) -> bool:
        """Like a clock or a count: bare numbers that rise for longer, or further, than readings do by chance."""
        values = self.block.sample(self.column)
        if len(values) < 3 or not all(b > a for a, b in pairwise(values)) or self._has_units(self.column):
            return False
        steps = [b - a for a, b in pairwise(values)]
        doubles = 0 <= 2 * values[0] <= values[-1]
        return doubles or len(values) > 7 or (len(values) > 4 and max(steps) < 1.5 * min(steps))

    def _has_units(self, column: int) -> bool:
        cells = [line.cells[column] for line in self.block.lines[:200] if line.kinds[column] == NUMBER]
        return len(cells) > 1 and all(split_cell(cell)[1] for cell in cells)

    @property
    def _has_units_beside(self) -> bool:
        return any(map(self._has_units, range(self.column + 1, len(self.block.columns))))

    @property
    def may_hide_readings(self) -> bool:
        """Whether it only rises, while a column of text beside it holds numbers that could not be read."""
        if not self.only_rises or says.is_reading(self.heading):
            return False
        lines = self.sorted.readings[:200]
        with_digits = Counter(
            place
            for line in lines
            for place, kind in enumerate(line.kinds)
            if kind == TEXT and re.search(r"\d[.,]?\d", line.cells[place])
        )
        return 2 * max(with_digits.values(), default=0) > len(lines)

    @property
    def _is_whole(self) -> bool:
        return not any(DECIMAL.search(cell_at(line.cells, self.column)) for line in self.block.lines[:200])

    @property
    def _has_decimals_beside(self) -> bool:
        return any(
            kind == NUMBER and DECIMAL.search(cell)
            for line in self.block.lines[:200]
            for cell, kind in zip(line.cells[self.column + 1 :], line.kinds[self.column + 1 :], strict=False)
        )

    @property
    def _is_labelled_as_statistics(self) -> bool:
        """A little table of the mean and the spread, to the side of the readings."""
        lines = [line for line in self.block.lines[:200] if line.kinds[self.column] == NUMBER] if self.column else []
        labels = {line.cells[self.column - 1] for line in lines if line.kinds[self.column - 1] == TEXT}
        beside_others = sum(NUMBER in kinds for kinds in self.block.columns) > 1
        return beside_others and 2 * sum(map(says.is_statistic, labels)) > max(len(lines), 2)

    def __str__(self) -> str:
        lines = self.sorted.readings if len(self.block.lines) < 200 else []
        lines = lines or [line for line in self.block.lines[:200] if line.kinds[self.column] != BLANK]
        start = " · ".join(line.cells[self.column] for line in lines[:3]) + (" …" if len(lines) > 3 else "")
        name = self.key if self.key == self.heading or not self.heading else f"{self.key}, {self.heading}"
        return f"{name} ({start})"


def find_series(sheet: Sheet) -> list[Series]:
    found = []
    for block in find_blocks(sheet):
        for column, kinds in enumerate(block.columns):
            if NUMBER in kinds or OVERLOAD in kinds or _is_spoiled(block, column):
                found.append(Series(block, column))
        if len(found) > _MOST_SERIES:
            message = f"The sheet has more than {_MOST_SERIES} series of numbers. Copy one into a new file."
            raise TableError(message, code="limit_exceeded", limit=_MOST_SERIES)
    names = Counter(name for series in found for name in {fold(series.heading), fold(series.place)})
    for series in found:
        if fold(series.heading) not in ("", ALL) and names[fold(series.heading)] == 1:
            series.key = series.heading
        elif names[fold(series.place)] == 1:
            series.key = series.place
        else:
            series.key = f"{series.place}{series.block.lines[series.block.span(series.column).start].place + 1}"
    return found


def _is_spoiled(block: Block, column: int) -> bool:
    """A column of readings in which none is a number must be reported, lest the one beside it be read instead."""
    kinds = block.columns[column]
    if MOMENT in kinds and says.is_reading(block.heading(column)[0]):
        return True
    cells = [line.cells[column] for line in block.lines[:50] if line.kinds[column] == TEXT]
    almost_numbers = sum(bool(DECIMAL.search(cell)) and 2 * sum(map(str.isdigit, cell)) >= len(cell) for cell in cells)
    return almost_numbers > max(min(len(kinds), 50) / 2, 1)


def likely_readings(found: list[Series]) -> list[Series]:
    filled = [series for series in found if series.size or says.is_reading(series.heading)]
    likely = [series for series in filled if not series.beside_readings]
    if not likely:
        # Nothing else is there, so 1, 2, 3 are readings after all.
        alone = [series for series in filled if sum(kinds.strip() != "" for kinds in series.block.columns) == 1]
        return [s for s in alone if not (says.is_counter(s.heading) and s.block.counts_up(s.column))]
    # “Deviation” beside “Reading” is worked out from it, but “Mean temperature” beside “Humidity” is measured.
    measured = [series for series in likely if not says.is_plainly_statistic(series.heading)]
    if any(says.is_reading(series.heading) for series in measured):
        likely = measured
    elif longest := max((series.size for series in measured), default=0):
        likely = [series for series in likely if series in measured or not series.size == 1 < longest]
    tables = [series for series in likely if not series.block.lists_settings]
    if any(series.size > 1 for series in tables):
        likely = tables
    last = likely[-1]
    if (says.is_reading(last.heading) or (last.heading and last.size > 1)) and not last.block.may_be_preamble:
        likely = [series for series in likely if says.is_reading(series.heading) or not series.block.may_be_preamble]
    if any(series.size > 2 for series in likely):
        likely = [series for series in likely if series.size > 1 or says.is_reading(series.heading)]
    return likely


def named(found: list[Series], wanted: str) -> list[Series]:
    def blurred(text: str) -> str:
        return re.sub(r"[^\x00-\x7f]", "?", text.casefold().strip())  # in case the code page was another

    for matches in (
        lambda series: series.key == wanted,
        lambda series: series.heading == wanted,
        lambda series: fold(wanted) != "" and fold(wanted) in (fold(series.key), fold(series.heading)),
        lambda series: fold(wanted) != "" and fold(split_heading(series.heading)[0]) == fold(wanted),
        lambda series: series.heading.casefold().startswith(f"{wanted.casefold()} ("),
        lambda series: series.place.casefold() == wanted.casefold(),
        lambda series: blurred(wanted) in (blurred(series.heading), blurred(split_heading(series.heading)[0])),
        lambda series: series.block.rows is None and wanted == str(series.column + 1) and series.size > 0,
    ):
        if chosen := list(filter(matches, found)):
            return chosen
    return []


def choose_series(found: list[Series], wanted: str | None) -> list[Series]:
    """One series, or all that form one block of readings."""
    likely = likely_readings(found)
    upright = [series for series in likely if series.block.rows is None]
    one_block = len(upright) > 1 and len({says.stem(series.heading) for series in upright}) == 1
    if wanted and wanted.casefold() == ALL and one_block:
        return upright
    chosen = named(found, wanted) if wanted else likely
    if len(chosen) == 1 and not wanted and chosen[0].block.lists_settings and not chosen[0].is_alike:
        question = "These numbers look like an instrument's settings, and there are no others. Are they the readings?"
        raise TableQuestion(question, "column", [(chosen[0].key, str(chosen[0]))])
    if len(chosen) == 1 and not wanted and chosen[0].may_hide_readings:
        question = (
            "These numbers only rise, like a time or a count, and the text beside them cannot be read as numbers. "
            "Are they the readings? If not, give the readings a column of their own."
        )
        raise TableQuestion(question, "column", [(chosen[0].key, str(chosen[0]))])
    if len(chosen) == 1:
        return chosen
    if not found:
        raise TableError("There are no readings: no cell holds a number.", code="no_readings")
    if not likely and not chosen:
        raise _only_companions(found)
    if wanted and not chosen:
        question = f"No column of numbers is called {quoted(wanted)}. Which one holds the readings?"
    else:
        question = "There are several series of numbers. Which one holds the readings?"
    choices = [(series.key, str(series)) for series in chosen or likely]
    raise TableQuestion(question, "column", [*choices, (ALL, "all, as one series")] if one_block else choices)


def _only_companions(found: list[Series]) -> TableError:
    block = found[0].block
    for column, kinds in enumerate(block.columns):
        if column != found[0].column and kinds.strip() and (column not in block.anchors or column > found[0].column):
            line = block.lines[len(kinds) - len(kinds.lstrip(BLANK))]
            row = block.position(line, column)[0] + 1
            message = f"there are no readings: {not_a_number(line.cells[column], '')}"
            return TableError(message, code="no_readings", row=row)
    what = found[0].beside_readings or "a summary"
    return TableError(f"There are no readings: the numbers in {quoted(found[0].key)} are {what}.", code="no_readings")
