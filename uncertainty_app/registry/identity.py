"""When two descriptions mean the same customer or instrument. Pages, imports and the API share these rules.

Capitals and spaces never count.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _

from uncertainty_app.common.errors import Refused
from uncertainty_app.common.searching import match_key
from uncertainty_app.registry.models import Customer, Instrument

M = TypeVar("M", bound=Model)
_KEYS_IN_A_QUERY = 900


def find_customer(name: str) -> Customer | None:
    return Customer.objects.filter(name_key=match_key(name)).first()


def find_instrument(described: Instrument) -> Instrument | None:
    """The stored instrument, other than itself, that `described` stands for.

    Raises Refused when several fit, or when its asset number belongs to an instrument with another serial number.
    """
    return InstrumentIndex.like([described], Instrument.objects.all()).find(described)


def with_keys(records: QuerySet[M], field: str, keys: Iterable[object]) -> Iterator[M]:
    """The records whose field is one of the keys, however many those are."""
    wanted = list(set(filter(None, keys)))
    for start in range(0, len(wanted), _KEYS_IN_A_QUERY):
        yield from records.filter(**{f"{field}__in": wanted[start : start + _KEYS_IN_A_QUERY]}).order_by()


class InstrumentIndex:
    """Instruments in memory by owner and number, so that a long list is matched without a query for each row."""

    def __init__(self) -> None:
        self._by_asset: dict[tuple[int | None, str], list[Instrument]] = defaultdict(list)
        self._by_serial: dict[tuple[int | None, str, bool], list[Instrument]] = defaultdict(list)

    @classmethod
    def like(cls, described: Sequence[Instrument], stored: QuerySet[Instrument]) -> "InstrumentIndex":
        """The stored instruments that share a number with any of those described."""
        # The owner is left out of the queries, so that the database uses the indexes on the numbers.
        found = {
            *with_keys(stored, "serial_key", (match_key(one.serial_number) for one in described)),
            *with_keys(stored, "asset_key", (match_key(one.asset_number) for one in described)),
        }
        index = cls()
        for instrument in found:
            index.add(instrument)
        return index

    def add(self, instrument: Instrument) -> None:
        owner, serial, asset = _numbers(instrument)
        if asset:
            self._by_asset[owner, asset].append(instrument)
        if serial:
            self._by_serial[owner, serial, bool(asset)].append(instrument)

    def same_as(self, described: Instrument) -> list[Instrument]:
        owner, serial, asset = _numbers(described)
        # Where both have an asset number it alone decides, however many share a serial number such as “none”.
        with_asset = self._by_asset.get((owner, asset)) if asset else self._by_serial.get((owner, serial, True))
        candidates = (*(with_asset or ()), *self._by_serial.get((owner, serial, False), ()))
        return [other for other in candidates if other != described and is_same_instrument(described, other)]

    def find(self, described: Instrument) -> Instrument | None:
        """As `find_instrument`."""
        found = self.same_as(described)
        if len(found) > 1:
            raise Refused(
                _("This fits more than one instrument: %(names)s. Give the model or the asset number.")
                % {"names": "; ".join(sorted(map(str, found))[:5])}
            )
        if found and _differ(described.serial_number, found[0].serial_number):
            raise Refused(
                _("The asset number %(asset)s belongs to %(instrument)s, which has another serial number.")
                % {"asset": described.asset_number, "instrument": found[0]}
            )
        return found[0] if found else None


def _numbers(instrument: Instrument) -> tuple[int | None, str, str]:
    return instrument.customer_id, match_key(instrument.serial_number), match_key(instrument.asset_number)


def is_same_instrument(one: Instrument, other: Instrument) -> bool:
    """One owner, and either one asset number, or one serial number with nothing to say that they are two things."""
    if one.customer_id != other.customer_id:
        return False
    if one.asset_number and other.asset_number:
        return not _differ(one.asset_number, other.asset_number)
    if not (one.serial_number and other.serial_number) or _differ(one.serial_number, other.serial_number):
        return False
    if _differ(one.manufacturer, other.manufacturer):
        return False
    # Serial numbers such as 001 recur, so where there are no models to compare, the names decide.
    return not (_differ(one.model, other.model) if one.model and other.model else _differ(one.name, other.name))


def _differ(first: str, second: str) -> bool:
    return bool(first and second) and match_key(first) != match_key(second)
