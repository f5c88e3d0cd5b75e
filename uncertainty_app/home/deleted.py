"""The history of records that no longer have a page of their own (ISO/IEC 17025 7.5)."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import CASCADE, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from uncertainty_app.accounts.access import UserRequest
from uncertainty_app.accounts.view_kinds import read_only
from uncertainty_app.calibrations.models import Calibration, CellChange
from uncertainty_app.common.changes import recent_changes
from uncertainty_app.common.history import Record
from uncertainty_app.common.lists import ROWS_A_PAGE
from uncertainty_app.procedures.models import InstrumentModel
from uncertainty_app.registry.models import Capability, Customer, Instrument, StandardCertificate

KINDS: dict[str, tuple[type[Record], Any]] = {
    "calibrations": (Calibration, gettext_lazy("Draft calibrations")),
    "instruments": (Instrument, gettext_lazy("Instruments and standards")),
    "instrument-models": (InstrumentModel, gettext_lazy("Instrument models")),
    "standard-certificates": (StandardCertificate, gettext_lazy("Standards’ certificates")),
    "customers": (Customer, gettext_lazy("Customers")),
    "capabilities": (Capability, gettext_lazy("Capabilities")),
}


def _deletions(kind: str) -> QuerySet[Any]:
    if kind not in KINDS:
        raise Http404
    deletions: QuerySet[Any] = KINDS[kind][0].history.filter(history_type="-").order_by("-history_id")
    return deletions


@read_only
def deleted_records(request: UserRequest) -> HttpResponse:
    kind = request.GET.get("kind", "calibrations")
    context = {
        "title": _("Deleted records"),
        "page": Paginator(_deletions(kind), ROWS_A_PAGE).get_page(request.GET.get("page")),
        "kind": kind,
        "kinds": [(name, label) for name, (_model, label) in KINDS.items()],
    }
    return render(request, "home/deleted_records.html", context)


@read_only
def deleted_record(request: UserRequest, kind: str, pk: int) -> HttpResponse:
    deletion = get_object_or_404(_deletions(kind), id=pk)
    model = KINDS[kind][0]
    # What went with it: a draft's points, a certificate's values.
    parts = [
        link.related_model.history.filter(**{link.field.attname: pk})
        for link in model._meta.related_objects
        if link.on_delete is CASCADE and issubclass(link.related_model, Record)
    ]
    if model is Calibration:
        parts.append(CellChange.objects.filter(calibration=pk))
    context = {
        "title": str(deletion.instance),
        "kind": kind,
        "deletion": deletion,
        "changes": recent_changes([model.history.filter(id=pk), *parts]),
    }
    return render(request, "home/deleted_record.html", context)
