"""The check for values far from the nominal, on a point that was submitted before there was one."""

from decimal import Decimal

from calculations.calibration import Nominal, PointWarning, Supplied, example_of, far_from_nominal
from calculations.engine import convert, parse_unit, split_amount
from uncertainty_app.calibrations.point_result import PointResult, StandardUsed
from uncertainty_app.calibrations.tables import BudgetTable


def frozen_far_from_nominal(result: PointResult, table: BudgetTable) -> list[PointWarning]:
    """From its means and the certified values that it took. It needs the point's evidence."""
    example = example_of(table.document)
    if result.evaluation is None or example is None:
        return []
    units = {entry["symbol"]: entry.get("unit", "") for entry in table.document["inputs"]}
    supplied = [
        Supplied("", mean.symbol, Decimal(mean.value), f"{mean.value} {mean.unit}".strip()) for mean in result.means
    ]
    supplied += [_supplied_by(used, units[used.symbol], result.nominal_unit) for used in result.standards]
    nominal = Nominal(Decimal(result.nominal), result.nominal_unit)
    tolerance = result.conformity.tolerance.interval if result.conformity else None
    return far_from_nominal(supplied, nominal, result.evaluation, tolerance, example)


def _supplied_by(used: StandardUsed, unit: str, nominal_unit: str) -> Supplied:
    number, typed_unit = split_amount(used.value)
    value = convert(number, typed_unit or unit, unit)
    certified_at = _certified_at(used.nominal, nominal_unit)
    return Supplied(f"standards.{used.symbol}", used.symbol, value, used.value, True, certified_at)


def _certified_at(text: str, nominal_unit: str) -> Nominal | None:
    """None for a name, such as "200 g*"."""
    try:
        number, unit = split_amount(text)
        is_a_name = set(parse_unit(unit).labels) - set(parse_unit(nominal_unit).labels)
    except ValueError:
        return None
    return None if is_a_name else Nominal(number, unit or nominal_unit)
