"""A calibration from its first reading to its certificate. Issuing is a person's step, on the pages."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _
from ninja import Query, Router, Status

from calculations.calibration import AS_FOUND, CONSTANTS, Results, calibration_json, field_of, with_place
from uncertainty_app.accounts.access import Role, UserRequest, require
from uncertainty_app.api.v1 import calibration_schemas as schemas
from uncertainty_app.api.v1.errors import Invalid, check
from uncertainty_app.api.v1.fields import OR_ERRORS, Page
from uncertainty_app.calibrations import workflow
from uncertainty_app.calibrations.cells import fill
from uncertainty_app.calibrations.forms import NewCalibrationForm
from uncertainty_app.calibrations.models import Calibration, Point
from uncertainty_app.calibrations.point_result import PointResult
from uncertainty_app.calibrations.points import TypedPoint, table_called
from uncertainty_app.calibrations.submission import Submission
from uncertainty_app.calibrations.tables import BenchTable, SetUp, TypedCells
from uncertainty_app.calibrations.worksheet import Worksheet
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.downloads import download
from uncertainty_app.common.errors import Refused

router = Router(tags=["Calibrating"])

_API_NAMES = {
    "instrument": "instrument_id",
    "procedure": "procedure_revision_id",
    "revisions": "revision_ids",
    "standards": "further_standard_ids",
}
_ANSWER = {200: schemas.Calibration, **OR_ERRORS}


@router.get("/calibrations", response={200: Page[schemas.CalibrationSummary], **OR_ERRORS})
def list_calibrations(request: UserRequest, query: Query[schemas.CalibrationQuery]) -> Page[schemas.CalibrationSummary]:
    """Oldest first."""
    wanted = query.model_dump(include={"instrument_id", "state"}, exclude_none=True)
    return query.page(Calibration.objects.filter(**wanted), schemas.CalibrationSummary.model_validate)


@router.post("/calibrations", response={201: schemas.Calibration, **OR_ERRORS})
def create_calibration(request: UserRequest, body: schemas.NewCalibration) -> Status[schemas.Calibration]:
    """A draft with no points, or with the rows of its procedure or its instrument's model. Needs a technician."""
    require(request.user, Role.TECHNICIAN)
    typed = body.model_dump() | {"calibrated_on": body.calibrated_on or timezone.localdate()}
    if "language" not in body.model_fields_set:
        typed["language"] = ""  # its job's, or else English
    form = NewCalibrationForm(typed | {name: typed[api_name] for name, api_name in _API_NAMES.items()})
    check(form, _API_NAMES)
    details = dict(form.cleaned_data)
    revisions = sorted(details.pop("revisions"), key=lambda revision: body.revision_ids.index(revision.pk))
    return Status(201, _shown(workflow.create_calibration(request.user, revisions=revisions, **details)))


@router.get("/calibrations/{int:id}", response=_ANSWER)
def get_calibration(request: UserRequest, id: int) -> schemas.Calibration:
    return _shown(get_object_or_404(Calibration, pk=id))


@router.put("/calibrations/{int:id}/points", response=_ANSWER)
def replace_points(request: UserRequest, id: int, body: schemas.NewPoints) -> schemas.Calibration:
    """These become all of the draft's points, so sending them twice is harmless. Needs a technician.

    As in the grid, a reading that cannot be evaluated is kept, and its point's `status` and `errors` say so.
    """
    require(request.user, Role.TECHNICIAN)
    calibration = get_object_or_404(Calibration, pk=id)
    rows = [
        TypedPoint(**point.model_dump(exclude={"revision_id"}), revision=point.revision_id) for point in body.points
    ]
    if calibration.procedure_revision_id is None:
        _check_against_budgets(calibration, rows)
    return _shown(workflow.save_points(request.user, calibration, rows))


def _check_against_budgets(calibration: Calibration, rows: list[TypedPoint]) -> None:
    """The workflow would refuse the same rows, but without saying which."""
    tables = {table.revision.pk: table for table in SetUp.of(calibration).tables.values() if table.revision}
    errors = {}
    for place, row in enumerate(rows):
        revision = row.revision or (next(iter(tables)) if len(tables) == 1 else 0)
        if revision not in tables:
            errors[f"points.{place}.revision_id"] = _("Give one of %(ids)s.") % {"ids": list(tables)}
            continue
        with _noting(errors, f"points.{place}"):
            fill(Point(), tables[revision], row.cells())
    if errors:
        raise Invalid(errors)


@router.put("/calibrations/{int:id}/tables", response=_ANSWER)
def replace_tables(request: UserRequest, id: int, body: schemas.NewTables) -> schemas.Calibration:
    """For a draft that follows a procedure. Each table that is sent gets exactly these rows. Needs a technician.

    Constants and tables that are not sent stay. A cell that cannot be evaluated is kept, and `figures.errors` says so.
    """
    require(request.user, Role.TECHNICIAN)
    calibration = get_object_or_404(Calibration, pk=id)
    if calibration.procedure_revision_id:
        _check_against_procedure(SetUp.of(calibration).tables, body)
    return _shown(workflow.save_tables(request.user, calibration, **dict(body)))


