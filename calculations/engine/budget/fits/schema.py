"""The fields of a fit in a budget file, and their types."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from calculations.engine import limits
from calculations.engine.budget import schema
from calculations.engine.errors import BudgetError, quoted
from calculations.engine.expressions.amounts import Amount, is_formula
from calculations.engine.expressions.symbols import checked_symbol

INVERSE_ENDING = "_inverse"
COMMON_ERRORS = ("u_y_common", "u_x_common", "u_y_common_relative", "u_x_common_relative")


@dataclass(frozen=True)
class Fit:
    """A fit, with its amounts as they were typed."""

    coefficients: tuple[str, ...]
    x: tuple[Amount, ...]
    y: tuple[Amount, ...]
    name: str = ""
    description: str = ""
    x_unit: str = ""
    y_unit: str = ""
    origin: Amount | None = None
    basis: tuple[str, ...] | None = None
    slope: str = ""
    u_y: Amount | tuple[Amount, ...] | None = None
    u_x: Amount | tuple[Amount, ...] | None = None
    u_y_common: Amount | None = None
    u_x_common: Amount | None = None
    u_y_common_relative: Amount | None = None
    u_x_common_relative: Amount | None = None
    covariance_y: tuple[tuple[Amount, ...], ...] | None = None

    @property
    def functions(self) -> tuple[str, ...]:
        """The names by which a model calls the curve and its inverse."""
        return (self.name, self.name + INVERSE_ENDING) if self.name else ()

    def to_dict(self) -> dict[str, Any]:
        written = schema.without_defaults(self)
        if self.covariance_y is not None:
            written["covariance_y"] = [list(row) for row in self.covariance_y]
        return written


def in_fit(error: BudgetError, index: int, name: str) -> BudgetError:
    """The error of one field, placed in the budget and naming the fit."""
    label = name or str(index + 1)
    placed = error.at(f"fits.{index}.{error.field}".rstrip("."), f"Fit {label}: ", fit=label)
    placed.reason = error.message
    return placed


def at_point(error: BudgetError, field: str, index: int) -> BudgetError:
    return error.at(field, f"Point {index + 1}, {field}: ", point=index + 1)


def read_fits(value: object) -> tuple[Fit, ...]:
    entries = schema.items(value, "fits", "The list of fits", limits.FITS)
    return tuple(read_fit(entry, index) for index, entry in enumerate(entries))


def read_fit(data: object, index: int = 0) -> Fit:
    try:
        values = schema.given(data, Fit, "", "It")
        for field in ("coefficients", "x", "y"):
            if field not in values:
                raise BudgetError(field, f"Give its {field} as a list.", code="missing")
        fit = Fit(**{field: _field(field, value) for field, value in values.items()})
        _check_formulas(fit)
    except BudgetError as error:
        name = data.get("name") if isinstance(data, Mapping) else None
        raise in_fit(error, index, quoted(name)[1:-1].strip() if isinstance(name, str) else "") from None
    return fit


def _field(field: str, value: object) -> Any:
    match field:
        case "name":
            return checked_symbol(value, field)
        case "description" | "x_unit" | "y_unit":
            return schema.text(value, field)
        case "slope":
            return schema.text(value, field, limits.AMOUNT_LENGTH)
        case "coefficients":
            symbols = schema.items(value, field, "The list of coefficients", limits.FIT_DEGREE + 1)
            if not symbols:
                raise BudgetError(field, "Name its coefficients, such as a and b for a line.", code="missing")
            return tuple(checked_symbol(symbol, field) for symbol in symbols)
        case "basis":
            formulas = schema.items(value, field, "The list of basis functions", limits.FIT_DEGREE + 1)
            texts = (str(formula) if isinstance(formula, int) else formula for formula in formulas)
            return tuple(schema.text(text, field, limits.FIT_BASIS_LENGTH) for text in texts)
        case "covariance_y":
            most = limits.FIT_COVARIANCE_POINTS
            rows = schema.items(value, field, "The covariance matrix", most)
            return tuple(_column(row, field, most) for row in rows)
        case "x" | "y":
            return _column(value, field, limits.FIT_POINTS)
        case "u_x" | "u_y" if isinstance(value, list | tuple | np.ndarray):
            return _column(value, field, limits.FIT_POINTS)
    return schema.amount(value, field)


def _column(value: object, field: str, most: int) -> tuple[Amount, ...]:
    amounts = []
    for index, cell in enumerate(schema.items(value, field, f"The list {field}", most)):
        try:
            amounts.append(schema.amount("" if cell is None else cell, field))
        except BudgetError as error:
            raise at_point(error, field, index) from None
    return tuple(amounts)


def _check_formulas(fit: Fit) -> None:
    columns = [column for column in (fit.x, fit.y, fit.u_x, fit.u_y) if isinstance(column, tuple)]
    cells = (cell for column in (*columns, *(fit.covariance_y or ())) for cell in column)
    if sum(len(cell) for cell in cells if isinstance(cell, str) and is_formula(cell)) > limits.FORMULAS_LENGTH:
        message = f"Its formulas pass the limit of {limits.FORMULAS_LENGTH} characters in all. Give numbers."
        raise BudgetError("", message, code="limit_exceeded", limit=limits.FORMULAS_LENGTH)
