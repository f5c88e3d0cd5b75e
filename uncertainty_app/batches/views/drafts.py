"""The technician's actions. Each page lists its items with a tick box, and names those that it cannot serve."""

from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_safe

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.batches import candidates, workflow
from uncertainty_app.batches.batch import Batch, job_in
from uncertainty_app.batches.candidates import Candidate
from uncertainty_app.batches.forms import ProcedureForm, SetDetailsForm, StartForm
from uncertainty_app.batches.report import Report, by_message
from uncertainty_app.batches.shared_cells import cells_of_drafts, cells_of_new_drafts
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.calibrations.checks import unready
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.worksheet import Worksheet
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.selection import ticked
from uncertainty_app.jobs.models import Job
from uncertainty_app.registry.models import Instrument


@dataclass(frozen=True)
class ListedItem:
    instrument: Instrument
    url: str
    value: str  # what its tick box sends
    note: str = ""
    obstacles: tuple[str, ...] = ()
    outcome: str = ""


@requires(Role.TECHNICIAN)
def start(request: UserRequest) -> HttpResponse:
    job, data = job_in(request.GET), _posted(request)
    procedure = ProcedureForm(data)
    if job:
        found = candidates.of_job(job, procedure.chosen)
    else:
        instruments = ticked(request, Instrument.objects.order_by("pk"))
        found = candidates.of_instruments(instruments, procedure.chosen)
    form = StartForm(data, cells_of_new_drafts([one.start for one in found if one.start and not one.obstacle]))
    # The page asks through htmx only for the fields of another procedure.
    if form.is_valid() and procedure.is_valid() and not request.htmx:
        chosen = [one for one in found if str(one.instrument.pk) in request.POST.getlist("item")]
        if chosen or not found:
            return _start(request, job, chosen, form)
        form.add_error(None, _("Tick at least one item."))
    context = {
        "title": _("Start calibrations"),
        "job": job,
        "home": job.get_absolute_url() if job else reverse("registry:instruments"),
        "form": form,
        "procedure": procedure["procedure"] if any(one.needs_procedure for one in found) else None,
        **_listing(request, [_listed_candidate(one) for one in found]),
    }
    return render(request, "batches/start.html", context)


def _start(request: UserRequest, job: Job | None, chosen: list[Candidate], form: StartForm) -> HttpResponse:
    report = workflow.start(request.user, chosen, form.details, form.cleaned_data["standards"], form.shared)
    if count := len(report.done):
        text = ngettext("%(count)s calibration was started.", "%(count)s calibrations were started.", count)
        messages.success(request, text % {"count": count})
    _tell(request, report, _("Not started: %(items)s. %(message)s"))
    batch = Batch(job) if job else Batch.of_calibrations(report.done)
    if report.done:
        return redirect(batch.url("calibrations:edit", report.done[0].pk))
    if not chosen and batch.drafts:  # the first half of a double click has started them all
        return redirect(batch.url("batches:readings"))
    return redirect(request.get_full_path())


def _listed_candidate(candidate: Candidate) -> ListedItem:
    instrument = candidate.instrument
    if candidate.start and candidate.start.model:
        note = _("%(procedure)s, as set up for %(model)s") % {
            "procedure": candidate.start.revision.title,
            "model": candidate.start.model,
        }
    elif candidate.start:
        note = candidate.start.revision.title
    elif candidate.last:
        note = _("As its last calibration, without the readings")
    else:
        note = _("It has no model with an approved procedure. Choose a procedure above.")
    obstacles = (candidate.obstacle,) if candidate.obstacle else ()
    return ListedItem(instrument, instrument.get_absolute_url(), str(instrument.pk), note, obstacles)


@require_safe
@requires(Role.TECHNICIAN)
def readings(request: UserRequest) -> HttpResponse:
    """Opens the first grid that is not complete."""
    batch = Batch.of(request)
    if not batch.drafts:
        raise Refused(_("None of these calibrations is a draft."))
    first = next((draft for draft in batch.drafts if unready(Worksheet(draft))), batch.drafts[0])
    return redirect(batch.url("calibrations:edit", first.pk))


