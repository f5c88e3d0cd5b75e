"""A fit's points and their uncertainties as decimal numbers, in the fit's own units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from calculations.engine.budget.fits.schema import COMMON_ERRORS, Fit, at_point
from calculations.engine.errors import BudgetError
from calculations.engine.expressions import amounts
from calculations.engine.expressions.amounts import Amount
from calculations.engine.expressions.graph import SymbolValue
from calculations.engine.units.decimal_marks import ambiguous_numbers
from calculations.engine.units.numbers import plain_numbers
from calculations.engine.units.unit_parser import parse_unit

Decimals = NDArray[np.object_]
Parameters = Mapping[str, SymbolValue]


def decimals(values: object) -> Decimals:
    return np.array(values, dtype=object)


@dataclass(frozen=True)
class Coordinate:
    """The x or the y of all points."""

    values: Decimals
    u: Decimals  # independent from point to point
    common: list[Decimals]  # how far one standard uncertainty of each common error moves the points

    @property
    def is_uncertain(self) -> bool:
        return any(self.u) or bool(self.common)


@dataclass(frozen=True)
class Points:
    x: Coordinate
    y: Coordinate
    origin: Decimal
    covariance_y: Decimals | None
    has_uncertainties: bool  # without them, the residuals set the scale


def read_points(fit: Fit, parameters: Parameters) -> Points:
    _check_fields(fit)
    x, y = _coordinate(fit, "x", parameters), _coordinate(fit, "y", parameters)
    try:
        origin = _position(fit.origin or 0, fit.x_unit, parameters)
    except BudgetError as error:
        raise error.at("origin", "The origin: ") from None
    has_uncertainties = any(given is not None for given in (fit.u_x, fit.u_y, fit.covariance_y))
    return Points(x, y, origin, _covariance(fit, parameters), has_uncertainties)


def _check_fields(fit: Fit) -> None:
    for field in ("y", "u_x", "u_y", "covariance_y"):
        column = getattr(fit, field)
        if isinstance(column, tuple) and len(column) != len(fit.x):
            point = min(len(column), len(fit.x)) + 1
            message = f"x has {len(fit.x)} values but {field} has {len(column)}, so point {point} is not complete."
            raise BudgetError(field, message, code="unequal_lengths", point=point)
    for field in ("u_y", "u_x", *COMMON_ERRORS):
        if getattr(fit, field) is None:
            continue
        if fit.covariance_y is not None:
            message = f"The covariance matrix holds all the uncertainty of the points. Remove it, or {field}."
            raise BudgetError(field, message, code="not_allowed")
        if fit.u_x is None and fit.u_y is None:
            message = (
                "An error common to all points needs each point's own uncertainty too. Give u_y, or make the "
                "common error an input of the model."
            )
            raise BudgetError(field, message, code="missing")


def _coordinate(fit: Fit, axis: str, parameters: Parameters) -> Coordinate:
    unit = getattr(fit, f"{axis}_unit")
    try:
        parse_unit(unit)
    except BudgetError as error:
        raise error.at(f"{axis}_unit") from None
    values = _positions(getattr(fit, axis), axis, unit, parameters)
    common = []
    for field, own_unit, scale in (
        (f"u_{axis}_common", unit, values * 0 + 1),
        (f"u_{axis}_common_relative", "", values),
    ):
        try:
            size = _common_error(getattr(fit, field) or 0, own_unit, field.endswith("relative"), parameters)
        except BudgetError as error:
            raise error.at(field, f"{field}: ") from None
        if size:
            common.append(scale * size)
    return Coordinate(values, _uncertainties(getattr(fit, f"u_{axis}"), f"u_{axis}", unit, values, parameters), common)


def _positions(cells: Sequence[Amount], field: str, unit: str, parameters: Parameters) -> Decimals:
    texts = list(map(str, cells))
    for index, message in ambiguous_numbers(texts).items():
        raise at_point(BudgetError(field, message, code="ambiguous_number"), field, index)
    values = plain_numbers(texts) or []
    try:
        for text in texts[len(values) :]:
            values.append(_position(text, unit, parameters))
    except BudgetError as error:
        raise at_point(error, field, len(values)) from None
    return decimals(values)


def _position(amount: Amount, unit: str, parameters: Parameters) -> Decimal:
    typed = amounts.read(amount, parameters)
    if len({parse_unit(typed.unit).scale, parse_unit(unit).scale} - {""}) == 2:
        message = f"It is in {typed.unit} but the fit is in {unit}, and no offset is added. Give it in {unit}."
        raise BudgetError("", message, code="mixed_references", unit=typed.unit, expected_unit=unit)
    return amounts.in_unit(typed, unit)


def _uncertainty(amount: Amount, parameters: Parameters) -> amounts.TypedAmount:
    typed = amounts.read(str(amount).strip().removeprefix("±"), parameters)
    if typed.value < 0:
        raise BudgetError("", "An uncertainty cannot be negative.", code="out_of_range", least=0)
    return typed


def _common_error(amount: Amount, unit: str, is_relative: bool, parameters: Parameters) -> Decimal:
    typed = _uncertainty(amount, parameters)
    if not is_relative and parse_unit(typed.unit).is_relative and not parse_unit(unit).is_relative:
        raise BudgetError("", "A share of each value is a relative common error. Give it there.", code="not_allowed")
    return amounts.in_unit(typed, unit)


def _uncertainties(
    given: Amount | tuple[Amount, ...] | None, field: str, unit: str, values: Decimals, parameters: Parameters
) -> Decimals:
    """One amount serves every point. A percentage is a share of the point's own value."""
    if not isinstance(given, tuple):
        try:
            typed = _uncertainty(given or 0, parameters)
            return decimals([amounts.in_unit(typed, unit, value) for value in values])
        except BudgetError as error:
            raise error.at(field, f"{field}: ") from None
    sizes: list[Decimal] = []
    try:
        for amount, value in zip(given, values, strict=True):
            sizes.append(amounts.in_unit(_uncertainty(amount, parameters), unit, value))
    except BudgetError as error:
        raise at_point(error, field, len(sizes)) from None
    return decimals(sizes)


def _covariance(fit: Fit, parameters: Parameters) -> Decimals | None:
    if fit.covariance_y is None:
        return None
    unit = f"({fit.y_unit})^2" if fit.y_unit else ""
    rows = []
    for index, row in enumerate(fit.covariance_y):
        try:
            if len(row) != len(fit.x):
                raise BudgetError("", f"Its row has {len(row)} values for {len(fit.x)} points.", code="unequal_lengths")
            rows.append([amounts.in_unit(amounts.read(cell, parameters), unit) for cell in row])
        except BudgetError as error:
            raise at_point(error, "covariance_y", index) from None
    matrix = decimals(rows)
    for first, second in np.argwhere(matrix != matrix.T).tolist():
        if abs(matrix[first, second] - matrix[second, first]) > abs(matrix[first, second]) * Decimal("1e-12"):
            message = f"The covariance of points {first + 1} and {second + 1} is given as two different values."
            raise BudgetError("covariance_y", message, code="out_of_range", point=first + 1)
    return matrix
