"""A stated column as printed ones: its figure, and beside that its U, its k and its limits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from django.utils.translation import gettext as _

from calculations.calibration import StatedResult, conformance_percent, worst_verdict
from calculations.engine import Notation
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import (
    Conformity,
    Content,
    Entry,
    Limits,
    StatedColumn,
    StatedTable,
    prints_U_95,
)
from uncertainty_app.certificates.printing.layout import PrintedCell, PrintedColumn, aligned
from uncertainty_app.certificates.printing.prefixes import notations_of, resolution_of
from uncertainty_app.common.templatetags.plateau import symbol
from uncertainty_app.presentation.limits import RAISED, RAISED_BY_METHOD
from uncertainty_app.presentation.numbers import NOTHING, figure, unit_text, with_unit

OUT_OF_SCOPE, NO_ZONE = "*", "‡"
_SERIES_MAY_CLAIM = 24.0


@dataclass(frozen=True)
class Figures:
    """One column's entries in the rows of one stage, each with its notation."""

    column: StatedColumn
    entries: Sequence[Entry]
    notations: Sequence[Notation]
    is_list: bool = False  # of unlike quantities, which each keep their unit

    @property
    def has_results(self) -> bool:
        return any(entry.stated for entry in self.entries)

    @property
    def is_assessed(self) -> bool:
        return any(entry.stated or entry.verdict for entry in self.entries)

    def value_column(self) -> PrintedColumn:
        heading, sign = self.column.heading, self.column.symbol and symbol(self.column.symbol)
        if all(len(entry.values) <= 1 and not entry.text for entry in self.entries):
            printed = self._amounts(heading, sign, [next(iter(self._numbers(row)), None) for row in self._rows])
        else:
            unit = self._common_unit([bool(entry.values) for entry in self.entries])
            if any(entry.text for entry in self.entries):
                unit = None
            cells = [PrintedCell(self.in_words(row, has_unit=unit is None)) for row in self._rows]
            printed = PrintedColumn(heading, cells, sign, unit or "")
            if any(len(entry.values) > 1 for entry in self.entries):
                printed = replace(printed, claim=_SERIES_MAY_CLAIM)
        failed = [entry.verdict in ("fail", "conditional_fail") for entry in self.entries]
        cells = [
            replace(cell, emphasis="fail") if bad else cell for cell, bad in zip(printed.cells, failed, strict=True)
        ]
        return replace(printed, cells=cells)

    def in_words(self, row: int, *, has_unit: bool = True) -> str:
        numbers = "; ".join(map(figure, self._numbers(row)))
        if numbers and has_unit:
            return with_unit(numbers, self.notations[row])
        return numbers or self.entries[row].text or NOTHING

    def uncertainty_columns(self) -> list[PrintedColumn]:
        results = [entry.stated for entry in self.entries]
        columns = self._of_results(_("Expanded uncertainty"), symbol("U"), lambda one: one.symmetric and one.U)
        columns += self._of_results(_("Coverage interval from"), "", lambda one: not one.symmetric and one.low)
        columns += self._of_results(_("Coverage interval to"), "", lambda one: not one.symmetric and one.high)
        factors = [one.k if one and one.symmetric else None for one in results]
        if len(set(filter(None, factors))) > 1:
            columns.append(PrintedColumn(_("Coverage factor"), aligned(factors), symbol("k")))
        at_95 = with_unit("95", "%")
        columns += self._of_results(
            _("Expanded uncertainty"), symbol("U_95"), lambda one: prints_U_95(one) and one.U_95
        )
        columns += self._of_results(_("Coverage interval from"), at_95, lambda one: prints_U_95(one) and one.low_95)
        columns += self._of_results(_("Coverage interval to"), at_95, lambda one: prints_U_95(one) and one.high_95)
        degrees = [sentences.printed_dof(one) if one and one.symmetric else None for one in results]
        if len(set(filter(None, degrees))) > 1:
            columns.append(PrintedColumn(_("Degrees of freedom"), aligned(degrees), symbol("ν_eff")))
        return columns

    def conformity_columns(self, content: Content) -> list[PrintedColumn]:
        judged = [entry.stated.conformity if entry.stated else None for entry in self.entries]
        names = (_("Tolerance limits"), _("Lower tolerance limit"), _("Upper tolerance limit"))
        columns = self._limit_columns([entry.limits for entry in self.entries], names)
        if content.rule.kind != "simple":
            names = (_("Acceptance limits"), _("Lower acceptance limit"), _("Upper acceptance limit"))
            columns += self._limit_columns([one.acceptance if one else None for one in judged], names)
        ratios = [one.tur if one else None for one in judged]
        if content.prints_tur and any(ratios):
            columns.append(PrintedColumn(_("Uncertainty ratio"), aligned(ratios), "TUR"))
        chances = [_chance(one) for one in judged]
        if content.prints_probability and any(chances):
            columns.append(PrintedColumn(_("Probability of conformance"), aligned(chances), symbol("p_c"), "%"))
        return columns

    @property
    def _rows(self) -> range:
        return range(len(self.entries))

    def _numbers(self, row: int) -> list[str]:
        entry, notation = self.entries[row], self.notations[row]
        if not entry.values:
            return []
        if not notation.shift:
            return list(entry.values)
        return [notation.number(value, resolution_of(entry, is_exact=self.column.is_key)) for value in entry.values]

    def _common_unit(self, is_filled: Sequence[object]) -> str | None:
        units = {unit_text(notation) for notation, filled in zip(self.notations, is_filled, strict=True) if filled}
        return None if len(units) > 1 or self.is_list else "".join(units)

    def _amounts(self, name: str, sign: str, numbers: Sequence[str | None], marks: Sequence[str] = ()) -> PrintedColumn:
        """The unit stands in the heading where the rows share it, and otherwise after each number."""
        marks = list(marks or [""] * len(numbers))
        unit = self._common_unit(numbers)
        if unit is None:
            marks = [with_unit("", own) + mark for own, mark in zip(self.notations, marks, strict=True)]
        marks = [mark if number else "" for number, mark in zip(numbers, marks, strict=True)]
        return PrintedColumn(name, aligned(numbers, marks), sign, unit or "")

    def _of_results(self, name: str, sign: str, of: Callable[[StatedResult], str | bool | None]) -> list[PrintedColumn]:
        numbers: list[str | None] = []
        for entry, notation in zip(self.entries, self.notations, strict=True):
            value = entry.stated and of(entry.stated)
            numbers.append(notation.number(str(value), resolution_of(entry)) if value else None)
        return [self._amounts(name, sign, numbers, [*map(raised_mark, self.entries)])] if any(numbers) else []

    def _limit_columns(self, limits: Sequence[Limits | None], names: tuple[str, str, str]) -> list[PrintedColumn]:
        lower = [_limit(pair.lower if pair else None, own) for pair, own in zip(limits, self.notations, strict=True)]
        upper = [_limit(pair.upper if pair else None, own) for pair, own in zip(limits, self.notations, strict=True)]
        short = [_one_limit(*ends) for ends in zip(lower, upper, strict=True)]
        if any(limits) and all(text for text, pair in zip(short, limits, strict=True) if pair):
            return [self._amounts(names[0], "", short)]
        return [self._amounts(name, "", ends) for name, ends in ((names[1], lower), (names[2], upper)) if any(ends)]


