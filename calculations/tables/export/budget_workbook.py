"""A budget as a workbook whose formulas an assessor can follow and change, with no macros.

Each stated result has a sheet. The inputs are given on the first, and the others refer to it.
Every formula is stored with its value too, for viewers that do not calculate.
"""

import io
from collections.abc import Mapping
from typing import Any

from calculations.engine import ANALYTICAL, NOISE, Budget, Evaluation, Quantity, evaluate, precise, split_equations
from calculations.tables.export.correlation_sheets import (
    ResultSheet,
    covariance_terms,
    write_correlations,
    write_results,
)
from calculations.tables.export.input_cells import InputCells, input_cells
from calculations.tables.export.model_sheets import write_equations, write_fit
from calculations.tables.export.pn_sheet import FIRST_INPUT_ROW, Formula, FormulaSheet, write_pn_sheet
from calculations.tables.io.exported import PARTIAL_TABLE

_WIDTHS = (10, 52, 16, 14, 9, 17, 10, 14, 16, 14, 11, 8)
_PN_WIDTHS = (32, 16, 16, 16, 16)
_CANCELS = (
    "The correlated contributions cancel beyond a spreadsheet's digits. So the combined uncertainty, and any "
    "correlation of this result, are Plateau's values at export."
)


@precise
def write_budget_workbook(document: Mapping[str, Any], evaluation: Evaluation | None = None) -> bytes:
    """`evaluation` supplies the statements where those needed Monte Carlo. Raises BudgetError."""
    import xlsxwriter

    budget = Budget.from_dict(document)
    analytical = evaluate(budget, methods=ANALYTICAL)
    stated = (evaluation or analytical).results
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        summary = FormulaSheet(book, "Results", [16] * (4 + len(stated))) if analytical.others else None
        sheets = _result_sheets(book, budget, analytical)
        if _has_several_equations(budget):
            write_equations(book, budget, analytical)
        pn_pages = [FormulaSheet(book, sheet.page.name.replace("Budget", "PN", 1), _PN_WIDTHS) for sheet in sheets]
        inputs = _inputs(book, budget, analytical)
        last_pair_row = write_correlations(book, budget, sheets) if budget.resolved.groups else 0
        for index, (sheet, pn_page) in enumerate(zip(sheets, pn_pages, strict=True)):
            own = budget.for_result(sheet.result.symbol)
            _write_table(sheet, own, _referring_to(sheets[0].page, inputs) if index else inputs)
            totals = _totals(sheet, covariance_terms(index) if last_pair_row else "")
            totals += write_pn_sheet(pn_page, sheet.page, own.measurement.quantities, sheet.result, sheet.u_row)
            for row, (label, cell) in enumerate(totals, sheet.u_row):
                sheet.page.write(row, [None, label], "label")
                sheet.page.write(row, [cell], start=2 if label == "Result" else 9)
            notes = _notes(own, stated[sheet.result.symbol]) + [_CANCELS] * sheet.cancels
            for row, note in enumerate(notes, sheet.u_row + len(totals) + 1):
                sheet.page.write(row, [note], "note")
        if summary:
            write_results(summary, sheets, last_pair_row)
    return stream.getvalue()


def _has_several_equations(budget: Budget) -> bool:
    return len(split_equations(budget.model)) > 1


def _result_sheets(book: Any, budget: Budget, evaluation: Evaluation) -> list[ResultSheet]:
    sheets = []
    for number, result in enumerate(evaluation.results.values(), 1):
        # A sheet's name ignores case, has 31 characters at most, and is quoted with apostrophes.
        name = f"Budget {number} {result.symbol[:20]}".replace("'", "′") if evaluation.others else "Budget"
        u_row = FIRST_INPUT_ROW + len(result.contributions) + 1
        if _constant_term(budget.for_result(result.symbol)):
            u_row += 1
        sheets.append(ResultSheet(FormulaSheet(book, name, _WIDTHS), result, u_row))
    return sheets


def _inputs(book: Any, budget: Budget, evaluation: Evaluation) -> list[InputCells]:
    quantities = budget.measurement.quantities
    cells = input_cells(book, budget, {each.key: f"K{row}" for row, each in enumerate(quantities, FIRST_INPUT_ROW)})
    keys = {quantity.symbol: quantity.key for quantity in quantities}
    for number, fit in enumerate(evaluation.fits, 1):
        for symbol, (estimate, u) in write_fit(book, number, fit).items():
            cells[keys[symbol]] = cells[keys[symbol]]._replace(estimate=estimate, value=u)
    return [cells[quantity.key] for quantity in quantities]


