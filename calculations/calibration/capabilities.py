"""The smallest uncertainty that the laboratory may state at a point (CMC).

A range includes both its ends. Where ranges overlap or share an end, the largest CMC applies: ILAC-P14 forbids stating
less than the CMC, and never more.
"""

from collections.abc import Iterable
from decimal import Decimal

from calculations.calibration.nominals import convert_nominal, with_default_unit
from calculations.calibration.procedures.schema import Typed
from calculations.calibration.stated_result import Frozen
from calculations.engine import (
    BudgetError,
    TypedAmount,
    convert,
    in_unit,
    parse_number,
    parse_unit,
    plain_text,
    precise,
    read_amount,
    read_parameters,
)


class CapabilityRange(Frozen):
    """A range and its CMC, as typed. An empty end is open. Messages name it by its str()."""

    uncertainty: Typed
    lower: Typed = ""
    upper: Typed = ""
    unit: Typed = ""
    name: Typed = ""

    def __str__(self) -> str:
        return self.name or f"{self.lower or '…'} to {self.upper or '…'} {self.unit}".strip()


def largest_cmc(
    capabilities: Iterable[CapabilityRange], nominal: Decimal | None, nominal_unit: str, unit: str
) -> Decimal | None:
    """The CMC in `unit`, or None outside the scope. Raises BudgetError when one applies but does not convert."""
    found = []
    for capability in capabilities:
        try:
            place = None if nominal is None else convert_nominal(nominal, nominal_unit, capability.unit)
        except BudgetError:
            if capability.unit or capability.lower or capability.upper:
                continue  # a range of another kind of quantity
            found.append(_cmc_of(capability, nominal, nominal_unit, unit))
        else:
            if _covers(capability, place):
                found.append(_cmc_of(capability, place, capability.unit, unit))
    return max(found, default=None)


def _covers(capability: CapabilityRange, nominal: Decimal | None) -> bool:
    if nominal is None:
        return not capability.lower and not capability.upper
    above = not capability.lower or parse_number(capability.lower) <= nominal
    return above and (not capability.upper or nominal <= parse_number(capability.upper))


@precise
def _cmc_of(capability: CapabilityRange, nominal: Decimal | None, nominal_unit: str, unit: str) -> Decimal:
    """One capability's CMC in `unit`. Raises BudgetError."""
    size = None if nominal is None else abs(nominal)
    try:
        parameters = {} if size is None else {"nominal": with_default_unit(plain_text(size), nominal_unit)}
        return _in_unit(read_amount(capability.uncertainty, read_parameters(parameters)), size, nominal_unit, unit)
    except BudgetError as error:
        message = f"The CMC “{capability.uncertainty}” ({capability}) cannot be applied here. {error.message}"
        raise BudgetError("quantity", message, code="cmc_not_applicable", cmc=capability.uncertainty) from None


def _in_unit(cmc: TypedAmount, size: Decimal | None, nominal_unit: str, unit: str) -> Decimal:
    """A relative CMC and an absolute result, or the reverse, meet through the size of the nominal value."""
    if not cmc.unit and not cmc.derived:
        return convert(cmc.value, "", unit)  # never "whatever unit the result has"
    is_relative = cmc.relative or parse_unit(cmc.unit).is_relative
    if size is None or is_relative == parse_unit(unit).is_relative:
        return in_unit(cmc, unit)
    if is_relative:
        return in_unit(cmc, unit, percent_of=convert(size, nominal_unit, unit))
    if not size:
        raise BudgetError("", "A relative result has no CMC at a nominal value of zero.", code="undefined")
    return convert(in_unit(cmc, nominal_unit) / size, "", unit)