def entry_in_words(column: StatedColumn, entry: Entry) -> str:
    """With its unit, and a result with its uncertainty."""
    notations = notations_of([[entry]], is_exact=column.is_key)
    if entry.stated:
        return sentences.with_uncertainty(entry.stated, notations[0])
    return Figures(column, [entry], notations).in_words(0)


def listed_in_words(table: StatedTable) -> list[tuple[str, str]]:
    return [(column.heading, entry_in_words(column, entry)) for column, entry in table.listed()]


def verdict_column(judged: Sequence[Figures]) -> list[PrintedColumn]:
    """The worst of each row."""
    cells = []
    for entries in zip(*(figures.entries for figures in judged), strict=True):
        verdict = worst_verdict(entry.verdict for entry in entries)
        mark = NO_ZONE if any(map(lacks_zone, entries)) else ""
        cells.append(
            PrintedCell(sentences.verdict_name(verdict) + mark, emphasis=verdict) if verdict else PrintedCell(NOTHING)
        )
    return [PrintedColumn(_("Verdict"), cells)] if any(cell.emphasis for cell in cells) else []


def raised_mark(entry: Entry) -> str:
    if not (entry.stated and entry.stated.raised_to_cmc):
        return ""
    return RAISED_BY_METHOD if entry.is_raised_by_method else RAISED


def lacks_zone(entry: Entry) -> bool:
    return bool(entry.stated and entry.stated.conformity and entry.stated.conformity.acceptance is None)


def _limit(limit: str | None, notation: Notation) -> str | None:
    """In mV, the zeros that ended a limit in µV would only lengthen it."""
    if limit and notation.shift > 0:
        return f"{Decimal(notation.number(limit)).normalize():f}"
    return limit and notation.number(limit)


def _one_limit(lower: str | None, upper: str | None) -> str | None:
    if lower and upper:
        return f"±{upper}" if Decimal(lower) == -Decimal(upper) else None
    return (upper and f"≤\N{NO-BREAK SPACE}{upper}") or (lower and f"≥\N{NO-BREAK SPACE}{lower}")


def _chance(conformity: Conformity | None) -> str | None:
    if conformity is None or conformity.probability is None:
        return None
    return conformance_percent(conformity.probability)
