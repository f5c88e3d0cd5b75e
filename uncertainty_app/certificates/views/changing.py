"""Preview and issue a calibration's certificate; amend or withdraw one."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from uncertainty_app.accounts.access import Role, User, UserRequest, requires
from uncertainty_app.accounts.view_kinds import a_form, read_only
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.procedure_display import shown_results
from uncertainty_app.calibrations.tables import SetUp, symbols_in
from uncertainty_app.calibrations.warnings import warnings_of
from uncertainty_app.certificates import background, workflow
from uncertainty_app.certificates.freezing import freeze
from uncertainty_app.certificates.integrity.public import is_local
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.certificates.printing.document import stated_facts
from uncertainty_app.common.errors import Refused, refused_as_error, refused_as_message
from uncertainty_app.common.forms import ReasonForm
from uncertainty_app.registry.models import Laboratory
from uncertainty_app.renderings.views import is_poll, pdf_or_progress, progress_page


class SeenForm(forms.Form):
    """What the reviewer was looking at."""

    version = forms.IntegerField(widget=forms.HiddenInput)
    fingerprint = forms.CharField(widget=forms.HiddenInput, required=False)
    acknowledged = forms.CharField(required=False)  # the keys of the warnings that were listed above the tick


@read_only
def preview(request: UserRequest, pk: int) -> HttpResponse:
    calibration = get_object_or_404(Calibration, pk=pk)
    if certificate := Certificate.objects.filter(calibration=calibration).first():
        return redirect(certificate)
    version = [calibration.version, calibration.state]
    return pdf_or_progress(request, background.preview_job, {"calibration_id": pk}, f"preview-{pk}", version=version)


@requires(Role.REVIEWER)
@a_form
def issue(request: UserRequest, pk: int) -> HttpResponse:
    calibration = get_object_or_404(Calibration, pk=pk)
    if request.method == "POST":
        seen = SeenForm(request.POST)
        with refused_as_message(request):
            if not seen.is_valid():
                raise Refused(_("Look at what the certificate will state, then issue it from this page."))
            version, fingerprint = seen.cleaned_data["version"], seen.cleaned_data["fingerprint"] or None
            acknowledged = seen.cleaned_data["acknowledged"].split()
            step = partial(workflow.issue, request.user, calibration, version, fingerprint, acknowledged=acknowledged)
            request_key = (request.user.pk, *seen.cleaned_data.values())
            issued = background.issue(calibration, step, request_key, is_poll=is_poll(request))
            if isinstance(issued, background.Progress):
                page = {"title": _("Issuing the certificate"), "calibration": calibration, **asdict(issued)}
                return progress_page(request, "certificates/issuing.html", page)
            messages.success(request, _("Certificate %(number)s has been issued.") % {"number": issued.number})
            return _go_to(request, issued.get_absolute_url())
        return _go_to(request, request.path)
    if certificate := Certificate.objects.filter(calibration=calibration).first():
        return redirect(certificate)
    return render(request, "certificates/issue.html", before_issue(request.user, calibration))


def _go_to(request: UserRequest, address: str) -> HttpResponse:
    return HttpResponseClientRedirect(address) if is_poll(request) else redirect(address)


def before_issue(user: User, calibration: Calibration) -> dict[str, Any]:
    obstacles = workflow.obstacles_to_issue(user, calibration)
    page = {
        "title": _("Issue the certificate"),
        "calibration": calibration,
        "symbols": symbols_in(SetUp.of(calibration).tables),
        "obstacles": obstacles,
    }
    try:
        content = freeze(calibration)
    except Refused as refused:
        return page | {"obstacles": [*obstacles, str(refused)]}
    warnings = warnings_of(calibration)
    return page | {
        **stated_facts(content),
        **shown_results(calibration),
        "has_scope": bool(Laboratory.current().accreditation_number),
        "warnings": warnings,
        "warning_keys": " ".join(warning.key for warning in warnings),
        "seen": SeenForm(initial={"version": calibration.version, "fingerprint": content.fingerprint()}),
        "public_address": settings.PUBLIC_URL,
        "is_local": is_local(),
    }


@requires(Role.TECHNICIAN)
@a_form
def amend(request: UserRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    page = {
        "title": _("Amend certificate %(number)s") % {"number": certificate.number},
        "intro": _(
            "You get a draft copy of the calibration to correct and submit. Its certificate will have a number of its "
            "own, name this one, list what changed and print your reason. Until then this one stays valid."
        ),
        "submit_label": _("Start the amendment"),
    }
    return _with_a_reason(request, certificate, workflow.amend, page)


@requires(Role.REVIEWER)
@a_form
def withdraw(request: UserRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    page = {
        "title": _("Withdraw certificate %(number)s") % {"number": certificate.number},
        "intro": _(
            "This cannot be undone, and nothing takes the certificate’s place: to correct it, amend it instead. "
            "Its public page will say that it is withdrawn, but not why. Plateau does not tell the customer."
        ),
        "submit_label": _("Withdraw the certificate"),
    }
    return _with_a_reason(request, certificate, workflow.withdraw, page)


def _with_a_reason(
    request: UserRequest,
    certificate: Certificate,
    step: Callable[[User, Certificate, str], Certificate | Calibration],
    page: dict[str, str],
) -> HttpResponse:
    if request.method != "POST":
        workflow.require_valid(certificate)  # before a reason is typed in vain
    form = ReasonForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refused_as_error(form):
            return redirect(step(request.user, certificate, form.cleaned_data["reason"]))
    return render(request, "common/form.html", {**page, "form": form, "cancel_url": certificate.get_absolute_url()})
