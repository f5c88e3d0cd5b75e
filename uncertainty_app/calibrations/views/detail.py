from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRefresh

from calculations.calibration import Address
from uncertainty_app.accounts.access import UserRequest
from uncertainty_app.accounts.view_kinds import read_only
from uncertainty_app.calibrations import checks, display, drafts, drift, procedure_display, repeating, workflow
from uncertainty_app.calibrations.ambient import conditions_of
from uncertainty_app.calibrations.cell_results import result_addresses
from uncertainty_app.calibrations.lists import CalibrationFilter, CalibrationTable
from uncertainty_app.calibrations.models import Acknowledgement, AuxiliaryStandard, BudgetUse, Calibration, Point
from uncertainty_app.calibrations.point_result import PointResult
from uncertainty_app.calibrations.results import figures_of, results_of, standards_of
from uncertainty_app.calibrations.sampling import progress_of
from uncertainty_app.calibrations.submission import Submission
from uncertainty_app.calibrations.tables import SetUp, symbols_in
from uncertainty_app.calibrations.worksheet import Worksheet
from uncertainty_app.common.downloads import TABLE_WRITERS, table_download
from uncertainty_app.common.lists import render_list
from uncertainty_app.procedures.instrument_models import model_of
from uncertainty_app.registry.models import Instrument, Laboratory

LISTED_FOR_AN_INSTRUMENT = 50


def calibration_or_404(pk: int) -> Calibration:
    related = "instrument__customer", "technician", "submitted_by", "reviewer", "amends", "amendment"
    return get_object_or_404(Calibration.objects.select_related(*related), pk=pk)


@read_only
def calibration_list(request: UserRequest) -> HttpResponse:
    calibrations = Calibration.objects.only("instrument", "technician", "calibrated_on", "outcome", "state")
    # A page fetches its few instruments afterwards, so that the database need not sort them all; an export joins.
    fetch = calibrations.select_related if "export" in request.GET else calibrations.prefetch_related
    calibrations = fetch("instrument__customer", "technician")
    return render_list(request, "calibrations/list.html", calibrations, CalibrationTable, CalibrationFilter)


@read_only
def detail(request: UserRequest, pk: int) -> HttpResponse:
    calibration = calibration_or_404(pk)
    sheet = Worksheet(calibration)
    is_open = calibration.is_draft or calibration.is_in_review
    context = {
        "calibration": calibration,
        **procedure_display.shown_results(calibration),
        "symbols": symbols_in(sheet.tables),
        "standards": standards_of(calibration),
        "model": model_of(calibration.instrument),
        "details": _details(calibration),
        "can_preview": not (calibration.is_draft and checks.unready(sheet)),
        "obstacles": checks.obstacles(calibration, sheet) if is_open else [],
        "warnings": workflow.warnings_of(calibration, sheet) if is_open and sheet.figures.cells else [],
        "acknowledgements": list(calibration.acknowledgements.select_related("reviewer")),
        "progress": progress_of(sheet) if calibration.is_draft else None,
        "has_scope": bool(Laboratory.current().accreditation_number),
        "may_issue": workflow.may_issue(request.user, calibration),
        "editors": calibration.editors.exclude(pk=calibration.technician_id).order_by("full_name"),
        "may_delete": drafts.may_delete(request.user, calibration),
        "is_own_work": workflow.is_own_work(request.user, calibration),
        "cell_history": calibration.cell_changes.all(),
        **{
            name: model.history.filter(calibration_id=pk)
            for name, model in (
                ("point_history", Point),
                ("budget_history", BudgetUse),
                ("standard_history", AuxiliaryStandard),
                ("acknowledgement_history", Acknowledgement),
            )
        },
    }
    return render(request, "calibrations/detail.html", context)


def _details(calibration: Calibration) -> list[tuple[object, object]]:
    names = (*drafts.OF_THE_DAY, "place", "method")
    fields = [field for field in Calibration._meta.fields if field.name in names]
    values = vars(calibration) | {one.quantity: str(one) for one in conditions_of(calibration)}
    found: list[tuple[object, object]] = [(field.verbose_name, values[field.name]) for field in fields]
    found.append((_("language of the certificate"), calibration.get_language_display()))
    found.append((_("annex"), _("The uncertainty budgets") if calibration.budget_annex else ""))
    return [(label, value) for label, value in found if value]


@read_only
def progress(request: UserRequest, pk: int) -> HttpResponse:
    calibration = calibration_or_404(pk)
    runs = progress_of(Worksheet(calibration)) if calibration.is_draft else None
    if runs is None or not runs.is_active:
        return HttpResponseClientRefresh()
    return render(request, "calibrations/progress.html", {"progress": runs})


@read_only
def point(request: UserRequest, pk: int, key: str) -> HttpResponse:
    calibration = calibration_or_404(pk)
    stored = get_object_or_404(calibration.points, key=key)
    if calibration.procedure_revision_id:
        row = request.GET.get("stage", stored.stage) if stored.is_constants else key
        result = _result_at(calibration, Address(stored.table, row, request.GET.get("column", "")))
    elif calibration.is_draft:
        result = Worksheet(calibration).results.get(key)
    else:
        result = PointResult.restored(stored.stated, stored.evidence) if stored.stated else None
    if result is None:
        raise Http404
    context = {
        "calibration": calibration,
        "point": stored,
        "stage": Point.Stage(result.stage).label,
        "result": result,
        "symbols": symbols_in(SetUp.of(calibration).tables),
        "shown": display.ResultRow(result),
        "cell_history": calibration.cell_changes.filter(key=key),
    }
    return render(request, "calibrations/point.html", context)


def _result_at(calibration: Calibration, address: Address) -> PointResult | None:
    """With no column, the row's first result."""
    source = Worksheet(calibration) if calibration.is_draft else Submission(calibration)
    for found in result_addresses(source.figures):
        if found[:2] == address[:2] and address.column in ("", found.column):
            return source.result_at(found)
    return None


@read_only
def export(request: UserRequest, pk: int, extension: str) -> HttpResponse:
    if extension not in TABLE_WRITERS:
        raise Http404
    calibration = calibration_or_404(pk)
    if calibration.procedure_revision_id:
        header, rows = procedure_display.spreadsheet(figures_of(calibration, evidence=False))
    else:
        header, rows = display.spreadsheet(results_of(calibration, evidence=False))
    return table_download(header, rows, _("calibration-%(number)s") % {"number": pk}, extension)


@read_only
def of_instrument(request: UserRequest, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk)
    calibrations = instrument.calibrations.select_related("technician").order_by("-calibrated_on", "-pk")
    series = drift.series_of(instrument)
    chosen = {str(place): one for place, one in enumerate(series)}.get(request.GET.get("point", ""))
    context = {
        "instrument": instrument,
        "calibrations": calibrations[:LISTED_FOR_AN_INSTRUMENT],
        "count": calibrations.count(),
        "last": repeating.last_calibration(instrument),
        "series": series,
        "chosen": chosen,
        "charts": [drift.chart_of([chosen])] if chosen else drift.overview(series),
    }
    return render(request, "calibrations/of_instrument.html", context)
