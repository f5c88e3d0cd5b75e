"""A fit for reading: its coefficients, the curve with its uncertainty band, and the residuals."""

from decimal import Decimal
from typing import Any

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations.engine import INVERSE_ENDING, FitResult, k_normal, k_student
from uncertainty_app.presentation.charts import BLUE, GREY, ORANGE, Axis, Chart
from uncertainty_app.presentation.numbers import beside, over_unit, significant, true_minus, with_unit

_BAND_PROBABILITY = 0.95


def fit_of(fit: FitResult, number: int, width: int) -> dict[str, Any]:
    k = k_student(fit.dof, _BAND_PROBABILITY) if fit.s else k_normal(_BAND_PROBABILITY)
    band = k * np.array(fit.curve["u"])
    return {
        "label": fit.name or number,
        "description": fit.description,
        "forward": fit.name,
        "inverse": fit.name + INVERSE_ENDING,
        "equation": _equation(fit),
        "points": len(fit.x),
        "dof": fit.dof,
        "s": with_unit(significant(fit.s), fit.y_unit) if fit.s else "",
        "chi_squared": significant(fit.chi_squared) if fit.dof else "",
        "rows": [_coefficient(fit, place) for place in range(len(fit.coefficients))],
        "charts": [_curve_chart(fit, band, width), _residual_chart(fit, band, width)],
    }


def _coefficient(fit: FitResult, place: int) -> dict[str, Any]:
    unit, u = fit.units[place], fit.u[place]
    return {
        "symbol": fit.coefficients[place],
        "estimate": with_unit(beside(Decimal(repr(fit.estimates[place])), u), unit),
        "u": with_unit(significant(u), unit) if u else _("not fitted"),
        "correlations": [true_minus(f"{r:z.4f}") for r in fit.correlations[place]],
    }


def _equation(fit: FitResult) -> str:
    """In the formula language, to be typeset."""
    x = "x"
    if fit.origin:
        unit = f" [{fit.x_unit}]" if fit.x_unit else ""
        x = f"(x {'-' if fit.origin > 0 else '+'} {abs(fit.origin):.15g}{unit})"
    if fit.basis and fit.origin:
        return ""
    factors = [f"({formula.removeprefix('=')})" for formula in fit.basis]
    factors = factors or ["(1)", x, *(f"{x}^{power}" for power in range(2, len(fit.coefficients)))]
    terms = (
        f"{symbol}*{factor}".removesuffix("*(1)") for symbol, factor in zip(fit.coefficients, factors, strict=False)
    )
    return f"y = {' + '.join(terms)}"


def _chart(title: str, fit: FitResult, y: Axis, width: int) -> Chart:
    return Chart(title, Axis.around(over_unit("x", fit.x_unit), fit.x), y, width=width)


def _draw_band(chart: Chart, x: list[float], low: np.ndarray, high: np.ndarray) -> None:
    chart.line(x, low, colour=BLUE, dashed=True, width=1, label=_("95 % band of the curve"))
    chart.line(x, high, colour=BLUE, dashed=True, width=1)


def _curve_chart(fit: FitResult, band: np.ndarray, width: int) -> SafeString:
    x, y = fit.curve["x"], np.array(fit.curve["y"])
    axis = Axis.around(over_unit("y", fit.y_unit), [*fit.y, *(y - band), *(y + band)])
    chart = _chart(_("The curve and its points"), fit, axis, width)
    chart.line(x, y, label=_("curve"))
    _draw_band(chart, x, y - band, y + band)
    chart.points(fit.x, fit.y, colour=ORANGE, label=_("points"))
    return chart.render()


def _residual_chart(fit: FitResult, band: np.ndarray, width: int) -> SafeString:
    """The band is drawn here too, as beside a good curve it is too narrow to see."""
    residuals = np.array(fit.residuals)
    u = np.zeros_like(residuals) if fit.s else np.array(fit.u_residuals)
    reach = float(max(*(abs(residuals) + u), *band))
    chart = _chart(_("Residuals"), fit, Axis.around(over_unit(_("residual"), fit.y_unit), [-reach, reach]), width)
    chart.line([chart.x.low, chart.x.high], [0, 0], colour=GREY, width=1)
    _draw_band(chart, fit.curve["x"], -band, band)
    if not fit.s:
        chart.error_bars(fit.x, residuals - u, residuals + u, colour=ORANGE)
    chart.points(fit.x, residuals, colour=ORANGE, label=_("y less the curve") if fit.s else _("y less the curve, ±u"))
    return chart.render()
