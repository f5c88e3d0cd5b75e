"""The optional annex: for each budget, its table at the point with the largest calculated uncertainty."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations.engine import choose_notation
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Content, Point, Section
from uncertainty_app.certificates.printing.layout import PrintedCell, PrintedColumn, PrintedTable, aligned
from uncertainty_app.common.templatetags.plateau import symbol
from uncertainty_app.presentation.numbers import (
    NOTHING,
    decimal_mark,
    figure,
    in_notation,
    to_digits,
    unit_ratio,
    unit_text,
    with_unit,
)
from uncertainty_app.presentation.typesetting import typeset


@dataclass(frozen=True)
class BudgetAnnex:
    section: Section
    point: Point
    which: str
    model: str
    table: PrintedTable
    symbols: list[tuple[SafeString, str]]
    notes: list[str]
    totals: list[tuple[str, SafeString]]

    @property
    def rows(self) -> list[tuple[tuple[PrintedCell, ...], None]]:
        """Symbols need real cells, so none is set as a line."""
        return [(row, None) for row in self.table.rows]


def budget_annex(content: Content, section: Section) -> BudgetAnnex:
    point = max(section.points, key=lambda candidate: Decimal(candidate.U_calculated))
    inputs: list[dict[str, Any]] = point.evaluation["contributions"]
    return BudgetAnnex(
        section=section,
        point=point,
        which=_which(content, section, point),
        model=_equation(point.budget["model"]) if point.budget.get("model") else "",
        table=_table(section, inputs),
        symbols=[(symbol(row["symbol"]), row["description"]) for row in inputs if row["description"]],
        notes=_notes(point),
        totals=_totals(section, point),
    )


def _equation(model: str) -> SafeString:
    html = str(typeset(model))
    if decimal_mark() == ",":
        html = re.sub(r"(?<=\d)\.(?=\d)", ",", html.replace(", ", "; "))
    return SafeString(html)


def _which(content: Content, section: Section, point: Point) -> str:
    if len(section.points) == 1:
        return ""
    row = point.row or next(row for row, other in enumerate(section.stages[point.stage], start=1) if other is point)
    details = [with_unit(figure(point.nominal.value), point.nominal.unit)] if point.nominal else []
    details += [sentences.stage_name(point.stage).lower()] if content.adjusted else []
    where = f"{row} ({'; '.join(details)})" if details else str(row)
    return _("The budget is shown for row {row}, which has the largest calculated uncertainty.").format(row=where)


def _notes(point: Point) -> list[str]:
    """Why a reader who adds up the table may not arrive at the total."""
    notes = []
    has_fit = any(len(fit["coefficients"]) > 1 for fit in point.budget.get("fits", ()))
    if point.budget.get("correlations") or point.budget.get("paired") or has_fit:
        notes.append(_("Some inputs are correlated, so the contributions do not add in quadrature."))
    if point.u_from == "second_order":
        notes.append(_("The table is to first order. The combined standard uncertainty includes second-order terms."))
    if point.u_from == "trials":
        notes.append(_("The table is to first order.") + " " + sentences.u_of_the_trials())
        if any(row["distribution"] == "student" for row in point.evaluation["contributions"]):
            notes.append(_("For Student’s t the table gives the scale, which is less than the standard deviation."))
    return notes


def _table(section: Section, inputs: list[dict[str, Any]]) -> PrintedTable:
    estimates = [_estimate(row) for row in inputs]
    uncertainties = [to_digits(row["u"], 3) for row in inputs]
    notations = [
        choose_notation([estimate], [u], row["unit"])
        for estimate, u, row in zip(estimates, uncertainties, inputs, strict=True)
    ]

    def amounts(values: list[str]) -> list[PrintedCell]:
        numbers = [own.number(value, u) for own, value, u in zip(notations, values, uncertainties, strict=True)]
        return aligned(numbers, [with_unit("", own) for own in notations])

    sensitivities = [f"{Decimal(to_digits(row['sensitivity'], 4)).normalize():f}" for row in inputs]
    notation = section.notation
    contributions = [to_digits(row["contribution"] / 10**notation.shift, 3) for row in inputs]
    names = _distribution_names()
    shares = [None if row["share"] is None else f"{100 * row['share']:.1f}" for row in inputs]
    degrees = ["∞" if row["dof"] is None else f"{row['dof']:.1f}".removesuffix(".0") for row in inputs]
    return PrintedTable(
        [
            PrintedColumn(_("Quantity"), [PrintedCell(symbol(row["symbol"])) for row in inputs], symbol("X_i")),
            PrintedColumn(_("Estimate"), amounts(estimates), symbol("x_i")),
            PrintedColumn(_("Standard uncertainty"), amounts(uncertainties), _of("u", "x_i")),
            PrintedColumn(_("Distribution"), [PrintedCell(names.get(row["distribution"], NOTHING)) for row in inputs]),
            PrintedColumn("", aligned(degrees), symbol("ν_i")),
            PrintedColumn(
                _("Sensitivity coefficient"),
                aligned(sensitivities, [with_unit("", unit_ratio(section.unit, row["unit"])) for row in inputs]),
                symbol("c_i"),
            ),
            PrintedColumn(_("Contribution"), aligned(contributions), _of("u_i", section.symbol), unit_text(notation)),
            PrintedColumn(_("Share"), aligned(shares), "", "%"),
        ]
    )


def _estimate(row: dict[str, Any]) -> str:
    """As typed, unless it is a mean with more places than its uncertainty is given to."""
    estimate = Decimal(row["estimate_text"])
    places = len(to_digits(row["u"], 3).partition(".")[2])
    if row["u"] and len(f"{estimate:f}".partition(".")[2]) > places:
        return f"{estimate:z.{places}f}"
    return f"{estimate:zf}"


def _totals(section: Section, point: Point) -> list[tuple[str, SafeString]]:
    def stated(name: str, value: str) -> SafeString:
        return format_html("{} = {}", name, in_notation(section.notation, value, point.U_calculated))

    totals = []
    if Decimal(point.u):  # else the model has no slope here, and the trials no standard deviation
        totals.append((_("Combined standard uncertainty"), stated(_of("u", section.symbol), point.u)))
    if point.symmetric and point.k:
        totals.append((_("Coverage factor"), format_html("{} = {}", symbol("k"), figure(point.k))))
    if point.raised_to_cmc and point.symmetric:
        totals.append((_("Calculated expanded uncertainty"), stated(symbol("U"), point.U_calculated)))
    name = _("Result, with the uncertainty raised to the CMC") if point.raised_to_cmc else _("Result")
    return [*totals, (name, sentences.result(section, point))]


def _of(function: str, argument: str) -> SafeString:
    return format_html("{}({})", symbol(function), symbol(argument))


def _distribution_names() -> dict[str, str]:
    return {
        "constant": _("constant"),
        "normal": _("normal"),
        "student": _("Student’s t"),
        "rectangular": _("rectangular"),
        "triangular": _("triangular"),
        "trapezoidal": _("trapezoidal"),
        "arcsine": _("U-shaped"),
        "curvilinear_trapezoidal": _("curvilinear trapezoidal"),
    }
