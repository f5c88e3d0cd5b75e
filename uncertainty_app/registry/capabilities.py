"""The smallest uncertainty that the laboratory may state at a point (CMC).

A range includes both its ends. Where ranges overlap or share an end, the largest CMC applies: ILAC-P14 forbids stating
less than the CMC, and never more.
"""

from collections import defaultdict
from decimal import Decimal

from django.utils.translation import gettext as _

from calculations.calibration import convert_nominal, with_default_unit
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
from uncertainty_app.common.searching import match_key
from uncertainty_app.registry.models import Capability


class Scope:
    """Every capability, read in one query, for looking up many points."""

    def __init__(self) -> None:
        self._by_quantity: dict[str, list[Capability]] = defaultdict(list)
        for capability in Capability.objects.all():
            self._by_quantity[match_key(capability.quantity)].append(capability)

    def __bool__(self) -> bool:
        return any(self._by_quantity.values())

    def cmc_at(self, quantity: str, nominal: Decimal | None, nominal_unit: str, unit: str) -> Decimal | None:
        """The CMC in `unit`, or None outside the scope. Raises BudgetError when one applies but does not convert."""
        found = []
        for capability in self._by_quantity[match_key(quantity)]:
            try:
                place = None if nominal is None else convert_nominal(nominal, nominal_unit, capability.unit)
            except BudgetError:
                if capability.unit or capability.lower or capability.upper:
                    continue  # a range of another kind of quantity
                found.append(cmc_of(capability, nominal, nominal_unit, unit))
            else:
                if _covers(capability, place):
                    found.append(cmc_of(capability, place, capability.unit, unit))
        return max(found, default=None)


def cmc_at(quantity: str, nominal: Decimal | None, nominal_unit: str, unit: str) -> Decimal | None:
    return Scope().cmc_at(quantity, nominal, nominal_unit, unit)


def quantities() -> list[str]:
    """The quantities that have a capability, for a budget to choose from."""
    names = Capability.objects.order_by("quantity").values_list("quantity", flat=True)
    return list({match_key(name): name for name in names}.values())


def _covers(capability: Capability, nominal: Decimal | None) -> bool:
    if nominal is None:
        return not capability.lower and not capability.upper
    above = not capability.lower or parse_number(capability.lower) <= nominal
    return above and (not capability.upper or nominal <= parse_number(capability.upper))


@precise
def cmc_of(capability: Capability, nominal: Decimal | None, nominal_unit: str, unit: str) -> Decimal:
    """One capability's CMC in `unit`. Raises BudgetError."""
    size = None if nominal is None else abs(nominal)
    try:
        parameters = {} if size is None else {"nominal": with_default_unit(plain_text(size), nominal_unit)}
        return _in_unit(read_amount(capability.uncertainty, read_parameters(parameters)), size, nominal_unit, unit)
    except BudgetError as error:
        message = _("The CMC “%(cmc)s” (%(capability)s) cannot be applied here. %(cause)s")
        details = {"cmc": capability.uncertainty, "capability": capability, "cause": error.message}
        raise BudgetError("quantity", message % details) from None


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
        raise BudgetError("", _("A relative result has no CMC at a nominal value of zero."))
    return convert(in_unit(cmc, nominal_unit) / size, "", unit)
