"""The Callendar–Van Dusen equation of a platinum resistance thermometer (IEC 60751), as a fit."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from calculations.engine.budget.fits.basis import Formula
from calculations.engine.budget.fits.curve import Curve, fit_curve
from calculations.engine.budget.fits.points import decimals
from calculations.engine.expressions.amounts import Amount
from calculations.engine.units.numbers import precise
from calculations.engine.units.unit_parser import parse_unit

# R = R0 + b1·t + b2·t² + b3·(t − 100 °C)·t³. The last term is zero from 0 °C up, so only a colder point fits it.
CALLENDAR_VAN_DUSEN = {
    "coefficients": ("R0", "b1", "b2", "b3"),
    "basis": ("1", "x", "x^2", "(x - 100 [°C]) * min(x, 0)^3"),
    "x_unit": "°C",
    "y_unit": "Ω",
}
# The standard curve's R/R0, and its derivative.
_STANDARD_RATIO = (
    "1 + 3.9083e-3 [1/°C] * x - 5.775e-7 [1/°C^2] * x^2 - 4.183e-12 [1/°C^4] * (x - 100 [°C]) * min(x, 0)^3"
)
_STANDARD_SLOPE = "3.9083e-3 [1/°C] - 2 * 5.775e-7 [1/°C^2] * x - 4.183e-12 [1/°C^4] * (4*x - 300 [°C]) * min(x, 0)^2"


@dataclass(frozen=True)
class CallendarVanDusen:
    """R0 is in the fit's y_unit, and A, B and C are per °C, °C² and °C⁴."""

    estimates: dict[str, Decimal]  # R0, A, B and C
    u: dict[str, Decimal]
    covariance: list[list[Decimal]]  # in that order
    residuals: list[Decimal]  # in kelvins
    fit: dict[str, Any]  # for a budget's `fits`
    curve: Curve


def _standard_slope(curve: Curve) -> str:
    """dR/dt of the standard curve through the point nearest to 0 °C."""
    t, R = min(zip(curve.z, curve.points.y.values, strict=True), key=lambda point: abs(point[0]))
    R0 = R / Formula(_STANDARD_RATIO, "°C", {}).at(t).result.value
    return f"{R0:.10g} [{curve.fit.y_unit}] * ({_STANDARD_SLOPE})"


@precise
def fit_callendar_van_dusen(
    fields: Mapping[str, Any], parameters: Mapping[str, Amount] | None = None
) -> CallendarVanDusen:
    """`fields` are a fit's: x in °C, y, and their uncertainties. The standard curve carries those of x into y."""
    fit = {**CALLENDAR_VAN_DUSEN, **fields}
    if "slope" not in fit:
        fit["slope"] = _standard_slope(fit_curve(fit, parameters))
    curve = fit_curve(fit, parameters)

    R0, *others = curve.estimates
    estimates = [R0, *(b / R0 for b in others)]
    jacobian = np.diag(decimals([Decimal(1), 1 / R0, 1 / R0, 1 / R0]))
    jacobian[1:, 0] = [-ratio / R0 for ratio in estimates[1:]]
    covariance = jacobian @ curve.covariance @ jacobian.T
    slope = Formula(fit["slope"], "°C", curve.parameters)
    in_ohms = curve.residuals * parse_unit(fit["y_unit"]).factor
    names = ("R0", "A", "B", "C")
    return CallendarVanDusen(
        estimates=dict(zip(names, estimates, strict=True)),
        u={name: abs(variance).sqrt() for name, variance in zip(names, covariance.diagonal(), strict=True)},
        covariance=covariance.tolist(),
        residuals=[residual / slope.at(t).result.value for residual, t in zip(in_ohms, curve.z, strict=True)],
        fit=curve.fit.to_dict(),
        curve=curve,
    )
