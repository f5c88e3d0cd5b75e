"""What became of each item of a batch."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.common.errors import Refused
from uncertainty_app.registry.models import Instrument


@dataclass
class Report:
    done: list[Calibration] = field(default_factory=list)
    refusals: list[tuple[Instrument, str]] = field(default_factory=list)
    warnings: list[tuple[Instrument, str]] = field(default_factory=list)

    @contextmanager
    def item(self, instrument: Instrument) -> Iterator[None]:
        """A refusal is noted under the item's name, and the batch goes on."""
        try:
            yield
        except Refused as refused:
            self.refusals.append((instrument, str(refused)))


def by_message(found: list[tuple[Instrument, str]]) -> list[tuple[str, str]]:
    """Each message once, after the names of the items that it concerns."""
    names = defaultdict(list)
    for instrument, message in found:
        names[message].append(str(instrument))
    return [(", ".join(items), message) for message, items in names.items()]
