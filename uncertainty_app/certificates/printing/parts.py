"""Columns that stay together, and how a table that is too wide for the page is split."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

from uncertainty_app.certificates.content import Content
from uncertainty_app.certificates.printing.columns import Figures, verdict_column
from uncertainty_app.certificates.printing.layout import PrintedColumn, fits

SIDE_BY_SIDE = ("reference", "indication", "value", "error", "correction")


@dataclass(frozen=True)
class Part:
    """The verdict is that of `judged`. It stands straight after their limits, and before the last `after` columns."""

    columns: list[PrintedColumn] = field(default_factory=list)
    judged: list[Figures] = field(default_factory=list)
    after: int = 0

    def __add__(self, other: "Part") -> "Part":
        after = other.after if other.judged else self.after + len(other.columns)
        return Part(self.columns + other.columns, self.judged + other.judged, after)

    @property
    def printed(self) -> list[PrintedColumn]:
        place = len(self.columns) - self.after
        return self.columns[:place] + verdict_column(self.judged) + self.columns[place:]

    @property
    def fits(self) -> bool:
        return fits(self.printed)


@dataclass(frozen=True)
class Group:
    """A figure with its uncertainty and limits. Neighbouring results that have the same ones share those columns."""

    figures: list[Figures]
    uncertainty: list[PrintedColumn]
    limits: list[PrintedColumn]

    @property
    def judged(self) -> list[Figures]:
        return [one for one in self.figures if any(entry.verdict for entry in one.entries)]

    @property
    def is_main(self) -> bool:
        return any(one.column.role in SIDE_BY_SIDE for one in self.figures)

    @property
    def is_reference(self) -> bool:
        return self.figures[0].column.role == "reference"

    @property
    def is_assessed(self) -> bool:
        return any(one.is_assessed for one in self.figures)

    @property
    def stated(self) -> Part:
        return Part([*(one.value_column() for one in self.figures), *self.uncertainty])

    @property
    def conformity(self) -> Part:
        return Part(self.limits, self.judged)

    def shares_with(self, following: "Group") -> bool:
        has_same_limits = not self.limits or self.limits == following.limits
        return bool(self.uncertainty) and self.uncertainty == following.uncertainty and has_same_limits


def groups_of(figures: Sequence[Figures], content: Content) -> list[Group]:
    groups: list[Group] = []
    for one in figures:
        group = Group([one], one.uncertainty_columns(), one.conformity_columns(content))
        if groups and groups[-1].shares_with(group):
            group = Group([*groups.pop().figures, one], group.uncertainty, group.limits)
        groups.append(group)
    return groups


def from_the_reference(groups: Sequence[Group]) -> list[Group]:
    """The reference value says which point a row is, so what stood before it goes to the end."""
    place = next((place for place, group in enumerate(groups) if group.is_reference), 0)
    return [*groups[place:], *groups[:place]]


def joined(groups: Sequence[Group]) -> Part:
    return sum((group.stated + group.conformity for group in groups), Part())


def split(start: Part, groups: Sequence[Group], *, is_placed: bool) -> list[Part]:
    """The main result comes first, then the other results, then the figures that only support them.

    Unless `start` places each row, as a meter's range does not, every table repeats the reference value.
    """
    main = [group for group in groups if group.is_main]
    alike = groupby(groups, lambda group: (group.is_main, group.is_assessed))
    runs = [list(run) for (is_main, _is_assessed), run in alike if not is_main]
    supporting = [run for run in runs if not run[0].is_assessed]
    again = start
    if not is_placed and main and main[0].is_reference:
        again += Part([main[0].figures[0].value_column()])
    tables = _Tables(start, again)
    for run in filter(None, [main, *(run for run in runs if run[0].is_assessed)]):
        tables.add(run)
    if not tables.take_in(supporting):
        tables.begin_another()
        for run in supporting:
            tables.add(run)
    return tables.parts


class _Tables:
    def __init__(self, start: Part, again: Part) -> None:
        self.start, self.again = start, again
        self.parts = [start]

    @property
    def _is_fresh(self) -> bool:
        return self.parts[-1] is self.start or self.parts[-1] is self.again

    def begin_another(self) -> None:
        if not self._is_fresh:
            self.parts.append(self.again)

    def add(self, run: Sequence[Group]) -> None:
        if not (self.parts[-1] + joined(run)).fits:
            self.begin_another()
        for group in run:
            whole = joined([group])
            if not group.is_main and (self.again + whole).fits:
                self._append(whole, self.again)
            else:
                self._append(group.stated, self.again)
                self._append(group.conformity, self.again + Part([one.value_column() for one in group.judged]))

    def _append(self, part: Part, opening: Part) -> None:
        """`opening` begins the next table, if the part needs one."""
        if self._is_fresh or not (part.columns or part.judged) or (self.parts[-1] + part).fits:
            self.parts[-1] += part
        else:
            self.parts.append(opening + part)

    def take_in(self, runs: Sequence[Sequence[Group]]) -> bool:
        """Puts each run where there is room, but only if there is room for all, so that a table is saved."""
        parts = list(self.parts)
        for run in map(joined, reversed(runs)):  # what follows from the results goes nearest to them
            place = next((place for place, part in enumerate(parts) if (part + run).fits), None)
            if place is None:
                return False
            parts[place] += run
        self.parts = parts
        return True