def _check_against_procedure(tables: dict[str, BenchTable], body: schemas.NewTables) -> None:
    errors: dict[str, str] = {}
    rows: list[tuple[str, BenchTable, TypedCells]] = [("constants", tables[CONSTANTS], body.constants)]
    for stage, given in (("tables", body.tables), ("as_left", body.as_left)):
        for name, cells in given.items():
            with _noting(errors, f"{stage}.{name}"):
                table = table_called(tables, name)
                rows += [(f"{stage}.{name}.{place}", table, row) for place, row in enumerate(cells)]
    for path, table, row in rows:
        for column, cell in row.items():
            with _noting(errors, f"{path}.{column}"):
                fill(Point(), table, table.by_cell({column: cell}))
    if errors:
        raise Invalid(errors)


@contextmanager
def _noting(errors: dict[str, str], field: str) -> Iterator[None]:
    try:
        yield
    except Refused as refused:
        errors[field] = str(refused)


@router.post("/calibrations/{int:id}/submit", response=_ANSWER)
def submit_calibration(request: UserRequest, id: int) -> schemas.Calibration:
    """Freeze the results and ask for review. Refused while there are `obstacles`. Needs a technician."""
    return _shown(workflow.submit(request.user, get_object_or_404(Calibration, pk=id)))


def _file(media_type: str) -> dict[str, Any]:
    content = {media_type: {"schema": {"type": "string", "format": "binary"}}}
    return {"response": {200: None, **OR_ERRORS}, "openapi_extra": {"responses": {200: {"content": content}}}}


@router.get("/calibrations/{int:id}/certificate.pdf", **_file("application/pdf"))
def get_certificate_pdf(request: UserRequest, id: int) -> HttpResponse:
    """As it was issued. The calibration's `certificate` says whether it is still valid."""
    certificate = _certificate(id)
    return download(certificate.pdf, certificate.number, "pdf")


@router.get("/calibrations/{int:id}/certificate.xml", **_file("application/xml"))
def get_certificate_xml(request: UserRequest, id: int) -> HttpResponse:
    """The Digital Calibration Certificate."""
    certificate = _certificate(id)
    return download(certificate.xml, certificate.number, "xml")


def _certificate(id: int) -> Certificate:
    if found := Certificate.objects.filter(calibration=get_object_or_404(Calibration, pk=id)).first():
        return found
    raise Http404(_("This calibration has no certificate yet. A reviewer issues it."))


def _shown(calibration: Calibration) -> schemas.Calibration:
    sheet = Worksheet(calibration)
    related = {
        "revision_ids": list(calibration.budget_uses.values_list("revision", flat=True)),
        "further_standard_ids": list(calibration.auxiliary_standards.values_list("standard", flat=True)),
        "obstacles": workflow.obstacles(calibration, sheet) if calibration.is_draft else [],
        "certificate": Certificate.objects.filter(calibration=calibration).first(),
        **(_shown_tables(sheet) if calibration.procedure_revision_id else _shown_points(sheet)),
    }
    return schemas.Calibration.model_validate(vars(calibration) | related)


def _shown_tables(sheet: Worksheet) -> dict[str, Any]:
    source = sheet if sheet.calibration.is_draft else Submission(sheet.calibration)
    typed: dict[str, Any] = {"points": [], "tables": {}, "as_left": {}}
    for row in source.rows.values():
        cells = source.set_up.tables[row.table].by_column(row.cells)
        if row.table == CONSTANTS:
            typed |= {"constants": cells, "figures": _shown_figures(source.figures)}
        elif cells:
            typed["tables" if row.stage == AS_FOUND else "as_left"].setdefault(row.table, []).append(cells)
    return typed


def _shown_figures(figures: Results) -> dict[str, Any]:
    states = {"invalid": figures.errors, "incomplete": figures.missing, "waiting": figures.waiting}
    errors = [
        {"code": one.code, "message": with_place(figures, one), "field": field_of(figures, one)}
        for one in (*figures.errors, *figures.missing)
    ]
    status = next((state for state, causes in states.items() if causes), "ready")
    return calibration_json(figures) | {"status": status, "errors": errors}


def _shown_points(sheet: Worksheet) -> dict[str, Any]:
    stored = sheet.calibration.points.defer("evidence")
    if sheet.calibration.is_draft:
        by_key = {point.key: point for point in stored}
        points = [(by_key[key], result) for key, result in sheet.results.items() if key in by_key]
    else:
        # One query, and only what is frozen: a reviewer may be returning it at this moment.
        points = [(point, PointResult.restored(point.stated or {})) for point in stored.filter(stated__isnull=False)]
    return {"points": [_shown_point(*point) for point in points]}


def _shown_point(point: Point, result: PointResult) -> dict[str, Any]:
    errors = result.errors or ({"": result.obstacle} if result.status == "incomplete" else {})
    codes = result.error_codes or {"": "missing"}
    return vars(point) | {
        "status": result.status,
        "errors": [{"field": field, "message": text, "code": codes[field]} for field, text in errors.items()],
        "warnings": [warning.message for warning in result.warnings],
        "warning_details": [{"code": one.code, "message": one.message, "field": one.cell} for one in result.warnings],
        "result": result.stored() if result.is_ready else None,
    }
