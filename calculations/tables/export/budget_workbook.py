"""A budget as a workbook whose formulas an assessor can follow and change, with no macros.

Every formula is stored with its value too, for viewers that do not calculate.
"""

import io
import math
from collections.abc import Mapping
from decimal import Decimal
from itertools import combinations
from typing import Any, NamedTuple

from calculations.engine import (
    ANALYTICAL,
    NOISE,
    Budget,
    Evaluation,
    Quantity,
    amount_in,
    evaluate,
    plain_text,
    precise,
    text_of,
)
from calculations.tables.export.pn_sheet import FIRST_INPUT_ROW, Formula, FormulaSheet, write_pn_sheet
from calculations.tables.io.sheet import letter

_WIDTHS = (10, 52, 16, 14, 9, 17, 10, 14, 16, 14, 11, 8)


class _Spread(NamedTuple):
    estimate: object
    value: object
    divisor: object
    dof: object


@precise
def write_budget_workbook(document: Mapping[str, Any], evaluation: Evaluation | None = None) -> bytes:
    """`evaluation` supplies the statement where that needed Monte Carlo. Raises BudgetError."""
    import xlsxwriter

    budget = Budget.from_dict(document)
    result = evaluate(budget, methods=ANALYTICAL)
    quantities = budget.measurement.quantities
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        page = FormulaSheet(book, "Budget", _WIDTHS)
        page.write(1, [budget.title or "Uncertainty budget"], "title")
        page.write(2, [budget.model], "note")
        page.write(3, ["; ".join(f"{name} = {amount}" for name, amount in budget.parameters.items())], "note")
        unit = f" [{result.unit}]" if result.unit else ""
        headings = ["Symbol", "Source", "Estimate", "Value", "Unit", "Distribution", "Divisor", "Standard uncertainty"]
        headings += ["Sensitivity", f"Contribution{unit}", "Degrees of freedom", "Share"]
        page.write(FIRST_INPUT_ROW - 1, headings, "heading")
        total_row = FIRST_INPUT_ROW + len(quantities) + 1
        if constant := _constant_term(budget):
            page.write(total_row - 1, ["Constant term of the model", constant, None, result.unit, "constant"], start=1)
            page.write(total_row - 1, [1], start=8)
            total_row += 1
        pn = FormulaSheet(book, "PN", (32, 16, 16, 16, 16))
        spreads = _spreads(book, budget)
        for row, (quantity, line, spread) in enumerate(
            zip(quantities, result.contributions, spreads, strict=True), FIRST_INPUT_ROW
        ):
            cells: list[object] = [line.symbol, line.description, spread.estimate, spread.value, line.unit]
            cells += [_distribution(quantity), spread.divisor, Formula(f"D{row}/G{row}", line.u)]
            cells += [line.sensitivity, Formula(f"I{row}*H{row}", line.contribution), spread.dof]
            share = Formula(
                f"J{row}^2/$J${total_row}^2", (line.contribution / result.u) ** 2 if result.u else 0, "0.0%"
            )
            page.write(row, [*cells, None if budget.measurement.groups else share])
        totals = _totals(book, budget, result, total_row) + write_pn_sheet(pn, quantities, result, total_row)
        for row, (label, cell) in enumerate(totals, total_row):
            page.write(row, [None, label], "label")
            page.write(row, [cell], start=2 if label == "Result" else 9)
        for row, note in enumerate(_notes(budget, evaluation or result), total_row + len(totals) + 1):
            page.write(row, [note], "note")
        page.sheet.freeze_panes(FIRST_INPUT_ROW - 1, 1)
    return stream.getvalue()


def _constant_term(budget: Budget) -> float:
    """What the result is beyond Σ cᵢxᵢ: parameters and numbers in the model, and the tangent's intercept."""
    measurement = budget.measurement
    terms = [measurement.sensitivities[quantity.key] * quantity.estimate for quantity in measurement.quantities]
    constant = measurement.estimate - sum(terms)
    return float(constant) if abs(constant) > NOISE * max(map(abs, terms)) else 0.0


