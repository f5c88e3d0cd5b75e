"""A fit resolved to numbers: its coefficients as quantities, their covariance, and how well the curve fits."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal, DecimalException
from functools import cached_property

import numpy as np
from scipy.special import chdtri

from calculations.engine.budget.fits.basis import Basis, Formulas, Powers, stated_slopes
from calculations.engine.budget.fits.least_squares import solve
from calculations.engine.budget.fits.points import Decimals, Parameters, decimals, read_points
from calculations.engine.budget.fits.result import FitResult
from calculations.engine.budget.fits.schema import Fit, at_point, in_fit, read_fit
from calculations.engine.budget.quantities import Quantity
from calculations.engine.budget.schema import Input
from calculations.engine.errors import BudgetError, BudgetWarning
from calculations.engine.expressions.amounts import Amount, read_parameters
from calculations.engine.units.numbers import precise

_CHANCE = 0.01  # that a correct fit's χ² gets the warning
_ROUNDING = Decimal("1e-14")  # of the spread of y: residuals this small come from floating point
_GRID_STEPS = 40


class Curve:
    """Numbers are in the fit's own units, and z is x − origin. Make one with `resolve_curve`."""

    def __init__(self, fit: Fit, index: int, parameters: Parameters) -> None:
        self.fit, self.index, self.parameters = fit, index, parameters
        self.label = fit.name or str(index + 1)
        self.points = read_points(fit, parameters)
        self.z = self.points.x.values - self.points.origin
        if not len(self.z):
            raise BudgetError("x", "It has no points.", code="too_few_points")
        self.basis: Basis = Powers(fit) if fit.basis is None else Formulas(fit, parameters, max(self.z))
        design = self._design()
        fitted = sum(any(column) for column in design.T) if fit.basis else len(fit.coefficients)
        self._check_count(fitted)
        self.dof = len(self.z) - fitted
        slopes = decimals(stated_slopes(fit, parameters, list(self.z))) if fit.slope else None
        self.solution = solve(self.points, self.basis, design, slopes)
        self.estimates = self.solution.estimates
        self.residuals = self.points.y.values - design @ self.estimates
        self.s = None if self.points.has_uncertainties else self._residual_deviation()
        self.covariance = self.solution.covariance * (self.s or 1) ** 2
        self.u = decimals([abs(variance).sqrt() for variance in self.covariance.diagonal()])
        self.quantities = [self._quantity(place) for place in range(len(fit.coefficients))]
        self.grid = decimals([min(self.z) + self.span * step / _GRID_STEPS for step in range(_GRID_STEPS + 1)])
        self.grid_design = decimals([self.basis.values(z) for z in self.grid])

    @property
    def span(self) -> Decimal:
        return Decimal(max(self.z) - min(self.z))

    def value_at(self, z: Decimal) -> Decimal:
        return Decimal(decimals(self.basis.values(z)) @ self.estimates)

    def _design(self) -> Decimals:
        rows: list[list[Decimal]] = []
        try:
            for z in self.z:
                rows.append(self.basis.values(z))
        except BudgetError as error:
            raise at_point(error, "basis", len(rows)) from None
        return decimals(rows)

    def _check_count(self, fitted: int) -> None:
        if not fitted:
            raise BudgetError("basis", "Every basis function is zero at every point.", code="singular")
        needed = fitted if self.points.has_uncertainties else fitted + 1
        if len(self.z) < needed:
            message = f"It needs at least {needed} points for its coefficients, but it has {len(self.z)}."
            if len(self.z) == fitted:
                message += " Add a point, or give the uncertainties of the points."
            raise BudgetError("x", message, code="too_few_points", least=needed)
        places = list(self.z)
        if len(set(places)) < fitted:
            repeat = next(index for index, z in enumerate(places) if z in places[:index])
            message = (
                f"Point {repeat + 1} has the same x as point {places.index(places[repeat]) + 1}. The coefficients "
                f"need at least {fitted} different values of x, but the points have {len(set(places))}."
            )
            raise BudgetError("x", message, code="too_few_points", least=fitted, point=repeat + 1)

    def _residual_deviation(self) -> Decimal:
        y = self.points.y.values
        s = Decimal(self.residuals @ self.residuals / self.dof).sqrt()
        if s <= _ROUNDING * (max(y) - min(y)) + _ROUNDING**3 * max(abs(y)):
            message = (
                "Every point lies exactly on the curve, so the residuals give no uncertainty. Give u_y, such as "
                "that of the resolution."
            )
            raise BudgetError("u_y", message, code="zero_uncertainty")
        return s

    def _quantity(self, place: int) -> Quantity:
        estimate, u = self.estimates[place], self.u[place]
        if abs(estimate) < u * _ROUNDING**3:
            estimate = self.estimates[place] = Decimal(0)
        spread: dict[str, str] = {}
        if u:
            spread = {"distribution": "normal", "standard_uncertainty": f"{u:.49e}"}
        if u and self.s:
            spread |= {"distribution": "student", "dof": str(self.dof)}
        typed = Input(
            self.fit.coefficients[place],
            description=self.fit.description,
            unit=self.basis.units[place],
            source="budget",
            value=str(Decimal(f"{estimate:.49e}").normalize()),
            distribution=spread.get("distribution", "constant"),
            standard_uncertainty=spread.get("standard_uncertainty"),
            dof=spread.get("dof"),
        )
        try:
            return Quantity(typed, f"fits.{self.index}", {})
        except BudgetError as error:
            opening = f"The coefficient {typed.symbol}: "
            raise BudgetError("coefficients", opening + error.reason, code=error.code) from None

    @cached_property
    def correlations(self) -> Decimals:
        """With all their digits: in a badly conditioned fit, u is what is left when they nearly cancel."""
        sizes = decimals([u or Decimal(1) for u in self.u])
        matrix: Decimals = self.covariance / np.outer(sizes, sizes)
        np.fill_diagonal(matrix, Decimal(1))
        return matrix

    @property
    def warnings(self) -> list[BudgetWarning]:
        chi_squared = float(self.solution.chi_squared)
        if self.s or not self.dof or chi_squared <= (limit := float(chdtri(self.dof, _CHANCE))):
            return []
        worst = int(np.argmax(self.residuals**2 / self.solution.variances)) + 1
        message = (
            f"Fit {self.label}: the points lie further from the curve than their uncertainties allow. χ² is "
            f"{chi_squared:.3g}, and should be below {limit:.3g}. Check point {worst}, which is furthest, then the "
            "degree and the uncertainties."
        )
        values = {"fit": self.label, "point": worst, "chi_squared": chi_squared, "limit": limit}
        return [BudgetWarning("poor_fit", message, f"fits.{self.index}.y", values)]

    @precise
    def result(self) -> FitResult:
        variances = ((self.grid_design @ self.covariance) * self.grid_design).sum(axis=1)
        return FitResult(
            name=self.fit.name,
            description=self.fit.description,
            coefficients=list(self.fit.coefficients),
            units=list(self.basis.units),
            estimates=_floats(self.estimates),
            u=_floats(self.u),
            correlations=[_floats(row) for row in self.correlations],
            dof=self.dof,
            x_unit=self.fit.x_unit,
            y_unit=self.fit.y_unit,
            origin=float(self.points.origin),
            basis=list(self.fit.basis or ()),
            x=_floats(self.points.x.values),
            y=_floats(self.points.y.values),
            residuals=_floats(self.residuals),
            u_residuals=[float(self.s or math.sqrt(variance)) for variance in self.solution.variances],
            curve={
                "x": _floats(self.grid + self.points.origin),
                "y": _floats(self.grid_design @ self.estimates),
                "u": [math.sqrt(abs(variance)) for variance in variances],
            },
            s=float(self.s) if self.s else None,
            chi_squared=None if self.s else max(float(self.solution.chi_squared), 0.0),
        )


def _floats(values: Iterable[Decimal]) -> list[float]:
    return [float(value) or 0.0 for value in values]


@precise
def resolve_curve(fit: Fit, index: int, parameters: Parameters) -> Curve:
    try:
        return Curve(fit, index, parameters)
    except DecimalException:
        error = BudgetError("x", "Its numbers are too large or too small to calculate with.", code="overflow")
        raise in_fit(error, index, fit.name) from None
    except BudgetError as error:
        raise in_fit(error, index, fit.name) from None


@precise
def fit_curve(fit: Mapping[str, object], parameters: Mapping[str, Amount] | None = None) -> Curve:
    """One fit alone, from its fields in a budget file. Raises BudgetError."""
    return resolve_curve(read_fit(fit), 0, read_parameters(parameters or {}))
