"""Instruments and reference standards."""

from datetime import date
from typing import Any

from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _
from ninja import Query, Router, Status
from pydantic import Field

from calculations.calibration.standards import Kind
from uncertainty_app.accounts.access import Role, UserRequest, require
from uncertainty_app.api.v1.errors import Invalid, check
from uncertainty_app.api.v1.fields import OR_ERRORS, Page, RequestBody, ResponseBody, Searching, Text, Words
from uncertainty_app.common.searching import search
from uncertainty_app.registry import models, workflow
from uncertainty_app.registry.forms.instruments import InstrumentForm
from uncertainty_app.registry.identity import find_customer, find_instrument
from uncertainty_app.registry.lists import INSTRUMENT_SEARCH
from uncertainty_app.registry.standards import ALL_LINES, certificate_on, certified

router = Router(tags=["Instruments and standards"])


class NewInstrument(RequestBody):
    name: Text
    customer: Words | None = Field(description="A registered customer's name, or null for the laboratory's own.")
    manufacturer: Text = ""
    model: Text = ""
    serial_number: Text = Field("", description="This or the asset number is required.")
    asset_number: Text = ""
    measuring_range: Text = ""
    resolution: Text = ""


class Identified(ResponseBody):
    id: int
    name: str
    manufacturer: str
    model: str
    serial_number: str
    asset_number: str


class Instrument(Identified):
    customer: str | None
    measuring_range: str
    resolution: str
    due_on: date | None
    failed_on: date | None = Field(description="The day of its newest valid calibration, if it failed that.")
    retired: bool

    @classmethod
    def of(cls, stored: models.Instrument) -> "Instrument":
        return cls.model_validate(vars(stored) | {"customer": stored.customer and stored.customer.name})


class CertifiedValue(ResponseBody):
    """Each amount with its unit, and with its digits as they were typed. A deviation is added to its nominal."""

    nominal: str
    value: str
    U: str
    k: str


class StandardCertificate(ResponseBody):
    id: int
    number: str
    issuer: str
    valid_from: date
    valid_until: date
    values: list[CertifiedValue] = Field(description="Empty for a certificate of another kind.")
    kind: Kind
    certified: dict[str, Any] = Field(description="All that it holds, as a standard of the calibration file.")


class Standard(Identified):
    certificate: StandardCertificate | None = Field(description="The one in force today, if there is one.")

    @classmethod
    def of(cls, stored: models.Instrument) -> "Standard":
        certificate = None
        if found := certificate_on(stored, timezone.localdate()):
            values = [
                CertifiedValue(nominal=line.nominal_text, value=line.value_text, U=line.U_text, k=line.k)
                for line in found.values.all()
            ]
            certificate = vars(found) | {"values": values, "certified": certified(found).to_dict()}
        return cls.model_validate(vars(stored) | {"certificate": certificate})


@router.get("/instruments", response={200: Page[Instrument], **OR_ERRORS})
def list_instruments(request: UserRequest, query: Query[Searching]) -> Page[Instrument]:
    """The search covers name, manufacturer, model, both numbers and the customer's name."""
    instruments = models.Instrument.objects.select_related("customer")
    return query.page(search(instruments, INSTRUMENT_SEARCH, query.search), Instrument.of)


@router.post("/instruments", response={200: Instrument, 201: Instrument, **OR_ERRORS})
def find_or_create_instrument(request: UserRequest, body: NewInstrument) -> Status[Instrument]:
    """200 with the instrument, unchanged, if it is already registered; 201 if it is new. Needs a technician."""
    require(request.user, Role.TECHNICIAN)
    with transaction.atomic():
        workflow.lock_registry()
        customer = find_customer(body.customer or "")
        if body.customer is not None and customer is None:
            raise Invalid({"customer": _("No customer has this name. Add it on the Customers page first.")})
        form = InstrumentForm(body.model_dump() | {"customer": customer and customer.pk})
        check(form)
        if found := find_instrument(form.instance):
            return Status(200, Instrument.of(found))
        return Status(201, Instrument.of(workflow.save_instrument(request.user, form.instance)))


@router.get("/instruments/{int:id}", response={200: Instrument, **OR_ERRORS})
def get_instrument(request: UserRequest, id: int) -> Instrument:
    return Instrument.of(get_object_or_404(models.Instrument, pk=id))


@router.get("/standards", response={200: Page[Standard], **OR_ERRORS})
def list_standards(request: UserRequest, query: Query[Searching]) -> Page[Standard]:
    """The reference standards that are not retired."""
    standards = models.Instrument.objects.filter(is_standard=True, retired=False)
    standards = standards.prefetch_related(*ALL_LINES)
    return query.page(search(standards, INSTRUMENT_SEARCH, query.search), Standard.of)