def _spreads(book: Any, budget: Budget) -> list[_Spread]:
    quantities = budget.measurement.quantities
    with_readings = [quantity for quantity in quantities if quantity.typed.readings]
    readings = FormulaSheet(book, "Readings", [16] * len(with_readings)) if with_readings else None
    spreads = []
    for quantity in quantities:
        u, estimate = float(quantity.u), float(quantity.estimate)
        dof: object = quantity.dof if quantity.dof < math.inf else "∞"
        if readings is None or not quantity.typed.readings:
            divisor = _divisor(quantity, budget)
            size = divisor.value if isinstance(divisor, Formula) else divisor
            spreads.append(_Spread(estimate, float(f"{u * size:.15g}"), divisor, dof))
            continue
        values = [quantity.estimate + residual for residual in quantity.residuals] or [
            amount_in(text_of(reading), quantity.typed.unit, budget.parameters) for reading in quantity.typed.readings
        ]
        column, n = with_readings.index(quantity), len(values)
        unit = f" [{quantity.typed.unit}]" if quantity.typed.unit else ""
        # A spreadsheet keeps 15 digits, so a spread far down in them is kept as differences from the first reading.
        base = values[0] if 0 < max(values) - min(values) < abs(values[0]) / 10**9 else Decimal(0)
        readings.write(1, [quantity.symbol + (f" less {plain_text(base)}" if base else "") + unit], "heading", column)
        for row, value in enumerate(values, 2):
            readings.write(row, [float(value - base)], start=column)
        cells = f"Readings!{letter(column)}:{letter(column)}"
        s: object = u * math.sqrt(n)
        if quantity.typed.pooled_sd is None:
            s, dof = Formula(f"STDEV({cells})", u * math.sqrt(n)), Formula(f"COUNT({cells})-1", n - 1, "0")
        mean = Formula(f"AVERAGE({cells})" + (f"{float(base):+.15g}" if base else ""), estimate, "General")
        spreads.append(_Spread(mean, s, Formula(f"SQRT(COUNT({cells}))", math.sqrt(n)), dof))
    return spreads


def _divisor(quantity: Quantity, budget: Budget) -> Formula | float:
    if quantity.typed.expanded_uncertainty is not None:
        return float(amount_in(text_of(quantity.typed.k), "", budget.parameters))
    if quantity.typed.half_width is None and quantity.typed.limits is None:
        return 1.0
    square = {"rectangular": "3", "triangular": "6", "arcsine": "2", "trapezoidal": f"6/(1+{quantity.beta:f}^2)"}
    text = square.get(quantity.distribution, f"9/(3+{float(quantity.tolerance_ratio):.15g}^2)")
    return Formula(f"SQRT({text})", quantity.shape().half_width)


def _distribution(quantity: Quantity) -> str:
    name = quantity.distribution.replace("_", " ").replace("student", "Student")
    return f"{name}, β = {quantity.beta:f}" if quantity.distribution == "trapezoidal" else name


def _totals(book: Any, budget: Budget, result: Evaluation, total_row: int) -> list[tuple[str, object]]:
    last = total_row - 2
    variance = f"SUMSQ(J{FIRST_INPUT_ROW}:J{last})" + _covariances(book, budget)
    weighted_sum = f"SUMPRODUCT(I{FIRST_INPUT_ROW}:I{last},C{FIRST_INPUT_ROW}:C{last})"
    return [
        ("Combined standard uncertainty", Formula(f"SQRT({variance})", result.u)),
        ("Coverage probability", result.coverage_probability),
        ("Result", Formula(weighted_sum, result.estimate, "General")),
    ]


def _covariances(book: Any, budget: Budget) -> str:
    measurement = budget.measurement
    if not measurement.groups:
        return ""
    page = FormulaSheet(book, "Correlations", (14, 14, 14, 18))
    page.write(1, ["One", "Other", "Correlation", "Covariance term"], "heading")
    rows = {quantity.key: row for row, quantity in enumerate(measurement.quantities, FIRST_INPUT_ROW)}
    row = 1
    for group in measurement.groups:
        for (i, one), (j, other) in combinations(enumerate(group.members), 2):
            if r := float(group.matrix[i, j]):
                row += 1
                term = 2 * r * measurement.contributions[one.key] * measurement.contributions[other.key]
                formula = Formula(f"2*C{row}*Budget!J{rows[one.key]}*Budget!J{rows[other.key]}", term)
                page.write(row, [one.symbol, other.symbol, r, formula])
    return "+SUM(Correlations!D:D)"


def _notes(budget: Budget, evaluation: Evaluation) -> list[str]:
    notes = ["Blue numbers can be changed; the rest follows from them."]
    if budget.model:
        notes.append("Sensitivities are the model's derivatives at the exported estimates, and do not follow changes.")
    if not evaluation.methods["pn"].applies:
        notes.append(f"There is no P*N result. {evaluation.methods['pn'].reason}")
    if reported := evaluation.reported:
        k = f", k = {reported.k}" if reported.k else ""
        notes.append(
            f"At export Plateau {evaluation.engine_version} stated {reported.text}{k} (method {reported.method})."
        )
    return notes
