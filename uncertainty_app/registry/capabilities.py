"""The smallest uncertainty that the laboratory may state at a point (CMC).

A range includes both its ends. Where ranges overlap or share an end, the largest CMC applies: ILAC-P14 forbids stating
less than the CMC, and never more.
"""

from collections import defaultdict
from decimal import Decimal

from django.utils.translation import gettext as _

from calculations.engine.amounts import amount_in
from calculations.engine.errors import BudgetError
from calculations.engine.numbers import parse_number, plain_text, precise
from calculations.engine.units import convert, parse_unit
from uncertainty_app.registry.models import Capability
from uncertainty_app.registry.models.instruments import match_key
from uncertainty_app.registry.nominals import convert_nominal


class Scope:
    """Every capability, read in one query, for looking up many points."""

    def __init__(self) -> None:
        self._by_quantity: dict[str, list[Capability]] = defaultdict(list)
        for capability in Capability.objects.all():
            self._by_quantity[match_key(capability.quantity)].append(capability)

    def __bool__(self) -> bool:
        return any(self._by_quantity.values())

    def cmc_at(self, quantity: str, nominal: Decimal | None, nominal_unit: str, unit: str) -> Decimal | None:
        """The CMC in `unit`, or None outside the scope. Raises BudgetError when one applies but cannot be worked out."""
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
    """One capability's CMC in `unit`. A relative CMC and an absolute result, or the reverse, meet through the nominal."""
    size = None if nominal is None else abs(nominal)
    parameters = {} if size is None else {"nominal": f"{plain_text(size)} {nominal_unit}"}
    text = capability.uncertainty
    try:
        return amount_in(text, unit, parameters)
    except BudgetError as error:
        cause = error.message
    try:
        if size and parse_unit(unit).is_relative:
            return convert(amount_in(text, nominal_unit, parameters) / size, "", unit)
        if size is not None:
            return convert(amount_in(text, "", parameters) * size, nominal_unit, unit)
    except BudgetError:
        pass
    raise BudgetError(
        "quantity",
        _("The CMC “%(cmc)s” (%(capability)s) cannot be applied to this result. %(cause)s")
        % {"cmc": text, "capability": capability, "cause": cause},
    )
