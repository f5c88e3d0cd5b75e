"""The functions of a series, and those that tell what a standard or a result gives."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Any

from calculations.calibration.cmc import unrounded_U
from calculations.calibration.procedures.cells import Cell
from calculations.calibration.procedures.values import Blocked, Number, Series, Value, kind_of
from calculations.engine import BudgetError, mean_of, tidied, without_noise

_INFINITE_DOF = Decimal("1e9")
_IN_THE_READINGS_UNIT: dict[str, Callable[[list[Decimal]], Any]] = {"mean": mean_of, "sum": sum, "min": min, "max": max}


def of_series(function: str, value: Value) -> Number:
    """One number counts as a series of one."""
    if not isinstance(value, Number | Series):
        raise BudgetError("", f"{function} takes a series, not {kind_of(value)}.", code="wrong_type")
    numbers = [value] if isinstance(value, Number) else list(value.numbers.values())
    match function:
        case "count":
            return Number(Decimal(len(numbers)))
        case "first":
            return numbers[0]
        case "last":
            return numbers[-1]
    model = next((number for number in numbers if not number.is_bare_zero), numbers[0])
    unit = model.unit_text
    values = [number.value if number.unit == model.unit else number.to(unit) for number in numbers]
    match function:
        case "sd" if len(values) < 2:
            raise BudgetError("", "A standard deviation needs at least two readings.", code="undefined")
        case "sd":
            mean = mean_of(values)
            variance = sum(((one - mean) ** 2 for one in values), Decimal(0)) / (len(values) - 1)
            return Number.of(tidied(variance.sqrt()), unit, is_size=True)
        case "range":
            return Number.of(max(values) - min(values), unit, is_size=True)
    return Number(_IN_THE_READINGS_UNIT[function](values), model.unit, model.dimension)


def of_cell(function: str, value: Value) -> Number | Series:
    if isinstance(value, Series):
        return Series({place: _of_number(function, number) for place, number in value.numbers.items()})
    return _of_number(function, value)


def _of_number(function: str, value: Value) -> Number:
    if isinstance(value, Number) and value.cell:
        if value.cell.standard:
            return _of_standard(function, value, value.cell)
        if value.cell.evaluation and function in ("u", "U", "k", "dof"):
            return _of_result(function, value.cell)
    whose = "a standard or a result" if function in ("u", "U", "k", "dof") else "a standard"
    raise BudgetError("", f"{function} takes the name of {whose}.", code="wrong_type")


def _of_standard(function: str, number: Number, cell: Cell) -> Number:
    assert cell.standard is not None
    assert number.address is not None
    reference = cell.standard.reference
    if function == "k":
        return Number(reference.k)
    if function == "dof":
        return Number(_INFINITE_DOF)
    size = getattr(reference, function)
    if size is None:
        message = f"The certificate of {cell.standard.name} gives no {function} here."
        if function == "mpe":
            message = (
                f"The certificate of {cell.standard.name} gives no maximum permissible error here. "
                "Open it under Standards, and fill in the column MPE."
            )
        raise Blocked.by_missing(message, number.address, "empty")
    if function == "correction":
        # It keeps its cell, and so brings the standard's uncertainty into a budget.
        return replace(Number.of(size, reference.unit, is_size=True), cell=cell)
    return Number.of(size, reference.unit, is_size=function != "nominal")


def _of_result(function: str, cell: Cell) -> Number:
    evaluation = cell.evaluation
    assert evaluation is not None
    if function == "dof":
        return Number(_INFINITE_DOF if evaluation.dof is None else without_noise(evaluation.dof))
    if cell.stated is None or evaluation.reported is None:
        raise Blocked("waiting")
    method = evaluation.methods[evaluation.reported.method]
    if function == "k":
        if method.k is None:
            raise BudgetError("", "This result has no coverage factor.", code="undefined")
        return Number(without_noise(method.k))
    if function == "u":
        return Number.of(without_noise(evaluation.stated_u[0]), cell.unit, is_size=True)
    U = without_noise(unrounded_U(evaluation))
    if cell.stated.raised_to_cmc:
        # The floor is at about 95 %, so at another probability only the stated U tells how far it raised this one.
        floor = Decimal(cell.stated.U) if cell.stated.U_95 else max(cell.cmc or 0, cell.least_U or Decimal(0))
        U = max(U, Decimal(floor))
    return Number.of(U, cell.unit, is_size=True)
