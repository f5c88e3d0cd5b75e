"""The sheets of a workbook that hold what a spreadsheet cannot follow: the equations, and the fits."""

from typing import Any

from calculations.engine import Budget, Evaluation, FitResult, split_equations
from calculations.tables.export.pn_sheet import Formula, FormulaSheet

_FIRST_COEFFICIENT_ROW = 6


def write_equations(book: Any, budget: Budget, evaluation: Evaluation) -> None:
    equations = [" ".join(text.split()) for _, text in split_equations(budget.model)]
    page = FormulaSheet(book, "Equations", (14, 20, 16, 12, 40))
    page.write(1, ["The model"], "title")
    for row, equation in enumerate(equations, 3):
        page.write(row, [equation])
    if not evaluation.intermediates:
        return
    top = len(equations) + 4
    page.write(top, ["Intermediate results"], "title")
    page.write(top + 1, ["These are Plateau's values at export. They do not follow changes."], "note")
    page.write(top + 2, ["Name", "At export", "u at export", "In"], "heading")
    for row, each in enumerate(evaluation.intermediates, top + 3):
        page.write(row, [each.symbol, None, None, each.unit, each.description])
        page.write(row, [each.estimate, each.u], "fixed", start=1)


def write_fit(book: Any, number: int, fit: FitResult) -> dict[str, tuple[Formula, Formula]]:
    """Returns each coefficient's estimate and u, by its symbol, as references to this sheet."""
    name, count = f"Fit {number}", len(fit.coefficients)
    page = FormulaSheet(book, name, [16] * (4 + count))
    page.write(1, [" ".join(filter(None, [name, fit.name, fit.description]))], "title")
    page.write(2, [_curve(fit)], "note")
    page.write(3, ["Plateau fitted the curve at export. Changing a point here does not fit it again."], "note")
    rows = range(_FIRST_COEFFICIENT_ROW, _FIRST_COEFFICIENT_ROW + count)
    page.write(rows[0] - 1, ["Name", "Fitted", "u of the fit", "In"], "heading")
    references = {}
    for row, symbol, estimate, u, unit in zip(rows, fit.coefficients, fit.estimates, fit.u, fit.units, strict=True):
        page.write(row, [symbol, estimate, u, unit])
        references[symbol] = Formula(f"'{name}'!B{row}", estimate, "General"), Formula(f"'{name}'!C{row}", u)

    top = rows[-1] + 2
    page.write(top, ["Covariances", *fit.coefficients], "heading")
    for i, symbol in enumerate(fit.coefficients):
        covariances = [r * fit.u[i] * u for r, u in zip(fit.correlations[i], fit.u, strict=True)]
        page.write(top + 1 + i, [symbol, *covariances], "fixed")
    top += count + 2
    page.write(top, ["χ²", fit.chi_squared] if fit.s is None else ["Scatter s", fit.s], "fixed")
    page.write(top + 1, ["n − p", fit.dof], "fixed")
    _write_points(page, top + 3, fit)
    return references


def _curve(fit: FitResult) -> str:
    powers = ["1", "z", *(f"z^{power}" for power in range(2, len(fit.coefficients)))]
    shift = f"x − {fit.origin:.15g}".replace("− -", "+ ") if fit.origin else "x"
    if fit.basis:
        terms = [f"{symbol}·({text})" for symbol, text in zip(fit.coefficients, fit.basis, strict=True)]
        return f"y = {' + '.join(terms)}" + (f", with {shift} in place of x" if fit.origin else "")
    terms = [f"{symbol}·{power}".removesuffix("·1") for symbol, power in zip(fit.coefficients, powers, strict=False)]
    return f"y = {' + '.join(terms)}, with z = {shift}"


def _write_points(page: FormulaSheet, top: int, fit: FitResult) -> None:
    x_unit, y_unit = (f" [{unit}]" if unit else "" for unit in (fit.x_unit, fit.y_unit))
    page.write(top, [f"x{x_unit}", f"y{y_unit}", f"y less the curve{y_unit}", f"Scatter expected{y_unit}"], "heading")
    for row, (x, y, residual, u) in enumerate(zip(fit.x, fit.y, fit.residuals, fit.u_residuals, strict=True), top + 1):
        page.write(row, [x, y, residual, u], "fixed")
