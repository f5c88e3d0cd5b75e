"""Jobs, their items and their deliveries."""

from datetime import date
from typing import Any, Literal

from django.db import transaction
from django.db.models import Prefetch, QuerySet
from django.forms import model_to_dict
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import Query, Router, Status
from pydantic import Field

from uncertainty_app.accounts.access import Role, User, UserRequest, require
from uncertainty_app.api.v1.errors import Invalid, check
from uncertainty_app.api.v1.fields import OR_ERRORS, Day, Id, Page, RequestBody, ResponseBody, Searching, Text, Words
from uncertainty_app.api.v1.registry import Identified
from uncertainty_app.common.forms import ReasonForm
from uncertainty_app.jobs import delivering, models, workflow
from uncertainty_app.jobs.contents import ITEM_DETAILS, certificate_of
from uncertainty_app.jobs.forms import ItemForm, JobForm
from uncertainty_app.jobs.lists import in_state, search_jobs
from uncertainty_app.registry.identity import find_customer
from uncertainty_app.registry.models import Instrument
from uncertainty_app.registry.workflow import lock_registry

router = Router(tags=["Jobs"])


class NewItem(RequestBody):
    instrument_id: Id = Field(description="One of the customer's. POST /instruments finds or creates it.")
    condition: Text = ""


class NewItems(RequestBody):
    items: list[NewItem] = Field(max_length=models.MOST_ITEMS)


class JobChange(RequestBody):
    """A field that is left out stays as it is."""

    customer: Words = Field("", description="A registered customer's name.")
    order_number: Text = ""
    received_on: Day | None = Field(None, description="For a new job, today if it is left out.")
    promised_on: Day | None = None
    language: Literal["", "en", "pl"] = ""
    notes: Text = ""


class NewJob(JobChange):
    customer: Words = Field(description="A registered customer's name.")
    items: list[NewItem] = Field([], max_length=models.MOST_ITEMS)


class ItemChange(RequestBody):
    """A field that is left out stays as it is."""

    condition: Text = ""
    uncalibrated_reason: Text = Field("", description="A reason returns it without calibration, and none undoes that.")


class NewDelivery(RequestBody):
    item_ids: list[Id] = Field(max_length=models.MOST_ITEMS)
    delivered_on: Day | None = Field(None, description="Today if it is left out.")
    remarks: Text = ""


class Cancellation(RequestBody):
    reason: Text


class JobSearch(Searching):
    state: models.Job.State | Literal["open", "late"] | None = None


class JobItem(ResponseBody):
    id: int
    position: int
    instrument: Identified
    condition: str
    state: models.JobItem.State
    calibration_id: int | None = Field(description="The newest amendment, once one is started.")
    certificate_number: str | None = Field(description="Of its valid certificate.")
    uncalibrated_reason: str
    delivery_id: int | None

    @classmethod
    def of(cls, stored: models.JobItem) -> "JobItem":
        certificate = certificate_of(stored)
        derived = {"instrument": stored.instrument, "state": stored.state}
        return cls.model_validate(vars(stored) | derived | {"certificate_number": certificate and certificate.number})


class Delivery(ResponseBody):
    id: int
    number: str
    delivered_on: date
    remarks: str


class Job(ResponseBody):
    id: int
    number: str
    customer: str
    order_number: str
    received_on: date
    promised_on: date | None
    language: str
    notes: str
    state: models.Job.State
    is_late: bool
    cancelled_on: date | None
    cancellation_reason: str
    items: list[JobItem]
    deliveries: list[Delivery]

    @classmethod
    def of(cls, stored: models.Job) -> "Job":
        derived = {
            "customer": stored.customer.name,
            "is_late": stored.is_late,
            "items": [JobItem.of(item) for item in stored.items.all()],
            "deliveries": [vars(delivery) | {"number": str(delivery)} for delivery in stored.deliveries.all()],
        }
        return cls.model_validate(vars(stored) | derived)


_JOB: dict[int, Any] = {200: Job, **OR_ERRORS}
_CREATED: dict[int, Any] = {201: Job, **OR_ERRORS}


@router.get("/jobs", response={200: Page[Job], **OR_ERRORS})
def list_jobs(request: UserRequest, query: Query[JobSearch]) -> Page[Job]:
    """The search covers the job's number, the order number, the customer's name and a whole serial number."""
    jobs = models.Job.objects.with_state()
    if query.state:
        jobs = in_state(jobs, query.state)
    return query.page(_with_contents(search_jobs(jobs, query.search)), Job.of)


@router.post("/jobs", response=_CREATED)
def create_job(request: UserRequest, body: NewJob) -> Status[Job]:
    """With all its items, or not at all. Needs a technician."""
    require(request.user, Role.TECHNICIAN)
    with transaction.atomic():
        job = workflow.create_job(request.user, _changed(models.Job(), body))
        _add(request.user, job, body.items)
    return Status(201, _shown(job.pk))


