"""Several budgets under one row of headings."""

import re
from itertools import pairwise

from calculations.engine import quoted
from calculations.tables.budgets.contributions import Contributions
from calculations.tables.budgets.layout import Layout
from calculations.tables.budgets.rows import BudgetRows
from calculations.tables.budgets.words import names_budgets
from calculations.tables.errors import TableError, TableQuestion
from calculations.tables.io.sheet import cell_at, fold

ALL = "all"


def chosen_rows(answer: str | None) -> range | None:
    """The answer to `check_one_budget`, such as 5-7."""
    if answer is None or answer == ALL:
        return None
    found = re.fullmatch(r"(\d{1,7})[-–:](\d{1,7})", answer.replace(" ", ""))
    if not found:
        raise TableError(f"Give the budget's rows like 5-12, or “all”, not {quoted(answer)}.", code="unknown_choice")
    return range(int(found[1]), int(found[2]) + 1)


def check_one_budget(layout: Layout, rows: BudgetRows, contributions: Contributions) -> None:
    """Ask where the table falls into parts and no total of the sheet joins them."""
    starts = _starts_after_totals(rows) or _starts_of_repeats(rows) or _starts_of_named(layout, rows)
    if not starts:
        return
    closing = [kind for number, kind in rows.total_rows.items() if number > rows.inputs[-1].number]
    last_part = [row for row in rows.inputs if row.number >= starts[-1]]
    may_be_its_own = closing.count("combined") < 2 and contributions.give_total(rows, last_part)
    if contributions.give_total(rows, rows.inputs) and not may_be_its_own:
        return
    choices = []
    for start, stop in pairwise([layout.body.start + 1, *starts, layout.body.stop + 1]):
        filled = [number for number in range(start, stop) if any(layout.sheet.rows[number - 1])]
        texts = [cell for cell in layout.sheet.rows[filled[0] - 1] if cell and not cell.isdecimal()]
        name = f", from {quoted(texts[0])}" if texts else ""
        choices.append((f"{filled[0]}-{filled[-1]}", f"rows {filled[0]} to {filled[-1]}{name}"))
    question = "The table seems to hold several budgets. Which rows should be read?"
    raise TableQuestion(question, "rows", [*choices, (ALL, "all, as one budget")])


def _starts_after_totals(rows: BudgetRows) -> list[int]:
    """The first row of each later part, where totals stand between the inputs."""
    totals = sorted(rows.total_rows)
    totals_lead = bool(totals) and totals[0] < rows.inputs[0].number and totals[-1] < rows.inputs[-1].number
    starts = []
    for above, below in pairwise(rows.inputs):
        if between := [number for number in totals if above.number < number < below.number]:
            starts.append(between[0] if totals_lead else between[-1] + 1)
    return starts


def _starts_of_repeats(rows: BudgetRows) -> list[int]:
    """The first row of each later part, where the list of sources begins again."""
    names = [(fold(row.label), row.cells.get("symbol")) for row in rows.inputs]
    if len(names) < 4 or names[0] == names[1]:
        return []
    again = [index for index in range(2, len(names) - 1) if names[index : index + 2] == names[:2]]
    return [rows.inputs[index - 1].number + 1 for index in again]


def _starts_of_named(layout: Layout, rows: BudgetRows) -> list[int]:
    """The first row of each later part, where a column such as “Budget” or “Point” names the parts."""
    for column in layout.columns:
        if names_budgets(column.heading) and 2 * len(set(column.cells)) <= len(rows.inputs):
            named = [(cell, row.number) for row in rows.inputs if (cell := cell_at(row.all_cells, column.place))]
            return [number for (before, _), (name, number) in pairwise(named) if name != before]
    return []
