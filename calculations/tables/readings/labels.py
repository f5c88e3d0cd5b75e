"""Summaries and other named numbers among readings, known by the text beside them."""

from collections import Counter
from typing import NamedTuple

from calculations.engine import quoted
from calculations.tables.io.cells import MOMENT, NUMBER, TEXT, VALUE
from calculations.tables.readings import words as says
from calculations.tables.readings.blocks import Block, Line


class Reason(NamedTuple):
    """Why a line is left out."""

    code: str
    text: str


def summary(cell: str) -> Reason:
    return Reason("summary", f"a summary: {quoted(cell)}")


class Labels:
    """What the text beside a number says about it."""

    def __init__(self, block: Block, column: int) -> None:
        self.block, self.column = block, column
        lines = [line for line in block.lines if line.kinds[column] in VALUE]
        self.count = len(lines)
        self.texts: Counter[tuple[int, str]] = Counter()
        for place, kinds in enumerate(block.columns):
            if TEXT in kinds:
                self.texts.update([(place, line.cells[place]) for line in lines if line.kinds[place] == TEXT])
        # A balance's N says net, and is not the number of readings.
        for place in {place for place, _ in self.texts}:
            flags = {key: count for key, count in self.texts.items() if key[0] == place}
            if sum(flags.values()) > 1 and all(says.weight_of(flag) for _, flag in flags):
                self.texts.update(dict.fromkeys(flags, self.count))
        # Text that is on most lines is a unit or the instrument's mode, not a label.
        self.places = sorted({place for (place, _), count in self.texts.items() if count <= max(self.count / 2, 1)})
        self.last_unlabelled = {
            place: next((line.place for line in reversed(lines) if line.kinds[place] != TEXT), -1)
            for place in self.places
        }
        self.stems: Counter[tuple[int, str]] = Counter()
        for (place, text), count in self.texts.most_common(2000):
            self.stems[place, says.stem(text)] += count
        # The lines that hold readings beyond doubt: those with a counter, a time or another number.
        self.cores = {
            place: block.span(place, NUMBER + MOMENT)
            for place, kinds in enumerate(block.columns)
            if place != column and (place in block.anchors or (place < column and kinds.count(NUMBER) > 1))
        }

    def reason(self, index: int, line: Line) -> Reason | None:
        for place in self.places:
            if line.kinds[place] == TEXT:
                return self.statistic(line) or self._stray(index, line)
        return None

    def statistic(self, line: Line) -> Reason | None:
        for place in _texts(line):
            label = line.cells[place]
            if self.texts[place, label] > max(self.count / 2, 1) or place == self.column:
                continue
            if says.is_statistic(label) and self._belongs_to_reading(line, place):
                return summary(label)
        return None

    def _belongs_to_reading(self, line: Line, place: int) -> bool:
        """A summary may also stand in a little table of its own, to the side of the readings."""
        kinds, label = line.kinds, line.cells[place]
        anchored = self.block.is_anchored(line, self.column)
        if place < self.column:
            gap = any(not column.strip() for column in self.block.columns[place : self.column])
            if kinds[place + 1] == NUMBER and place + 1 != self.column and gap:
                return False
        elif kinds[place + 1 :].lstrip()[:1] == NUMBER or (anchored and not self.block.columns[place - 1].strip()):
            return False
        if anchored:
            return says.is_plainly_statistic(label) and line.place >= self.block.lines[-min(6, self.count)].place
        return self.stems[place, says.stem(label)] <= max(self.count / 2, 1)

    def _stray(self, index: int, line: Line) -> Reason | None:
        """A named number above or below the readings, such as the temperature or the serial number."""
        for place in _texts(line):
            label = line.cells[place]
            if place in self.cores:
                stray = index not in self.cores[place] and not self.block.is_anchored(line, self.column)
            elif (
                place < self.column and self.texts[place, label] == 1 and not self.block.is_anchored(line, self.column)
            ):
                usual = max((count for (where, _), count in self.stems.items() if where == place), default=0)
                odd = self.stems[place, says.stem(label)] == 1 and not says.is_reading(label)
                unlabelled = self.count - sum(count for (where, _), count in self.stems.items() if where == place)
                # A label on the first of several rows may name them all; one below them all names something else.
                named = unlabelled > 1 and (says.is_circumstance(label) or line.place > self.last_unlabelled[place])
                stray = (odd and (usual > 1 or named)) or (usual > 2 and label in ("x", "X"))  # x̄ below x1, x2
            else:
                continue
            if stray:
                return Reason("labelled", f"not a reading: it is labelled {quoted(label)}")
        return None


def _texts(line: Line) -> list[int]:
    return [place for place, kind in enumerate(line.kinds) if kind == TEXT]
