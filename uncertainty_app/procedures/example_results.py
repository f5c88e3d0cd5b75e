"""A revision's example, evaluated, as its page shows it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from calculations.calibration import AS_FOUND, CONSTANTS, Address, Column, Results, with_place
from calculations.engine import BudgetError
from uncertainty_app.presentation.numbers import figure, with_unit
from uncertainty_app.presentation.statement import statement_of
from uncertainty_app.procedures.files import example_file
from uncertainty_app.procedures.models import Document

MOST_ROWS = 50
MOST_MESSAGES = 5


@dataclass(frozen=True)
class ExampleCell:
    text: str
    verdict: str = ""
    is_number: bool = True


def example_results(procedure: Document, example: Document) -> dict[str, Any]:
    """No Monte Carlo is run within a request, so a result that needs it is provisional."""
    try:
        file = example_file(procedure, example)
        results = file.evaluate(monte_carlo=lambda _budget: None)
    except BudgetError as error:
        return {"errors": [error.message]}
    constants = [
        (column.heading or column.name, shown)
        for column in file.procedure.constants
        if _is_shown(column) and (shown := _cell(results, Address(CONSTANTS, AS_FOUND, column.name))).text
    ]
    tables = [
        {"title": table.title or table.name, **_table(results, table.name, table.columns)}
        for table in file.procedure.tables
        if results.rows(table.name)
    ]
    return {
        "errors": [with_place(results, one) for one in [*results.errors, *results.missing][:MOST_MESSAGES]],
        "warnings": [with_place(results, one) for one in results.warnings[:MOST_MESSAGES]],
        "constants": constants,
        "tables": tables,
        "is_provisional": bool(results.waiting),
    }


def _is_shown(column: Column) -> bool:
    """Without the working figures."""
    return column.kind != "calculated" or column.printed or bool(column.limit)


def _table(results: Results, name: str, columns: Sequence[Column]) -> dict[str, Any]:
    keys = results.rows(name)
    shown = []
    for column in filter(_is_shown, columns):
        cells = [_cell(results, Address(name, key, column.name)) for key in keys[:MOST_ROWS]]
        if any(cell.text for cell in cells):
            shown.append((column, cells))
    return {
        "headings": [(column.heading or column.name, any(one.is_number for one in cells)) for column, cells in shown],
        "rows": list(zip(*(cells for _column, cells in shown), strict=True)),
        "rows_left_out": len(keys[MOST_ROWS:]),
    }


def _cell(results: Results, address: Address) -> ExampleCell:
    cell = results.cells[address]
    verdict = cell.verdict or ""
    if stated := cell.stated:
        if stated.symmetric:
            return ExampleCell(with_unit(f"({_figure(stated.estimate)} ± {_figure(stated.U)})", cell.unit), verdict)
        interval = f"{_figure(stated.estimate)} [{_figure(stated.low)}, {_figure(stated.high)}]"
        return ExampleCell(with_unit(interval, cell.unit), verdict)
    if cell.state == "waiting" and cell.evaluation:
        provisional = statement_of(cell.evaluation)
        text = _("%(estimate)s, U ≈ %(U)s") % {"estimate": provisional["estimate"], "U": provisional["provisional_U"]}
        return ExampleCell(text)
    if cell.state != "ready":
        return ExampleCell("", is_number=False)
    if cell.value is None and not cell.series:
        choices = results.plan.named(address.table, address.column).column.choices
        headings = {choice.name: str(choice.heading) for choice in choices}
        return ExampleCell(headings.get(cell.text) or cell.text, verdict, is_number=False)
    figures = [_figure(text) for text in results.printed(address) if text]
    if cell.series:
        return ExampleCell(with_unit("; ".join(figures), cell.unit), verdict, is_number=False)
    return ExampleCell(with_unit(figures[0], cell.unit), verdict)


def _figure(text: str | None) -> str:
    return figure(text or "", grouped=False)
