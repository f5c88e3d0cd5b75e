"""The result's unit, and each row's sensitivity in a form that leaves no doubt about its units."""

from collections import Counter
from decimal import Decimal
from typing import NamedTuple

from calculations.engine import BudgetWarning, not_a_number, quoted, similar_units
from calculations.tables.budgets.checks import difference
from calculations.tables.budgets.rows import BudgetRow, BudgetRows, CellAmount
from calculations.tables.budgets.spreads import Spread, warning
from calculations.tables.io.unit_names import is_relative, is_unit, ratio


class Weight(NamedTuple):
    text: str
    size: float  # the result's unit per the unit of the row's uncertainty


def result_unit(rows: BudgetRows, spreads: list[Spread]) -> str:
    stated = [row.amounts["contribution"].unit for row in rows.inputs if "contribution" in row.amounts]
    totals = [rows.totals[kind][1].unit for kind in ("combined", "expanded") if kind in rows.totals]
    sensitivities = [row.amounts.get("sensitivity", CellAmount(Decimal(1), "")) for row in rows.inputs]
    above_stroke = [c.unit.split("/")[0].strip() for c in sensitivities if "/" in c.unit[1:] and c.unit[0] != "1"]
    direct = [s.unit for s, c in zip(spreads, sensitivities, strict=True) if abs(c.value) == 1 and not c.unit]
    shared = list({spread.unit for spread in spreads if spread.u})
    estimate = [rows.result.amounts["estimate"].unit] if rows.result and "estimate" in rows.result.amounts else []
    absolute = [unit for unit in direct if not is_relative(unit)]
    for units in (stated, totals, above_stroke, absolute, direct, estimate, shared if len(shared) == 1 else []):
        if any(units):
            return Counter(filter(None, units)).most_common(1)[0][0]
    return ""


def read_weight(row: BudgetRow, spread: Spread, unit: str, expected: bool, warnings: list[BudgetWarning]) -> Weight:
    """`expected` says that the table has a column of sensitivities."""
    c, stated = row.amounts.get("sensitivity"), row.amounts.get("contribution")
    if "sensitivity" in row.cells and c is None:
        raise row.error(f"the sensitivity {not_a_number(row.cells['sensitivity'], '')}", code="invalid_number")
    own = spread.unit or unit
    factor = ratio(own, unit)
    for name in (own, unit) if factor is None else ():
        if not is_unit(name) and (meant := similar_units(name)):
            message = f"{quoted(name)} is not a unit. Did you mean {' or '.join(meant)}?"
            raise row.error(message, code="invalid_unit", unit=name)
    if spread.is_contribution:
        if factor is None:
            raise row.error(f"the contribution is in {own}, but the result is in {unit}.", code="dimension_mismatch")
        sign = -1 if (stated and stated.value < 0) or (c and c.value < 0) else 1
        return Weight(str(sign), sign * float(factor))
    if c is None:
        return _without_sensitivity(row, spread, unit, expected, warnings)

    if c.unit:
        scale = ratio(f"({c.unit})·({own or 1})", unit)
        if scale is None:
            message = f"a sensitivity in {c.unit} does not take {own or 'a number'} to {unit or 'a number'}."
            raise row.error(message, code="dimension_mismatch")
        weight = Weight(str(c), float(c.value * scale))
    elif factor is not None and (factor == 1 or abs(c.value) != factor):
        weight = Weight(f"{c.value:f}", float(c.value * factor))
        if factor != 1 and abs(c.value) != 1:
            weight = _per(c.value * factor, own, unit)
    else:
        weight = _per(c.value, own, unit)
    confirmed = stated is not None and stated.agrees_with(abs(weight.size) * spread.u, unit)
    if stated is not None and not confirmed and not c.unit and own != unit:
        # The sheet's sensitivity may hold a change of prefix, or leave one out.
        for power in (3, -3, 6, -6, 9, -9):
            if stated.value and stated.agrees_with(abs(weight.size) * spread.u * 10.0**power, unit):
                weight, confirmed = _per(Decimal(f"{weight.size:.15g}").scaleb(power), own, unit), True
                warnings.append(warning("assumption", row, f"its contribution shows the sensitivity is {weight.text}."))
                break
    if stated is not None and not confirmed:
        found = difference(stated, abs(weight.size) * spread.u, unit)
        warnings.append(
            warning("contribution", row, f"the sheet's contribution is {stated}, but the row gives {found}.")
        )
    elif not confirmed and not c.unit and spread.u and own != unit:
        if factor is None and abs(c.value) == 1 and is_relative(own):
            message = f"it is in {own} and the result in {unit}. Give it in {unit}, or add a column of estimates."
            raise row.error(message, code="dimension_mismatch")
        if unit and (factor is None or abs(c.value) != 1):
            warnings.append(warning("assumption", row, f"the sensitivity is taken as {weight.text}."))
    return weight


def _without_sensitivity(
    row: BudgetRow, spread: Spread, unit: str, expected: bool, warnings: list[BudgetWarning]
) -> Weight:
    own = spread.unit or unit
    factor, stated = ratio(own, unit), row.amounts.get("contribution")
    size = stated.size_in(unit) if stated else None
    sign = -1 if stated and stated.value < 0 else 1
    if stated and size is not None and spread.u and not (factor and stated.agrees_with(spread.u * float(factor), unit)):
        weight = _per(Decimal(f"{sign * size / spread.u:.12g}"), own, unit)
        warnings.append(warning("assumption", row, f"its contribution gives the sensitivity {weight.text}."))
        return weight
    if not spread.u and (factor is None or (expected and "estimate" in row.amounts)):
        return Weight("0", 0.0)
    if factor is None:
        message = f"it is in {own} and the result in {unit or 'no unit'}, so it needs a sensitivity."
        raise row.error(message, code="dimension_mismatch")
    if expected and spread.u and not stated:
        warnings.append(warning("assumption", row, "it has no sensitivity, so 1 is taken."))
    return Weight(str(sign), sign * float(factor))


def _per(value: Decimal, own: str, unit: str) -> Weight:
    below = f"({own})" if any(mark in own for mark in "/·* ") else own
    text = f"{value.normalize():f}" + (f" {unit or 1}/{below}" if own != unit else "")
    return Weight(text, float(value))
