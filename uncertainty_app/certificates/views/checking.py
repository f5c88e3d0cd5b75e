"""Checking a certificate: the public page behind its QR code, and the recomputation of its results."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from calculations.engine import ENGINE_VERSION, Evaluation
from calculations.models import Run
from calculations.runs import QueueFull, budget_hash, start_run
from uncertainty_app.accounts.access import Role, UserRequest, public, requires
from uncertainty_app.accounts.view_kinds import a_form
from uncertainty_app.certificates.integrity.public import has_gap, known_until, public_facts
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.certificates.recompute.check import check_certificate
from uncertainty_app.certificates.views.summary import row
from uncertainty_app.common.errors import refused_as_message, refused_on


@public
@never_cache
@require_safe
def verify(request: HttpRequest, token: str) -> HttpResponse:
    certificate = public_facts(token)
    context = {"certificate": certificate, "known_until": known_until(), "has_gap": has_gap()}
    response = render(request, "certificates/verify.html", context, status=200 if certificate else 404)
    response["X-Robots-Tag"] = "noindex"
    return response


@requires(Role.VIEWER)
@a_form
def recompute_page(request: UserRequest, pk: int) -> HttpResponse:
    """It changes no record, so a visiting assessor with a viewer's account may ask for it."""
    certificate = get_object_or_404(Certificate, pk=pk)
    runs = _RunsSinceIssue(certificate)
    check = check_certificate(certificate, runs.evaluation)
    if request.method == "POST":
        with refused_as_message(request), refused_on(QueueFull):
            for budget in runs.missing.values():
                start_run(budget, request.user)
        return redirect("certificates:recompute", pk)
    results = [point.recomputed for point in check.points]
    context = {
        "title": _("Recomputed results"),
        "certificate": certificate,
        "check": check,
        "corrections": check.corrections,
        "rows": [
            (row(certificate.content, result.section, result.point), result, point)
            for result, point in zip(results, check.points, strict=True)
        ],
        "all_agree": not (check.damage or check.figures or runs.missing or runs.active)
        and all(one.agrees for one in results),
        "alarming": sum(point.is_alarming for point in check.points),
        "explained": sum(bool(result.rules) and not result.unexplained for result in results),
        "verdicts": sum(point.changes_the_verdict for point in check.points),
        "warned": sum(bool(point.warnings) for point in check.points),
        "runs": runs,
        "engine_now": ENGINE_VERSION,
    }
    return render(request, "certificates/recompute.html", context)


class _RunsSinceIssue:
    """A request never samples. The run that gave the certificate its figures would prove nothing, so it is left out."""

    def __init__(self, certificate: Certificate) -> None:
        self._runs = Run.objects.filter(created_at__gt=certificate.issued_at, engine_version=ENGINE_VERSION)
        self.missing: dict[str, dict[str, Any]] = {}
        self.active = 0
        self.error = ""

    def evaluation(self, budget: dict[str, Any]) -> Evaluation | None:
        run = self._runs.filter(budget_hash=budget_hash(budget)).order_by("-pk").first()
        if run and run.is_active:
            self.active += 1
        elif run is None or run.evaluation is None:
            self.missing[budget_hash(budget)] = budget
            self.error = run.error if run else self.error
        return run.evaluation if run else None