@requires(Role.TECHNICIAN)
def details(request: UserRequest) -> HttpResponse:
    batch = Batch.of(request)
    back = batch.url("batches:submit") if request.GET.get("then") == "submit" else batch.home
    form = SetDetailsForm(_posted(request), cells_of_drafts(batch.drafts))
    if form.is_valid():
        if chosen := [one for one in batch.calibrations if str(one.pk) in request.POST.getlist("item")]:
            standards, reason = form.cleaned_data["standards"], form.cleaned_data["reason"]
            report = workflow.set_details(request.user, chosen, form.details, standards, form.shared, reason)
            if count := len(report.done):
                text = ngettext(
                    "The details are set on %(count)s draft.", "The details are set on %(count)s drafts.", count
                )
                messages.success(request, text % {"count": count})
            _tell(request, report, _("Not changed: %(items)s. %(message)s"))
            if report.done:
                return redirect(back)
        else:
            form.add_error(None, _("Tick at least one item."))
    items = [_listed(one, str(one.pk)) for one in _concerned(batch)]
    context = {
        "title": _("Set shared details"),
        "job": batch.job,
        "home": batch.home,
        "form": form,
        "would_lose_the_review": any(calibrations.would_lose_the_review(request.user, one) for one in batch.drafts),
        **_listing(request, items),
    }
    return render(request, "batches/details.html", context)


@requires(Role.TECHNICIAN)
def submit(request: UserRequest) -> HttpResponse:
    batch = Batch.of(request)
    if request.method == "POST":
        return _submit(request, batch)
    items, warnings = [], []
    for calibration in _concerned(batch):
        value = f"{calibration.pk}:{calibration.version}"
        if not calibration.is_draft:
            items.append(_listed(calibration, value))
            continue
        sheet = Worksheet(calibration)
        obstacles = tuple(calibrations.obstacles(calibration, sheet))
        url = batch.url("calibrations:edit", calibration.pk)
        outcome = "" if obstacles else sheet.figures.outcome or ""
        items.append(ListedItem(calibration.instrument, url, value, _named(calibration), obstacles, outcome))
        if not obstacles:
            warnings += [(calibration.instrument, one.message) for one in calibrations.warnings_of(calibration, sheet)]
    context = {
        "title": _("Submit for review"),
        "job": batch.job,
        "home": batch.home,
        "batch": batch,
        "warnings": by_message(warnings),
        **_listing(request, items),
    }
    return render(request, "batches/submit.html", context)


def _submit(request: UserRequest, batch: Batch) -> HttpResponse:
    posted = dict(value.partition(":")[::2] for value in request.POST.getlist("item"))
    versions = {}
    for calibration in batch.calibrations:
        version = posted.get(str(calibration.pk), "")
        if version.isdecimal() and len(version) < 10:
            versions[calibration] = int(version)
    if not versions:
        messages.error(request, _("Tick at least one item."))
        return redirect(request.get_full_path())
    report = workflow.submit(request.user, versions)
    if count := len(report.done):
        text = ngettext("%(count)s calibration was submitted.", "%(count)s calibrations were submitted.", count)
        messages.success(request, text % {"count": count})
    _tell(request, report, _("Not submitted: %(items)s. %(message)s"))
    return redirect(_after_submitting(request, batch))


def _after_submitting(request: UserRequest, batch: Batch) -> str:
    """Whoever may issue their own work need not tick the same rows again. A job's page offers the review itself."""
    may_issue = calibrations.awaiting_review(request.user).filter(pk__in=batch.ticked_ids).exists()
    return batch.url("batches:review") if may_issue else batch.home


def _posted(request: UserRequest) -> Any:
    return request.POST if request.method == "POST" else None


def _concerned(batch: Batch) -> list[Calibration]:
    """A row that was ticked is owed a word even if it does not fit. A job's finished items are not."""
    return batch.drafts if batch.job else batch.calibrations


def _listed(calibration: Calibration, value: str) -> ListedItem:
    obstacles: tuple[str, ...] = ()
    if not calibration.is_draft:
        obstacles = (
            _("It is no longer a draft: its state is “%(state)s”.") % {"state": calibration.get_state_display()},
        )
    return ListedItem(calibration.instrument, calibration.get_absolute_url(), value, _named(calibration), obstacles)


def _named(calibration: Calibration) -> str:
    if calibration.amends_id:
        return _("%(calibration)s, an amendment") % {"calibration": calibration}
    return str(calibration)


def _listing(request: UserRequest, items: list[ListedItem]) -> dict[str, Any]:
    ready = [item for item in items if not item.obstacles]
    is_posted = request.method == "POST"
    return {
        "ready": ready,
        "blocked": [item for item in items if item.obstacles],
        "ticked": request.POST.getlist("item") if is_posted else [item.value for item in ready],
    }


def _tell(request: UserRequest, report: Report, refusal: str) -> None:
    for items, message in by_message(report.refusals):
        messages.error(request, refusal % {"items": items, "message": message})
    for items, message in by_message(report.warnings):
        messages.warning(request, f"{items}: {message}")
