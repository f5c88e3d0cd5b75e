"""Changing a job, its items and its deliveries."""

from django.contrib import messages
from django.forms import BaseForm
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.accounts.view_kinds import button
from uncertainty_app.common.errors import refused_as_error, refused_as_message
from uncertainty_app.common.forms import ReasonForm
from uncertainty_app.jobs import delivering, workflow
from uncertainty_app.jobs.contents import items_of
from uncertainty_app.jobs.forms import DeliveryForm, ItemForm, JobForm
from uncertainty_app.jobs.models import Delivery, Job, JobItem


@requires(Role.TECHNICIAN)
def edit(request: UserRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    form = JobForm(request.POST or None, instance=job)
    form.fields["customer"].help_text = _("If you change it, instruments with no other records move to that customer.")
    if form.is_valid():
        with refused_as_error(form):
            workflow.update_job(request.user, job)
            messages.success(request, _("Saved."))
            return redirect(job)
    return _form_page(request, job, form, "jobs/edit.html", title=_("Edit the job"))


@requires(Role.TECHNICIAN)
def edit_item(request: UserRequest, pk: int) -> HttpResponse:
    item = get_object_or_404(JobItem, pk=pk)
    form, draft = ItemForm(request.POST or None, instance=item), item.calibration
    if form.is_valid():
        with refused_as_error(form):
            workflow.update_item(request.user, item, item.condition, item.uncalibrated_reason)
            messages.success(request, _("Saved."))
            if draft and draft.is_draft and item.uncalibrated_reason:
                messages.info(request, _("%(name)s stays as a draft outside the job.") % {"name": draft})
            return redirect(item.job)
    return _form_page(request, item.job, form, "jobs/item.html", title=str(item), item=item)


@require_POST
@requires(Role.TECHNICIAN)
def remove_item(request: UserRequest, pk: int) -> HttpResponse:
    item = get_object_or_404(JobItem, pk=pk)
    with refused_as_message(request):
        workflow.remove_item(request.user, item)
        messages.success(request, _("%(name)s is removed from the job. It stays in the register.") % {"name": item})
    return redirect(item.job)


@requires(Role.TECHNICIAN)
def deliver(request: UserRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    items = list(items_of(job).filter(delivery=None))
    ready = [item for item in items if item.is_ready]
    if not ready:
        messages.warning(request, _("No instrument of this job is ready and still in the house."))
        return redirect(job)
    form = DeliveryForm(request.POST or None, ready)
    if form.is_valid():
        typed = form.cleaned_data
        chosen = [item for item in ready if item.pk in typed["items"]]
        with refused_as_error(form):
            delivery = delivering.deliver(request.user, job, chosen, typed["delivered_on"], typed["remarks"])
            messages.success(request, _("Delivery %(number)s is recorded.") % {"number": delivery})
            return redirect(job)
    others = {"not_ready": len(items) - len(ready), "submit_label": _("Record the delivery")}
    return _form_page(request, job, form, "jobs/deliver.html", title=_("Deliver"), **others)


@require_POST
@requires(Role.TECHNICIAN)
def undo_delivery(request: UserRequest, pk: int) -> HttpResponse:
    delivery = get_object_or_404(Delivery, pk=pk)
    with refused_as_message(request):
        delivering.undo_delivery(request.user, delivery)
        messages.success(request, _("The delivery is undone, and its instruments are in the house again."))
    return redirect(delivery.job)


@requires(Role.TECHNICIAN)
def cancel(request: UserRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    form = ReasonForm(request.POST or None)
    if form.is_valid():
        with refused_as_error(form):
            workflow.cancel_job(request.user, job, form.cleaned_data["reason"])
            return redirect(job)
    return _form_page(request, job, form, "jobs/cancel.html", title=_("Cancel the job"))


@button(Job, Role.TECHNICIAN)
def reopen(request: UserRequest, job: Job) -> None:
    workflow.reopen_job(request.user, job)


def _form_page(request: UserRequest, job: Job, form: BaseForm, template: str, **others: object) -> HttpResponse:
    return render(request, template, {"job": job, "form": form, "cancel_url": job.get_absolute_url(), **others})
