"""The cells from which a workbook finds each input's estimate and standard uncertainty."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from calculations.engine import Budget, Quantity, amount_in, plain_text, text_of
from calculations.tables.export.pn_sheet import Formula, FormulaSheet, student_factor
from calculations.tables.io.sheet import letter

_TERM_NAMES = {
    "percent_of_reading": "share of the reading",
    "percent_of_range": "share of the range",
    "digits": "digits",
    "floor": "fixed term",
}


class InputCells(NamedTuple):
    """u is the value over the divisor."""

    estimate: object
    value: object
    divisor: object
    dof: object


def input_cells(book: Any, budget: Budget, dof_cells: Mapping[str, str]) -> dict[str, InputCells]:
    """By symbol key, with the sheets that they draw on. `dof_cells` says where each input's ν will stand."""
    quantities = budget.measurement.quantities
    with_readings = [quantity for quantity in quantities if quantity.typed.readings]
    cells = {}
    if with_readings:
        page = FormulaSheet(book, "Readings", [16] * len(with_readings))
        for column, quantity in enumerate(with_readings):
            cells[quantity.key] = _from_readings(page, column, quantity, budget)
    details = _Details(book)
    for quantity in quantities:
        if quantity.key not in cells:
            value, divisor = details.width(quantity), details.divisor(quantity, dof_cells[quantity.key])
            cells[quantity.key] = InputCells(float(quantity.estimate), value, divisor, _dof(quantity))
    return cells


def _dof(quantity: Quantity) -> object:
    return quantity.dof if quantity.dof < math.inf else "∞"


def _from_readings(page: FormulaSheet, column: int, quantity: Quantity, budget: Budget) -> InputCells:
    typed = quantity.typed
    values = [quantity.estimate + residual for residual in quantity.residuals] or [
        amount_in(text_of(reading), typed.unit, budget.parameters) for reading in typed.readings or ()
    ]
    n = len(values)
    unit = f" [{typed.unit}]" if typed.unit else ""
    # A spreadsheet keeps 15 digits, so a spread far down in them is kept as differences from the first reading.
    base = values[0] if 0 < max(values) - min(values) < abs(values[0]) / 10**9 else Decimal(0)
    page.write(1, [quantity.symbol + (f" less {plain_text(base)}" if base else "") + unit], "heading", column)
    for row, value in enumerate(values, 2):
        page.write(row, [float(value - base)], start=column)
    cells = f"Readings!{letter(column)}:{letter(column)}"
    s: object = float(quantity.u) * math.sqrt(n)
    dof = _dof(quantity)
    if typed.pooled_sd is None:
        s, dof = Formula(f"STDEV({cells})", s), Formula(f"COUNT({cells})-1", n - 1, "0")
    mean = Formula(f"AVERAGE({cells})" + (f"{float(base):+.15g}" if base else ""), float(quantity.estimate), "General")
    return InputCells(mean, s, Formula(f"SQRT(COUNT({cells}))", math.sqrt(n)), dof)


class _Details:
    """Resolutions, data sheets' terms and levels of confidence, on a sheet that is added once one is met."""

    def __init__(self, book: Any) -> None:
        self.book, self.row = book, 1
        self.page: FormulaSheet | None = None

    def width(self, quantity: Quantity) -> Formula | float:
        width, unit = float(quantity.width), quantity.typed.unit
        if quantity.typed.resolution is not None:
            is_twice = quantity.typed.reads == "twice"
            share = 1.0 if is_twice else 0.5
            name = "resolution, read twice" if is_twice else "resolution, read once"
            row = self._add([quantity.symbol, name, Formula(f"{share:g}", share, "General"), width / share, unit])
            return Formula(f"Details!C{row}*Details!D{row}", width)
        if not quantity.terms:
            return float(f"{width:.15g}")
        rows = [
            self._add([quantity.symbol, _TERM_NAMES[term.name], float(term.share), float(term.of), unit])
            for term in quantity.terms
        ]
        first, last = rows[0], rows[-1]
        return Formula(f"SUMPRODUCT(Details!C{first}:C{last},Details!D{first}:D{last})", width)

    def divisor(self, quantity: Quantity, dof: str) -> Formula | float:
        if quantity.k and quantity.confidence:
            p = f"Details!C{self._add([quantity.symbol, 'level of confidence', quantity.confidence])}"
            return Formula(f"IF(ISNUMBER({dof}),{student_factor(dof, p)},NORMSINV((1+{p})/2))", float(quantity.k))
        if quantity.k:
            return float(quantity.k)
        if quantity.typed.standard_uncertainty is not None or quantity.distribution == "constant":
            return 1.0
        square = {"rectangular": "3", "triangular": "6", "arcsine": "2", "trapezoidal": f"6/(1+{quantity.beta:f}^2)"}
        text = square.get(quantity.distribution, f"9/(3+{float(quantity.tolerance_ratio):.15g}^2)")
        return Formula(f"SQRT({text})", quantity.shape().half_width)

    def _add(self, cells: list[object]) -> int:
        if self.page is None:
            self.page = FormulaSheet(self.book, "Details", (12, 26, 14, 14, 10))
            self.page.write(1, ["For", "What", "Multiplier or level", "Times", "In"], "heading")
        self.row += 1
        self.page.write(self.row, cells)
        return self.row
