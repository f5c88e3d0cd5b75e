"""The laboratory's capabilities, looked up by quantity."""

from collections import defaultdict
from decimal import Decimal

from calculations.calibration import largest_cmc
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

    def of_quantity(self, quantity: str) -> list[Capability]:
        return self._by_quantity[match_key(quantity)]

    def cmc_at(self, quantity: str, nominal: Decimal | None, nominal_unit: str, unit: str) -> Decimal | None:
        """The CMC in `unit`, or None outside the scope. Raises BudgetError when one applies but does not convert."""
        return largest_cmc(self.of_quantity(quantity), nominal, nominal_unit, unit)


def cmc_at(quantity: str, nominal: Decimal | None, nominal_unit: str, unit: str) -> Decimal | None:
    return Scope().cmc_at(quantity, nominal, nominal_unit, unit)


def quantities() -> list[str]:
    """The quantities that have a capability, for a budget to choose from."""
    names = Capability.objects.order_by("quantity").values_list("quantity", flat=True)
    return list({match_key(name): name for name in names}.values())
