"""Choosing a roll or sheet, the PDF, and the address in a label's QR code."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from uncertainty_app.accounts.access import Role, UserRequest, public, requires
from uncertainty_app.accounts.view_kinds import a_form, read_only
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates.integrity.public import is_local
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.searching import is_id
from uncertainty_app.common.selection import ticked
from uncertainty_app.jobs.contents import certificates_of
from uncertainty_app.jobs.models import Job
from uncertainty_app.labels.formats import FORMATS
from uncertainty_app.labels.forms import FormatForm
from uncertainty_app.labels.printing import labels_job
from uncertainty_app.renderings.views import pdf_or_progress

# A cookie, since the printer and the part-used sheet belong to the computer and not to whoever signs in.
_LAST_CHOICE = "plateau_labels"
_REMEMBERED_FOR = timedelta(days=400)


@requires(Role.VIEWER)
@a_form
def choose(request: UserRequest) -> HttpResponse:
    """For the certificates that `?id=` names, or those of `?job=`. It changes no record."""
    job, certificates = _selection(request)
    valid = [certificate for certificate in certificates if certificate.is_valid]
    form = FormatForm(request.POST if request.method == "POST" else None, initial=_last_choice(request))
    if form.is_valid():
        query = request.GET.copy()
        query.update(form.cleaned_data)
        response = redirect(reverse("labels:pdf", query=query))
        _remember(response, form.cleaned_data, len(valid))
        return response
    context = {
        "title": _("Labels"),
        "form": form,
        "job": job,
        "awaited": job.items.count() - len(valid) if job else 0,
        "certificates": valid,
        "left_out": [certificate for certificate in certificates if not certificate.is_valid],
        "is_local": is_local(),
    }
    return render(request, "labels/choose.html", context)


@never_cache
@read_only
def pdf(request: UserRequest) -> HttpResponse:
    job, certificates = _selection(request)
    valid = [certificate for certificate in certificates if certificate.is_valid]
    if not valid:
        raise Refused(_("There is no label to print: only a valid certificate has one."))
    form = FormatForm(request.GET)
    if not form.is_valid():
        raise Refused(" ".join(str(error) for errors in form.errors.values() for error in errors))
    arguments = {
        "certificate_ids": [certificate.pk for certificate in valid],
        "format_name": form.cleaned_data["format"],
        "first_position": form.cleaned_data["first_position"],
    }
    return pdf_or_progress(request, labels_job, arguments, f"labels {job.number if job else valid[0].number}")


@public
@never_cache
@require_safe
def scanned(request: HttpRequest, token: str) -> HttpResponse:
    """The staff get the record, and anyone else the public page. Both say if the certificate is no longer valid."""
    if request.user.is_authenticated and (certificate := Certificate.objects.filter(token=token).first()):
        return redirect(certificate)
    return redirect("certificates:verify", token)


def _selection(request: UserRequest) -> tuple[Job | None, list[Certificate]]:
    job_id = request.GET.get("job", "")
    if not is_id(job_id):
        return None, _listed(ticked(request, Certificate.objects.order_by("pk")))
    job = get_object_or_404(Job, pk=job_id)
    return job, _listed(certificates_of(job))


def _listed(certificates: QuerySet[Certificate]) -> list[Certificate]:
    newer = Calibration.objects.filter(
        instrument=OuterRef("calibration__instrument"),
        state=Calibration.State.ISSUED,
        calibrated_on__gt=OuterRef("calibrated_on"),
    )
    return list(certificates.select_related("calibration").annotate(has_newer=Exists(newer)))


def _last_choice(request: UserRequest) -> dict[str, Any]:
    form = FormatForm(QueryDict(request.COOKIES.get(_LAST_CHOICE, "")))
    return form.cleaned_data if form.is_valid() else {}


def _remember(response: HttpResponse, chosen: dict[str, Any], printed: int) -> None:
    """With the position at which the last sheet goes on."""
    used = (chosen["first_position"] - 1 + printed) % FORMATS[chosen["format"]].labels_a_page
    choice = urlencode(chosen | {"first_position": used + 1})
    response.set_cookie(
        _LAST_CHOICE, choice, _REMEMBERED_FOR, secure=settings.SESSION_COOKIE_SECURE, httponly=True, samesite="Lax"
    )
