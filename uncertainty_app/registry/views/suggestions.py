"""What a picker offers as the user types."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.http import JsonResponse

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.common.forms import CONTROL_CHARACTERS
from uncertainty_app.common.searching import search
from uncertainty_app.registry.lists import INSTRUMENT_SEARCH
from uncertainty_app.registry.models import Customer, Instrument

MOST_SUGGESTIONS = 10


@requires(Role.VIEWER)
def customers(request: UserRequest) -> JsonResponse:
    found = _matching(request, Customer.objects.all(), ["name", "address"])
    return _answer([(customer, ", ".join(customer.address.splitlines())) for customer in found])


@requires(Role.VIEWER)
def instruments(request: UserRequest) -> JsonResponse:
    found = _matching(request, Instrument.objects.filter(retired=False).select_related("customer"), INSTRUMENT_SEARCH)
    return _answer([(instrument, _particulars(instrument)) for instrument in found])


def _particulars(instrument: Instrument) -> str:
    make = f"{instrument.manufacturer} {instrument.model}".strip()
    asset = instrument.asset_number if instrument.serial_number else ""
    return " · ".join(str(part) for part in (make, asset, instrument.customer) if part)


def _matching(request: UserRequest, records: QuerySet[Any], fields: Sequence[str]) -> list[Any]:
    text = CONTROL_CHARACTERS.sub(" ", request.GET.get("q", "")[:200])
    return list(search(records, fields, text)[: MOST_SUGGESTIONS + 1])


def _answer(found: Sequence[tuple[Customer | Instrument, str]]) -> JsonResponse:
    options = [{"id": record.pk, "label": str(record), "detail": detail} for record, detail in found]
    return JsonResponse({"options": options[:MOST_SUGGESTIONS], "more": len(options) > MOST_SUGGESTIONS})
