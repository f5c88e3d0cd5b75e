"""A figure's limits, and the checks that it is sound. Callers set the precise context."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from calculations.calibration.conformity import Interval
from calculations.calibration.nominal_check import Nominal, allowed_from
from calculations.calibration.procedures.cells import Cell, Message
from calculations.calibration.procedures.rows import RowView
from calculations.calibration.procedures.values import Blocked, Obstacles, as_number, as_truth, working_text
from calculations.calibration.tolerances import read_tolerance
from calculations.calibration.warnings import about_typed_tolerance
from calculations.engine import BudgetError, parse_unit


def limits_of(
    row: RowView, unit: str, parameters: Mapping[str, str] | None = None
) -> tuple[Interval | None, list[Message]]:
    """In `unit`, with the warnings about how they were typed. `parameters` are a budget's. Raises Blocked."""
    text, address = row.column.limit, row.address
    if row.planned.tolerance:
        address, cell = row.cell(row.planned.tolerance)
        text = "" if cell.state == "empty" else row.ready(row.planned.tolerance).text
    if not text:
        return None, []
    nominal = row.nominal() or Nominal(Decimal(0), unit)
    nominal = Nominal(Decimal(working_text(nominal.value)), nominal.unit)
    sizes, obstacles = dict(parameters or {}), Obstacles()
    for planned in row.planned.limit_sizes:
        size = obstacles.attempt(row.ready, planned)
        if size and size.value is not None:
            sizes[planned.name] = f"{working_text(size.value)} {size.unit}".strip()
    with row.blaming(address):
        try:
            limits = read_tolerance(text, unit, nominal.value, nominal.unit, sizes)
        except BudgetError as error:
            if error.code in ("missing", "unknown_symbol"):  # perhaps only because that size is still to be typed
                obstacles.check()
            raise
        found = about_typed_tolerance(text, unit, nominal.value, nominal.unit, sizes)
    if row.column.upper_only and limits.upper is not None and limits.lower == -limits.upper:
        limits = Interval(None, limits.upper)
    return limits, [Message(one.code, one.message, address, values=one.values) for one in found]


def compared_with_limits(row: RowView, cell: Cell) -> Cell:
    """A figure with no uncertainty. Every reading of a series must be within them."""
    limits, warnings = limits_of(row, cell.unit)
    if limits is None:
        return cell
    is_within = all(value in limits for value in (cell.value, *cell.series) if value is not None)
    return replace(cell, limits=limits, verdict="pass" if is_within else "fail", warnings=(*cell.warnings, *warnings))


def far_values(row: RowView, cell: Cell) -> list[Message]:
    """A warning at the first value that is far from where the column should lie."""
    try:
        near = as_number(row.formula("near"), "What it is near")
        target = near.to(cell.unit, is_size=row.column.difference)
        allowed = allowed_from(Nominal(target, cell.unit), is_difference=row.column.difference)
        if row.column.within:
            allowed = max(allowed, as_number(row.formula("within"), "How near it is").to(cell.unit, is_size=True))
    except Blocked:  # it is checked once those are there
        return []
    for place, value in [(None, cell.value), *enumerate(cell.series)]:
        if allowed and value is not None and abs(value - target) > allowed:
            names = {"symbol": row.column.name, "value": _shown(value, cell.unit), "nominal": _shown(target, cell.unit)}
            message = "The value %(value)s is far from %(nominal)s. Check its row, unit, sign and decimal point."
            return [Message("far_from_nominal", message % names, row.address, place, names)]
    return []


def broken_conditions(row: RowView) -> list[Message]:
    """Their warnings. Raises Blocked for one that blocks, also while it cannot be told whether that one holds."""
    warnings = []
    for place, condition in enumerate(row.column.conditions):
        try:
            holds = as_truth(row.formula(f"conditions.{place}.formula"), "A condition")
        except Blocked as blocked:
            if condition.blocks and blocked.state != "empty":
                raise
            continue
        if not holds:
            message = Message("condition", str(condition.message), row.address, values={"condition": place})
            if condition.blocks:
                raise Blocked("error", [message])
            warnings.append(message)
    return warnings


def _shown(value: Decimal, unit: str) -> str:
    text = f"{value:zf}" if len(value.as_tuple().digits) <= 12 else f"{float(value):.8g}"
    return f"{text} {unit}" if parse_unit(unit).names else text
