"""Working out one cell, whatever its kind. Callers set the precise context."""

from collections.abc import Callable
from dataclasses import replace

from calculations.calibration.procedures.cells import Cell
from calculations.calibration.procedures.inputs import Standard
from calculations.calibration.procedures.judging import broken_conditions, compared_with_limits, far_values
from calculations.calibration.procedures.naming import called
from calculations.calibration.procedures.result_cells import Terms, blocked_cell, result_cell
from calculations.calibration.procedures.rows import RowView
from calculations.calibration.procedures.standard_cells import exact_standard, is_empty_sum, standard_cell
from calculations.calibration.procedures.typed_cells import check_cell, one_text, read_typed
from calculations.calibration.procedures.values import Blocked, Series, Value, as_number, as_truth, kind_of
from calculations.engine import BudgetError


def worked_out(
    row: RowView, texts: list[str], find_standard: Callable[[str], Standard], terms: Callable[[], Terms]
) -> Cell:
    """It never raises for what was typed."""
    column = row.column
    try:
        with row.blaming():
            if column.kind == "result":
                cell = result_cell(row, terms())
            elif column.kind == "calculated":
                cell = cell_of(row, row.formula("formula"))
            elif not texts:
                cell = _left_empty(row)
            elif column.kind == "standard":
                cell = standard_cell(row, one_text(texts), find_standard)
            else:
                cell = _typed(row, texts)
            return _checked(row, cell) if cell.state in ("ready", "waiting") else cell
    except Blocked as blocked:
        return blocked_cell(row, blocked)


def cell_of(row: RowView, value: Value) -> Cell:
    """A formula's value as the column's type and unit have it."""
    column, unit = row.column, row.unit()
    if column.type == "number":
        return Cell("ready", as_number(value, "The formula").to(unit, is_size=column.difference), unit)
    if column.type == "check":
        return check_cell(as_truth(value, "The formula"))
    if column.type == "series" and isinstance(value, Series):
        values = {place: number.to(unit, is_size=column.difference) for place, number in value.numbers.items()}
        if any(len(place) > 1 for place in values):  # the readings of several rows
            return Cell("ready", unit=unit, series=tuple(values.values()))
        return Cell("ready", unit=unit, series=tuple(values.get((place,)) for place in range(max(values)[0] + 1)))
    if column.type != "series" and isinstance(value, str):
        return _typed(row, [value])
    raise BudgetError("", f"The formula gives {kind_of(value)}, but the type is {column.type}.", code="wrong_type")


def _typed(row: RowView, texts: list[str]) -> Cell:
    return read_typed(row.column, row.unit(), texts, row.address, is_nominal=row.planned.nominal is row.planned)


def _left_empty(row: RowView) -> Cell:
    column = row.column
    if "default" in row.planned.formulas:
        try:
            return cell_of(row, row.formula("default"))
        except Blocked as blocked:
            if blocked.state != "empty":
                raise
    elif column.default:
        return _typed(row, [column.default])
    if column.kind == "standard" and is_empty_sum(row):
        return exact_standard(row.unit())
    raise Blocked.by_missing(f"{called(column)} is missing.", row.address, "empty")


def _checked(row: RowView, cell: Cell) -> Cell:
    column = row.column
    if column.limit and column.kind != "result":
        cell = compared_with_limits(row, cell)
    if not (column.near or column.conditions):
        return cell
    row.own_cell = cell
    warnings = far_values(row, cell) if column.near else []
    try:
        warnings += broken_conditions(row)
    except Blocked as blocked:
        if blocked.state != "waiting" or cell.state != "waiting":  # a waiting cell must keep its budget
            raise
    return replace(cell, warnings=(*cell.warnings, *warnings))
