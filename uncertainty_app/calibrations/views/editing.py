from dataclasses import asdict
from http import HTTPStatus

from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_safe
from pydantic import ValidationError

from calculations.engine import BudgetError
from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.accounts.view_kinds import a_form
from uncertainty_app.calibrations import grid, workflow
from uncertainty_app.calibrations.models import Calibration, Point
from uncertainty_app.calibrations.points import Edits, apply_edits
from uncertainty_app.calibrations.sampling import start_runs
from uncertainty_app.calibrations.views.detail import calibration_or_404
from uncertainty_app.calibrations.warnings import missing_details
from uncertainty_app.calibrations.worksheet import Worksheet
from uncertainty_app.common.errors import Refused


@never_cache
@ensure_csrf_cookie
@require_safe
@requires(Role.TECHNICIAN)
def edit(request: UserRequest, pk: int) -> HttpResponse:
    calibration = calibration_or_404(pk)
    if not calibration.is_draft:
        return redirect(calibration)
    sheet = Worksheet(calibration)
    context = {
        "calibration": calibration,
        "would_lose_the_review": workflow.would_lose_the_review(request.user, calibration),
        "tables": [(table, grid.fixed_inputs(table)) for table in sheet.tables.values()],
        "is_procedure_retired": bool(calibration.procedure_revision_id and sheet.retired),
        "missing_details": [(message, _form_for(calibration, code)) for code, message in missing_details(calibration)],
        "stages": Point.Stage.choices,
        "suggestions": sheet.reference_values.suggestions(),
        "grid": grid.set_up(sheet) | {"state": grid.state(sheet)},
    }
    return render(request, "calibrations/grid.html", context)


def _form_for(calibration: Calibration, code: str) -> str:
    """The address at which a missing detail is filled in."""
    if code in ("no_customer_address", "no_customer_contact"):
        return reverse("registry:customer_edit", args=[calibration.instrument.customer_id])
    if code == "no_identification":
        return reverse("registry:instrument_edit", args=[calibration.instrument_id])
    return reverse("calibrations:details", args=[calibration.pk])


@never_cache
@a_form
@requires(Role.TECHNICIAN)
def points(request: UserRequest, pk: int) -> HttpResponse:
    """The rows that changed `since` a token, or the pieces of a `standard`. A POST first saves the retyped cells."""
    calibration = Calibration.objects.filter(pk=pk).first()
    if calibration is None or not calibration.is_draft:
        message = _("This calibration has been submitted or deleted, so nothing more can be saved to it.")
        return JsonResponse({"error": message}, status=HTTPStatus.CONFLICT)
    sheet = Worksheet(calibration)  # it reads nothing until it is asked, which is after the save
    if request.method != "POST":
        if "standard" in request.GET:
            return JsonResponse({"pieces": _pieces(sheet, request.GET["standard"])})
        return JsonResponse(grid.state(sheet, request.GET.get("since", "")))
    try:
        edits = Edits.model_validate_json(request.body)
        clashes = apply_edits(request.user, calibration, edits)
    except ValidationError:
        return JsonResponse({"error": _("The rows could not be read. Reload the page.")}, status=HTTPStatus.BAD_REQUEST)
    except Refused as refused:
        return JsonResponse({"error": str(refused)}, status=HTTPStatus.CONFLICT)
    notice = start_runs(request.user, calibration, again=edits.run_again, sheet=sheet)
    state = grid.state(sheet, edits.since)
    return JsonResponse(state | {"clashes": list(map(asdict, clashes)), "notice": notice})


def _pieces(sheet: Worksheet, name: str) -> list[str]:
    try:
        certificate = sheet.reference_values.standard(name).certificate
    except BudgetError:
        return []  # the cell says what is wrong once it is saved
    return [line.nominal for line in certificate.values]
