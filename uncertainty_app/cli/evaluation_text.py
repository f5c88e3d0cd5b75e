"""An evaluation as a budget table for the terminal."""

import textwrap
import unicodedata
from collections.abc import Sequence
from decimal import Decimal

from calculations import engine
from calculations.engine import MAIN_METHODS, METHODS, Evaluation, FitResult, MethodResult
from uncertainty_app.presentation.numbers import correlation_digits, over_unit, statement_line, unit_text, with_unit
from uncertainty_app.presentation.several_results import rows_of

_WIDTH = 110


def evaluation_text(evaluation: Evaluation, heading: Sequence[str]) -> str:
    lines = list(heading)
    for number, fit in enumerate(evaluation.fits, 1):
        lines += ["", *_fit_table(fit, number)]
    if evaluation.intermediates:
        lines += ["", *_intermediates_table(evaluation)]
    for result in evaluation.results.values():
        if evaluation.others:
            lines += ["", ": ".join(filter(None, [f"Result {result.symbol}", result.description]))]
        lines += ["", *_result(result)]
    if evaluation.others:
        lines += ["", *_correlations_table(evaluation)]
    for warning in evaluation.all_warnings:
        lines += ["", *textwrap.wrap(f"Warning ({warning.code}): {warning.message}", _WIDTH, subsequent_indent="  ")]
    return "\n".join(printable(line) for line in lines)


def _result(evaluation: Evaluation) -> list[str]:
    lines = []
    if reported := evaluation.reported:
        lines += [
            f"  {statement_line(reported, evaluation.unit)}",
            f"  {_how(evaluation, reported.method, reported.k)}",
            "",
        ]
    for note in evaluation.notes or ():
        lines += [*textwrap.wrap(note.message, _WIDTH, initial_indent="  ", subsequent_indent="  "), ""]
    return [*lines, *_budget_table(evaluation), "", *_methods_table(evaluation)]


def printable(line: str) -> str:
    """Typed text must not steer the terminal."""
    return "".join(character if character.isprintable() else " " for character in line)


def _how(evaluation: Evaluation, method: str, k: str) -> str:
    coverage = f"coverage probability {engine.percent(evaluation.coverage_probability)}"
    if method == "fixed_k":
        real = evaluation.methods[method].coverage
        coverage = "coverage probability not known" if real is None else f"coverage probability {100 * real:.2f} %"
    return ", ".join([*([f"k = {k}"] if k else []), coverage, f"method: {METHODS[method].label}"])


def _budget_table(evaluation: Evaluation) -> list[str]:
    contribution = over_unit("Contribution", evaluation.unit)
    rows = [["Quantity", "Estimate", "u", "Unit", "Distribution", "dof", "Sensitivity", contribution, "Share"]]
    for row in rows_of(evaluation):
        rows.append(
            [
                *(row.symbol, _estimate(row.estimate_text, row.u), f"{row.u:.4g}", unit_text(row.unit)),
                *(row.distribution.replace("_", " "), _dof(row.dof) if row.u else ""),
                *(f"{row.sensitivity:.6g}", f"{row.contribution:.4g}", f"{100 * row.share:.1f} %"),
            ]
        )
    estimate, u = _estimate(evaluation.estimate_text, evaluation.u), f"{evaluation.u:.4g}"
    rows.append([evaluation.symbol, estimate, u, unit_text(evaluation.unit), "", _dof(evaluation.dof), "", u, ""])
    lines = _aligned(rows, "<>><<>>>>")
    lines.insert(-1, lines[1])
    stated_u, u_from = evaluation.stated_u
    if u_from != "first_order":
        source = "the standard deviation of the trials" if u_from == "trials" else "u with second-order terms"
        lines.append(f"k multiplies {source}, {with_unit(f'{stated_u:.4g}', evaluation.unit)}.")
    return lines


def _intermediates_table(evaluation: Evaluation) -> list[str]:
    rows = [["Intermediate result", "Estimate", "u", "Unit"]]
    for row in evaluation.intermediates:
        rows.append([row.symbol, _estimate(row.estimate_text, row.u), f"{row.u:.4g}", unit_text(row.unit)])
    return _aligned(rows, "<>><")


def _correlations_table(evaluation: Evaluation) -> list[str]:
    results = evaluation.results
    rows = [["Correlation", *results]]
    for symbol, result in results.items():
        coefficients = result.correlations | {symbol: 1.0}
        rows.append([symbol, *(correlation_digits(coefficients[other]) for other in results)])
    return _aligned(rows, "<" + ">" * len(results))


def _fit_table(fit: FitResult, number: int) -> list[str]:
    scatter = f"χ² = {fit.chi_squared:.4g}" if fit.s is None else f"s = {with_unit(f'{fit.s:.4g}', fit.y_unit)}"
    rows = [["Coefficient", "Estimate", "u", "Unit", *(f"r with {symbol}" for symbol in fit.coefficients)]]
    coefficients = zip(fit.coefficients, fit.estimates, fit.u, fit.units, fit.correlations, strict=True)
    for symbol, estimate, u, unit, correlations in coefficients:
        rows.append(
            [symbol, _estimate(repr(estimate), u), f"{u:.4g}", unit_text(unit), *map(correlation_digits, correlations)]
        )
    heading = f"Fit {fit.name or number}: {len(fit.x)} points, {fit.dof} degrees of freedom, {scatter}"
    return [heading, *_aligned(rows, "<>><" + ">" * len(fit.coefficients))]


def _methods_table(evaluation: Evaluation) -> list[str]:
    rows = [["Method", over_unit("U", evaluation.unit), "k", "Beside the reference"]]
    for name, result in evaluation.methods.items():
        if result.applies:
            verdict = "reference" if name == evaluation.reference else _verdict(result)
            rows.append([METHODS[name].label, f"{result.U:#.5g}", f"{result.k:.3f}" if result.k else "", verdict])
        elif name in MAIN_METHODS:
            rows.append([METHODS[name].label, "", "", f"does not apply. {result.reason}"])
    return _aligned(rows, "<>><")


def _verdict(result: MethodResult) -> str:
    if result.deviation is None:
        return "not checked"
    finding = "differs"
    if result.agrees:
        finding = "agrees"
    elif result.details.get("confirmed"):
        finding = "confirmed"
    verdict = f"{100 * result.deviation:+6.2f} %  {finding}"
    if note := result.details.get("note"):
        return f"{verdict}. {note}"
    return f"{verdict}, covers {100 * result.coverage:.2f} %" if result.details.get("coverage") else verdict


def _estimate(text: str, u: float) -> str:
    """Whole if it is short; otherwise to one digit more than a certificate would print."""
    if not u:
        return text if len(text) <= 20 else f"{float(text):.15g}"
    return min(text, f"{engine.round_to(Decimal(text), engine.round_uncertainty(u / 10)):f}", key=len)


def _dof(dof: float | None) -> str:
    return "∞" if dof is None else f"{dof:.4g}"


def _aligned(rows: list[list[str]], sides: str) -> list[str]:
    def marks(cell: str) -> int:  # an accent takes no column
        return sum(map(bool, map(unicodedata.combining, cell)))

    widths = [max(len(cell) - marks(cell) for cell in column) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * min(width, 40) for width in widths])
    return [
        "  ".join(
            f"{cell:{side}{width + marks(cell)}}" for cell, side, width in zip(row, sides, widths, strict=True)
        ).rstrip()
        for row in rows
    ]