@router.get("/jobs/{int:id}", response=_JOB)
def get_job(request: UserRequest, id: int) -> Job:
    return _shown(id)


@router.patch("/jobs/{int:id}", response=_JOB)
def change_job(request: UserRequest, id: int, body: JobChange) -> Job:
    with transaction.atomic():
        workflow.update_job(request.user, _changed(_to_change(request, id), body))
    return _shown(id)


@router.post("/jobs/{int:id}/items", response=_CREATED)
def add_job_items(request: UserRequest, id: int, body: NewItems) -> Status[Job]:
    with transaction.atomic():
        _add(request.user, _to_change(request, id), body.items)
    return Status(201, _shown(id))


@router.patch("/jobs/{int:id}/items/{int:item_id}", response=_JOB)
def change_job_item(request: UserRequest, id: int, item_id: int, body: ItemChange) -> Job:
    with transaction.atomic():
        item = get_object_or_404(_to_change(request, id).items.all(), pk=item_id)
        check(ItemForm(model_to_dict(item) | body.model_dump(exclude_unset=True), instance=item))
        workflow.update_item(request.user, item, item.condition, item.uncalibrated_reason)
    return _shown(id)


@router.delete("/jobs/{int:id}/items/{int:item_id}", response=_JOB)
def remove_job_item(request: UserRequest, id: int, item_id: int) -> Job:
    with transaction.atomic():
        workflow.remove_item(request.user, get_object_or_404(_to_change(request, id).items.all(), pk=item_id))
    return _shown(id)


@router.post("/jobs/{int:id}/deliveries", response=_CREATED)
def deliver_job_items(request: UserRequest, id: int, body: NewDelivery) -> Status[Job]:
    with transaction.atomic():
        job = _to_change(request, id)
        items = job.items.in_bulk(body.item_ids)
        if unknown := set(body.item_ids) - set(items):
            raise Invalid({"item_ids": _("This job has no item %(id)s.") % {"id": min(unknown)}})
        delivering.deliver(request.user, job, items.values(), body.delivered_on, body.remarks)
    return Status(201, _shown(id))


@router.delete("/jobs/{int:id}/deliveries/{int:delivery_id}", response=_JOB)
def undo_job_delivery(request: UserRequest, id: int, delivery_id: int) -> Job:
    with transaction.atomic():
        deliveries = _to_change(request, id).deliveries.all()
        delivering.undo_delivery(request.user, get_object_or_404(deliveries, pk=delivery_id))
    return _shown(id)


@router.post("/jobs/{int:id}/cancel", response=_JOB)
def cancel_job(request: UserRequest, id: int, body: Cancellation) -> Job:
    with transaction.atomic():
        job = _to_change(request, id)
        check(ReasonForm(body.model_dump()))
        workflow.cancel_job(request.user, job, body.reason)
    return _shown(id)


@router.post("/jobs/{int:id}/reopen", response=_JOB)
def reopen_job(request: UserRequest, id: int) -> Job:
    with transaction.atomic():
        workflow.reopen_job(request.user, _to_change(request, id))
    return _shown(id)


def _with_contents(jobs: QuerySet[models.Job]) -> QuerySet[models.Job]:
    items = Prefetch("items", models.JobItem.objects.select_related(*ITEM_DETAILS))
    return jobs.select_related("customer").prefetch_related(items, "deliveries")


def _shown(pk: int) -> Job:
    return Job.of(get_object_or_404(_with_contents(models.Job.objects.with_state()), pk=pk))


def _to_change(request: UserRequest, pk: int) -> models.Job:
    """Read under the lock, so that a field which the request leaves out is not put back to an older value."""
    require(request.user, Role.TECHNICIAN)
    lock_registry()
    return get_object_or_404(models.Job, pk=pk)


def _changed(job: models.Job, body: JobChange) -> models.Job:
    given = body.model_dump(exclude_unset=True, exclude={"items"})
    if "customer" in given:
        customer = find_customer(body.customer)
        if customer is None:
            raise Invalid({"customer": _("No customer has this name. Add it on the Customers page first.")})
        given["customer"] = customer.pk
    check(JobForm(model_to_dict(job) | given, instance=job))
    return job


def _add(user: User, job: models.Job, items: list[NewItem]) -> None:
    instruments = Instrument.objects.in_bulk([item.instrument_id for item in items])
    for place, item in enumerate(items):
        if item.instrument_id not in instruments:
            raise Invalid({f"items.{place}.instrument_id": _("There is no such instrument.")})
        check(ItemForm({"condition": item.condition}), {"condition": f"items.{place}.condition"})
        workflow.add_items(user, job, [instruments[item.instrument_id]], item.condition)
