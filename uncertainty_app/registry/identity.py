"""When two descriptions mean the same customer or instrument. Pages, imports and the API share these rules.

Capitals and spaces never count.
"""

from django.db.models import Q
from django.utils.translation import gettext as _

from uncertainty_app.common.errors import Refused
from uncertainty_app.registry.models import Customer, Instrument
from uncertainty_app.registry.models.instruments import match_key


def find_customer(name: str) -> Customer | None:
    return Customer.objects.filter(name_key=match_key(name)).first()


def find_instrument(described: Instrument) -> Instrument | None:
    """The stored instrument, other than itself, that `described` stands for.

    Raises Refused when several fit, or when its asset number belongs to an instrument with another serial number.
    """
    serial, asset = match_key(described.serial_number), match_key(described.asset_number)
    numbered = Q(serial_key=serial) if serial else Q()
    numbered |= Q(asset_key=asset) if asset else Q()
    if not numbered:
        return None
    # The owner is compared here, not in the query, so that the database uses the indexes on the numbers.
    candidates = Instrument.objects.filter(numbered).exclude(pk=described.pk)
    found = [stored for stored in candidates if is_same_instrument(described, stored)]
    if len(found) > 1:
        raise Refused(
            _("This fits more than one instrument: %(names)s. Give the model or the asset number.")
            % {"names": "; ".join(map(str, found[:5]))}
        )
    if found and _differ(described.serial_number, found[0].serial_number):
        raise Refused(
            _("The asset number %(asset)s belongs to %(instrument)s, which has another serial number.")
            % {"asset": described.asset_number, "instrument": found[0]}
        )
    return found[0] if found else None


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
