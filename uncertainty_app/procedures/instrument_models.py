"""From a calibration's set-up to its instrument model, and from the model to the next calibration's first cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from calculations import calibration
from calculations.calibration import AS_FOUND, Column, TypedCalibration, TypedRow
from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.searching import search_key
from uncertainty_app.procedures.models import InstrumentModel, Procedure, ProcedureRevision
from uncertainty_app.procedures.workflow import usable_revisions
from uncertainty_app.registry.models import Instrument

Cells = dict[str, str | Sequence[str]]


@dataclass(frozen=True)
class StartingCells:
    revision: ProcedureRevision
    typed: TypedCalibration  # the constants, and the rows as found
    model: InstrumentModel | None  # None where they are only the procedure's own rows


def model_of(instrument: Instrument) -> InstrumentModel | None:
    """Capitals and spaces do not count."""
    key = search_key(instrument.manufacturer, instrument.model)
    return InstrumentModel.objects.select_related("procedure").filter(type_key=key).first()


def starting_cells(instrument: Instrument, revision: ProcedureRevision | None = None) -> StartingCells | None:
    """What a new calibration opens with: the model's set-up if it is for this procedure, or else the default rows.

    With no revision, the model's procedure is taken. The answer is None only if there is then none to use.
    """
    model = model_of(instrument)
    if revision is None and model:
        revision = usable_revisions().filter(procedure=model.procedure).first()
    if revision is None:
        return None
    if model and model.procedure_id != revision.procedure_id:
        model = None
    return StartingCells(revision, set_up(revision.as_procedure(), model), model)


def set_up(procedure: calibration.Procedure, model: InstrumentModel | None) -> TypedCalibration:
    """A later revision may have dropped a column, or made it an observation. Such cells are left out."""
    kept_tables = model.tables if model else {}
    tables = {}
    for table in procedure.tables:
        rows = kept_tables.get(table.name, table.rows)
        tables[table.name] = [
            TypedRow(f"{AS_FOUND}.{place}", _kept(cells, table.columns)) for place, cells in enumerate(rows)
        ]
    return TypedCalibration(_kept(model.constants if model else {}, procedure.constants), tables)


def keep_set_up(
    user: User, instrument: Instrument, revision: ProcedureRevision, typed: TypedCalibration
) -> InstrumentModel:
    """Make or replace the model of this instrument's maker and type, from a calibration's cells."""
    if not (instrument.manufacturer.strip() and instrument.model.strip()):
        raise Refused(_("Give the instrument its manufacturer and model first. Others of its type are found by them."))
    model = model_of(instrument) or InstrumentModel(manufacturer=instrument.manufacturer, model=instrument.model)
    save_model(user, model, revision, typed, _("Kept from a calibration"))
    return model


def save_model(
    user: User, model: InstrumentModel, revision: ProcedureRevision, typed: TypedCalibration, reason: str = ""
) -> None:
    require(user, Role.TECHNICIAN)
    if revision.approved_at is None:
        raise Refused(_("An instrument model needs a procedure that has been approved."))
    procedure = revision.as_procedure()
    model.procedure = Procedure.objects.get(pk=revision.procedure_id)
    model.constants = _kept(typed.constants, procedure.constants)
    model.tables = {}
    for table in procedure.tables:
        rows = typed.tables.get(table.name, ())
        as_found = [row for row in rows if row.stage == AS_FOUND]
        model.tables[table.name] = [_kept(row.cells, table.columns) for row in as_found or rows]
    try:
        with transaction.atomic():
            model.save_as(user, reason)
    except IntegrityError:
        raise Refused(_("There is already a model for %(model)s.") % {"model": model}) from None


def delete_model(user: User, model: InstrumentModel) -> None:
    """Calibrations that began from it keep their own cells."""
    require(user, Role.TECHNICIAN)
    model.delete_as(user)


def set_cell_errors(procedure: calibration.Procedure, typed: TypedCalibration) -> list[calibration.Message]:
    """Standards are not looked up, since which certificate counts depends on the day of the calibration."""
    results = calibration.CalibrationFile(procedure, typed).evaluate(monte_carlo=lambda _budget: None)
    return [
        error
        for error in results.errors
        if error.address in results.cells
        and results.plan.named(error.address.table, error.address.column).column.kind == "set"
    ]


def kept_columns(columns: Sequence[Column]) -> list[Column]:
    return [column for column in columns if column.kind in ("set", "standard")]


def _kept(cells: Mapping[str, str | Sequence[str]], columns: Sequence[Column]) -> Cells:
    kept: Cells = {}
    for column in kept_columns(columns):
        cell = cells.get(column.name, "")
        texts = [cell] if isinstance(cell, str) else list(cell)
        if any(text.strip() for text in texts):
            kept[column.name] = texts if column.type == "series" or len(texts) > 1 else texts[0]
    return kept
