"""The covariances of a workbook's inputs, and the correlations between its results (JCGM 100 5.2.2 and F.1.2.3)."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

from calculations.engine import Budget, Evaluation
from calculations.tables.export.pn_sheet import FIRST_INPUT_ROW, Formula, FormulaSheet
from calculations.tables.io.sheet import letter

_MOST_CANCELLED = 1e9  # which leaves u six digits


class ResultSheet(NamedTuple):
    """Every result's sheet lists all the inputs, in the same rows."""

    page: FormulaSheet
    result: Evaluation
    u_row: int

    @property
    def cancels(self) -> bool:
        """Whether the covariances cancel so much of the squares that a spreadsheet's 15 digits lose u."""
        squares = sum(line.contribution**2 for line in self.result.contributions)
        return squares > _MOST_CANCELLED * self.result.u**2


def covariance_terms(index: int) -> str:
    """What the correlated inputs add to the variance of this result."""
    column = letter(3 + 3 * index)
    return f"SUM(Correlations!{column}:{column})"


def write_correlations(book: Any, budget: Budget, sheets: Sequence[ResultSheet]) -> int:
    """For each result, three columns: a pair's covariance term and its two contributions. Returns the last row."""
    page = FormulaSheet(book, "Correlations", [14, 14, 14] + [18, 14, 14] * len(sheets))
    headings = ["One", "Other", "Correlation"]
    for sheet in sheets:
        whose = f" in {sheet.result.symbol}" if len(sheets) > 1 else ""
        headings += [f"Covariance term{whose}", f"One's part{whose}", f"Other's part{whose}"]
    page.write(1, headings, "heading")
    places = {quantity.key: place for place, quantity in enumerate(budget.measurement.quantities)}
    row = 1
    for group in budget.resolved.groups:
        for (i, one), (j, other) in combinations(enumerate(group.members), 2):
            if not group.matrix[i, j]:
                continue
            row += 1
            r = float(group.matrix[i, j])
            cells: list[object] = [one.symbol, other.symbol, r]
            for sheet in sheets:
                first, second = (_contribution(sheet, places[member.key]) for member in (one, other))
                product = f"2*C{row}*{letter(len(cells) + 1)}{row}*{letter(len(cells) + 2)}{row}"
                cells += [Formula(product, 2 * r * first.value * second.value), first, second]
            page.write(row, cells)
    return row


def _contribution(sheet: ResultSheet, place: int) -> Formula:
    return Formula(f"{sheet.page.prefix}J{FIRST_INPUT_ROW + place}", sheet.result.contributions[place].contribution)


def write_results(page: FormulaSheet, sheets: Sequence[ResultSheet], last_pair_row: int) -> None:
    """`last_pair_row` is that of the sheet of correlations, or 0 without one."""
    page.write(1, ["The results and their correlations"], "title")
    page.write(3, ["Name", "Found", "u found", "In", *(f"r with {each.result.symbol}" for each in sheets)], "heading")
    for index, sheet in enumerate(sheets):
        result, row = sheet.result, 4 + index
        estimate = Formula(f"{sheet.page.prefix}C{sheet.u_row + 2}", result.estimate, "General")
        cells: list[object] = [result.symbol, estimate, Formula(f"{sheet.page.prefix}J{sheet.u_row}", result.u)]
        cells.append(result.unit)
        for other_index, other in enumerate(sheets):
            r = 1.0 if other is sheet else result.correlations[other.result.symbol]
            covariance = _covariance(sheets, index, other_index, last_pair_row)
            formula = f"({covariance})/(C{row}*C{4 + other_index})"
            if sheet.cancels or other.cancels:
                formula = f"{r}"
            cells.append(None if r is None else Formula(formula, r, "0.0000"))
        page.write(row, cells)


def _covariance(sheets: Sequence[ResultSheet], one: int, other: int, last_pair_row: int) -> str:
    last_input_row = FIRST_INPUT_ROW + len(sheets[one].result.contributions) - 1
    columns = (f"{sheets[index].page.prefix}J{FIRST_INPUT_ROW}:J{last_input_row}" for index in (one, other))
    terms = [f"SUMPRODUCT({','.join(columns)})"]
    if last_pair_row:
        for left, right in ((one, other), (other, one)):
            letters = map(letter, (2, 4 + 3 * left, 5 + 3 * right))
            terms.append(f"SUMPRODUCT({','.join(f'Correlations!{at}2:{at}{last_pair_row}' for at in letters)})")
    return "+".join(terms)
