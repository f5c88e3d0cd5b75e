"""A procedure's fixed tables, such as the limits of each class of weights."""

from decimal import Decimal

from calculations.calibration.nominals import convert_nominal
from calculations.calibration.procedures.schema import Lookup
from calculations.calibration.procedures.typed_cells import read_amount_in
from calculations.calibration.procedures.values import Number, Value, as_number, working_text
from calculations.engine import BudgetError, quoted, split_amount


def look_up_amount(lookup: Lookup, key: Value, column: Value | None = None) -> Number:
    """Nothing is ever interpolated. Raises BudgetError."""
    place = _place_of(lookup, column)
    row = next((row for row in lookup.rows if _matches(lookup, row[0], key)), ())
    if len(row) <= place or not row[place]:
        shown = f"{working_text(key.value)} {key.unit_text}".strip() if isinstance(key, Number) else key
        under = f" under {column}" if column else ""
        message = f"The table {quoted(lookup.title or lookup.name)} has nothing for {shown}{under}."
        raise BudgetError("", message, code="not_in_table", table=lookup.name)
    return Number.of(read_amount_in(row[place], lookup.unit), lookup.unit)


def _place_of(lookup: Lookup, column: Value | None) -> int:
    if column is None and len(lookup.columns) <= 1:
        return 1
    if column not in lookup.columns:
        message = f"Say which column of {lookup.name} is meant: {', '.join(lookup.columns)}."
        raise BudgetError("", message, code="unknown_choice", choices=list(lookup.columns))
    return 1 + lookup.columns.index(column)


def _matches(lookup: Lookup, typed: str, key: Value) -> bool:
    if isinstance(key, str):
        return typed == key
    number = as_number(key, "The key of a look-up table")
    value, unit = split_amount(typed)
    here: Decimal = convert_nominal(number.value, number.unit_text, unit)
    return abs(here) <= value if lookup.match == "up_to" else here == value
