"""The laboratory's capabilities, looked up by quantity."""

from collections import defaultdict

from calculations.calibration import CapabilityRange
from uncertainty_app.common.searching import match_key
from uncertainty_app.registry.models import Capability


class Scope:
    """Every capability, read in one query, for looking up many points."""

    def __init__(self) -> None:
        self._by_quantity: dict[str, list[Capability]] = defaultdict(list)
        for capability in Capability.objects.all():
            self._by_quantity[match_key(capability.quantity)].append(capability)

    def of_quantity(self, quantity: str) -> list[CapabilityRange]:
        return [
            CapabilityRange(uncertainty=one.uncertainty, lower=one.lower, upper=one.upper, unit=one.unit, name=str(one))
            for one in self._by_quantity[match_key(quantity)]
        ]


def quantities() -> list[str]:
    """The quantities that have a capability, for a budget to choose from."""
    names = Capability.objects.order_by("quantity").values_list("quantity", flat=True)
    return list({match_key(name): name for name in names}.values())
