"""The digits with which a figure is printed."""

from decimal import ROUND_HALF_UP, Decimal

from calculations.calibration.procedures.cells import Cell
from calculations.calibration.procedures.schema import Column
from calculations.calibration.stated_result import digits
from calculations.engine import BudgetError, convert, precise

_USUAL_DIGITS = 6
_MOST_DIGITS = 25


@precise
def printed_figures(column: Column, cell: Cell, model: Cell | None) -> list[str]:
    """`model` is the cell that it is rounded like."""
    if cell.stated:
        return [cell.stated.estimate]
    if cell.state != "ready":
        return [""]
    if cell.value is None and not cell.series:
        return [cell.text]
    place = _last_place(model, cell.unit) if model else None
    if place is None and column.digits is None:
        place = _place_of_standard(cell)
    return ["" if value is None else _printed(value, column, cell, place) for value in cell.series or [cell.value]]


def _place_of_standard(cell: Cell) -> int | None:
    """That of the third digit of its U, for a value that interpolation has made longer than that."""
    if cell.standard is None or cell.value is None or not cell.standard.reference.U:
        return None
    reference = cell.standard.reference
    place = convert(reference.U, reference.unit, cell.unit).adjusted() - 2
    return place if int(cell.value.as_tuple().exponent) < place else None


def _last_place(model: Cell, unit: str) -> int | None:
    if model.stated:
        place = Decimal(model.stated.U).adjusted() - 1
    elif known := [value for value in (model.value, *model.series) if value is not None]:
        place = min(int(value.as_tuple().exponent) for value in known)
    else:
        return None
    try:
        return convert(Decimal(1).scaleb(place), model.unit, unit).adjusted()
    except BudgetError:
        return None


def _printed(value: Decimal, column: Column, cell: Cell, place: int | None) -> str:
    is_short = len(value.as_tuple().digits) <= (_MOST_DIGITS if column.is_typed else _USUAL_DIGITS)
    if place is None and column.digits is None and is_short:
        return digits(value)
    if place is None and not value:
        return "0"
    if place is None:
        place = value.adjusted() + 1 - (column.digits or _USUAL_DIGITS)
    value = value or Decimal(0)  # a calculated zero may have any exponent
    # A reader who compares the printed figure with its limits must come to the same verdict.
    for last in range(max(place, value.adjusted() - _MOST_DIGITS), value.adjusted() - _MOST_DIGITS - 1, -1):
        rounded = value.quantize(Decimal(1).scaleb(last), ROUND_HALF_UP)
        if cell.limits is None or (rounded in cell.limits) == (value in cell.limits):
            return digits(rounded)
    return digits(value)
