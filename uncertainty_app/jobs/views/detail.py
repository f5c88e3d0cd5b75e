"""The list of jobs, a job's page, and its two papers."""

from collections import Counter

from django.db.models import Count, Max
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import UserRequest
from uncertainty_app.accounts.view_kinds import read_only
from uncertainty_app.common.lists import render_list
from uncertainty_app.jobs.contents import certificate_of, items_of
from uncertainty_app.jobs.lists import JobFilter, JobTable, listed_jobs
from uncertainty_app.jobs.models import Delivery, Job, JobItem
from uncertainty_app.jobs.printing import delivery_note_pdf, receipt_pdf
from uncertainty_app.renderings.views import pdf_or_progress


@read_only
def job_list(request: UserRequest) -> HttpResponse:
    return render_list(request, "jobs/list.html", listed_jobs(), JobTable, JobFilter, {"title": _("Jobs")})


@read_only
def detail(request: UserRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job.objects.with_state().select_related("customer"), pk=pk)
    items = list(items_of(job))
    in_the_house = [item for item in items if item.delivery_id is None]
    counts = Counter(item.state for item in in_the_house)
    context = {
        "title": _("Job %(number)s") % {"number": job.number},
        "job": job,
        "items": [(item, certificate_of(item)) for item in items],
        "has_certificates": any(map(certificate_of, items)),
        "counts": [(state, counts[state]) for state in JobItem.State if counts[state]],
        "delivered_count": len(items) - len(in_the_house),
        "can_deliver": job.is_open and any(item.is_ready for item in items),
        "changed_hands": [item for item in in_the_house if item.instrument.customer_id != job.customer_id],
        "deliveries": list(job.deliveries.annotate(item_count=Count("items")).order_by("sequence")),
        "item_history": JobItem.history.filter(job=pk),
        "delivery_history": Delivery.history.filter(job=pk),
    }
    return render(request, "jobs/detail.html", context)


@read_only
def receipt(request: UserRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    name = _("Receipt %(number)s") % {"number": job}
    return pdf_or_progress(request, receipt_pdf, {"job_id": pk}, name, version=_version(job))


@read_only
def delivery_note(request: UserRequest, pk: int) -> HttpResponse:
    delivery = get_object_or_404(Delivery, pk=pk)
    name = _("Delivery note %(number)s") % {"number": delivery}
    return pdf_or_progress(request, delivery_note_pdf, {"delivery_id": pk}, name, version=_version(delivery.job))


def _version(job: Job) -> list[int]:
    histories = job.history, JobItem.history.filter(job=job.pk)
    return [history.aggregate(last=Max("history_id"))["last"] for history in histories]
