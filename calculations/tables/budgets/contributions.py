"""The check that finds totals: a total is the root sum of squares of the rows that it stands beside."""

import math
from contextlib import suppress
from dataclasses import dataclass

from calculations.tables.budgets.checks import coverage_factor
from calculations.tables.budgets.layout import Layout
from calculations.tables.budgets.rows import BudgetRow, BudgetRows
from calculations.tables.budgets.sensitivities import read_weight, result_unit
from calculations.tables.budgets.spreads import read_spread
from calculations.tables.errors import TableError


@dataclass
class Contributions:
    """What each row would contribute as an input. A row that cannot be read as one counts with its last figure."""

    unit: str
    by_row: dict[int, float]

    @classmethod
    def of(cls, layout: Layout, rows: BudgetRows, values: str | None) -> "Contributions":
        readable, spreads = [], []
        for row in rows.inputs:
            with suppress(TableError):
                spreads.append(read_spread(layout, row, values))
                readable.append(row)
        unit = result_unit(BudgetRows(readable, rows.totals, rows.result), spreads)
        by_row = {row.number: (row.figure.size_in(unit) or 0.0) if row.figure else 0.0 for row in rows.inputs}
        for row, spread in zip(readable, spreads, strict=True):
            with suppress(TableError):
                by_row[row.number] = abs(read_weight(row, spread, unit, False, []).size) * spread.u
        return cls(unit, by_row)

    def combined(self, rows: list[BudgetRow]) -> float:
        return math.hypot(*(self.by_row[row.number] for row in rows))

    def give_total(self, rows: BudgetRows, inputs: list[BudgetRow]) -> bool:
        """Whether these inputs add up to the total that the sheet states."""
        u = self.combined(inputs)
        if "combined" in rows.totals:
            return rows.totals["combined"][1].is_total_of(u, self.unit)
        k = float(coverage_factor(rows) or 2)
        return "expanded" in rows.totals and rows.totals["expanded"][1].agrees_with(k * u, self.unit)