def _referring_to(first: FormulaSheet, inputs: list[InputCells]) -> list[InputCells]:
    def reference(place: str, cell: object) -> Formula:
        if isinstance(cell, Formula):
            return cell._replace(text=first.prefix + place)
        return Formula(first.prefix + place, cell, "General")

    return [
        InputCells(*(reference(f"{column}{row}", cell) for column, cell in zip("CDGK", cells, strict=True)))
        for row, cells in enumerate(inputs, FIRST_INPUT_ROW)
    ]


def _write_table(sheet: ResultSheet, budget: Budget, inputs: list[InputCells]) -> None:
    page, result, measurement = sheet.page, sheet.result, budget.measurement
    title = budget.title or "Uncertainty budget"
    equation = measurement.output.equation
    page.write(1, [f"{title}: {result.symbol}" if result.correlations else title], "title")
    page.write(2, [equation.text if equation else ""], "note")
    page.write(3, ["; ".join(f"{name} = {amount}" for name, amount in budget.parameters.items())], "note")
    unit = f" [{result.unit}]" if result.unit else ""
    headings = ["Symbol", "Source", "Estimate", "Value", "Unit", "Distribution", "Divisor", "Standard uncertainty"]
    headings += ["Sensitivity", f"Contribution{unit}", "Degrees of freedom", "Share"]
    page.write(FIRST_INPUT_ROW - 1, headings, "heading")
    lines = zip(measurement.quantities, result.contributions, inputs, strict=True)
    for row, (quantity, line, given) in enumerate(lines, FIRST_INPUT_ROW):
        cells: list[object] = [line.symbol, line.description, given.estimate, given.value, line.unit]
        cells += [_distribution(quantity), given.divisor, Formula(f"D{row}/G{row}", line.u)]
        cells += [line.sensitivity, Formula(f"I{row}*H{row}", line.contribution), given.dof]
        if not measurement.groups:
            share = (line.contribution / result.u) ** 2 if result.u else 0
            cells.append(Formula(f"J{row}^2/$J${sheet.u_row}^2", share, "0.0%"))
        page.write(row, cells)
    if constant := _constant_term(budget):
        page.write(sheet.u_row - 2, ["Constant term of the model", constant, None, result.unit, "constant"], start=1)
        page.write(sheet.u_row - 2, [1], start=8)
    page.sheet.freeze_panes(FIRST_INPUT_ROW - 1, 1)


def _constant_term(budget: Budget) -> float:
    """What the result is beyond Σ cᵢxᵢ: parameters and numbers in the model, and the tangent's intercept."""
    measurement = budget.measurement
    terms = [measurement.sensitivities[quantity.key] * quantity.estimate for quantity in measurement.quantities]
    constant = measurement.estimate - sum(terms)
    return float(constant) if abs(constant) > NOISE * max(map(abs, terms)) else 0.0


def _distribution(quantity: Quantity) -> str:
    name = quantity.distribution.replace("_", " ").replace("student", "Student")
    return f"{name}, β = {quantity.beta:f}" if quantity.distribution == "trapezoidal" else name


def _totals(sheet: ResultSheet, covariances: str) -> list[tuple[str, object]]:
    last, result = sheet.u_row - 2, sheet.result
    variance = "+".join(filter(None, [f"SUMSQ(J{FIRST_INPUT_ROW}:J{last})", covariances]))
    weighted_sum = f"SUMPRODUCT(I{FIRST_INPUT_ROW}:I{last},C{FIRST_INPUT_ROW}:C{last})"
    u = repr(result.u) if sheet.cancels else f"SQRT({variance})"
    return [
        ("Combined standard uncertainty", Formula(u, result.u)),
        ("Coverage probability", result.coverage_probability),
        ("Result", Formula(weighted_sum, result.estimate, "General")),
    ]


def _notes(budget: Budget, evaluation: Evaluation) -> list[str]:
    notes = ["Blue numbers can be changed; the rest follows from them."]
    if evaluation.correlations:
        notes.append("All the results take their inputs from the sheet of the first one.")
    if budget.model:
        notes.append("Sensitivities are the model's derivatives at the exported estimates, and do not follow changes.")
    if not budget.measurement.linear:
        notes.append("The model and its functions are not calculated here: the result follows their tangent at export.")
    if any(quantity.terms for quantity in budget.measurement.quantities):
        notes.append("A data sheet's reading is a number on the sheet “Details”, and does not follow the estimates.")
    if budget.resolved.groups:
        notes.append("The correlation coefficients are those at export, and do not follow changes.")
    if not evaluation.methods["pn"].applies:
        notes.append(f"There is no P*N result. {evaluation.methods['pn'].reason}")
    if reported := evaluation.reported:
        k = f", k = {reported.k}" if reported.k else ""
        notes.append(
            f"At export Plateau {evaluation.engine_version} stated {reported.text}{k} (method {reported.method})."
        )
    if budget.resolved.groups or budget.to_dict()["format"] > 1:
        notes.append(PARTIAL_TABLE)
    return notes
