"""Starting, setting up and deleting a draft."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.budgets.models import Revision
from uncertainty_app.calibrations.cells import carried_over, cells_of, write
from uncertainty_app.calibrations.locking import count_change, locked
from uncertainty_app.calibrations.models import (
    CONSTANTS_KEY,
    AuxiliaryStandard,
    BudgetUse,
    Calibration,
    Point,
    new_key,
)
from uncertainty_app.calibrations.sampling import cancel_runs_of, changing_draft
from uncertainty_app.calibrations.tables import BenchTable, BudgetTable, SetUp, TypedCells
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.forms import require_clean
from uncertainty_app.procedures.instrument_models import starting_cells
from uncertainty_app.procedures.models import ProcedureRevision
from uncertainty_app.procedures.workflow import usable_revisions
from uncertainty_app.registry.models import Instrument

DRAFT = Calibration.State.DRAFT
# What is the same from one year's calibration to the next, and what belongs to the day.
SET_UP = ("place", "method", "decision_rule", "guard_factor", "language", "budget_annex")
OF_THE_DAY = (
    "received_on",
    "started_on",
    "calibrated_on",
    "item_condition",
    "deviations",
    "temperature",
    "humidity",
    "pressure",
    "conditions",
    "remarks",
    "recalibration_due",
)
DETAILS = (*SET_UP, *OF_THE_DAY)


def approved_revisions() -> QuerySet[Revision]:
    return Revision.objects.filter(state=Revision.State.APPROVED).select_related("budget").order_by("budget__title")


@transaction.atomic
def create_calibration(
    user: User,
    instrument: Instrument,
    revisions: Sequence[Revision] = (),
    *,
    procedure: ProcedureRevision | None = None,
    standards: Iterable[Instrument] = (),
    **details: Any,
) -> Calibration:
    """By a procedure, by ticked budgets, or with neither by the procedure of the instrument's model.

    `details` are among DETAILS. `standards` are those used that give no value to a budget.
    """
    require(user, Role.TECHNICIAN)
    language = details.pop("language", "")
    if revisions and procedure:
        raise Refused(_("Choose a procedure or tick budgets, not both."))
    if revisions:
        return new_draft(user, instrument, None, revisions, standards, details, language)
    if procedure and not usable_revisions().filter(pk=procedure.pk).exists():
        raise Refused(_("%(name)s is not approved, so it cannot be used.") % {"name": procedure})
    start = starting_cells(instrument, procedure and usable_revisions().get(pk=procedure.pk))
    if start is None:
        raise Refused(_("Choose a procedure, or at least one approved budget."))
    calibration = new_draft(user, instrument, start.revision, [], standards, details, language)
    for name, table in SetUp.of(calibration).tables.items():
        rows = [row.cells for row in start.typed.tables[name]] if name else [start.typed.constants]
        _add_rows(user, calibration, table, rows)
    return calibration


def new_draft(
    user: User,
    instrument: Instrument,
    procedure: ProcedureRevision | None,
    revisions: Sequence[Revision],
    standards: Iterable[Instrument],
    details: dict[str, Any],
    chosen_language: str = "",
) -> Calibration:
    """It has no rows yet. Call this inside a transaction."""
    if Instrument.objects.filter(pk=instrument.pk, retired=True).exists():
        raise Refused(_("%(name)s is retired. Put it back in use to calibrate it.") % {"name": instrument})
    calibration = Calibration(instrument=instrument, procedure_revision=procedure, technician=user, created_by=user)
    if chosen_language:
        details = details | {"language": chosen_language}
        calibration.is_language_chosen = True
    set_details(calibration, details, revisions)
    calibration.save_as(user)
    calibration.editors.add(user)
    _set_budgets(user, calibration, revisions)
    _set_standards(user, calibration, standards)
    return calibration


def add_default_rows(user: User, calibration: Calibration, tables: Iterable[BenchTable]) -> None:
    for table in tables:
        _add_rows(user, calibration, table, table.schema.rows)


def _add_rows(user: User, calibration: Calibration, table: BenchTable, rows: Sequence[TypedCells]) -> None:
    for position, typed in enumerate(rows):
        point = Point(calibration=calibration, key=new_key() if table.name else CONSTANTS_KEY, position=position)
        write(user, point, table, table.by_cell(typed))


def update_details(
    user: User,
    calibration: Calibration,
    *,
    revisions: Sequence[Revision] | None = None,
    standards: Iterable[Instrument] | None = None,
    technician: User | None = None,
    reason: str = "",
    **details: Any,
) -> Calibration:
    """Changes only what is given. Once there are readings, another decision rule needs a `reason`."""
    with changing_draft(user, calibration) as stored:
        rule = stored.decision_rule, stored.guard
        set_details(stored, details, revisions or [use.revision for use in stored.budget_uses.all()])
        if rule != (stored.decision_rule, stored.guard) and has_readings(stored) and not reason.strip():
            raise Refused(_("The decision rule is chosen before measuring. Say why it changes now."))
        if technician and technician != stored.technician and not technician.is_technician:
            raise Refused(_("%(name)s is not a technician.") % {"name": technician})
        stored.technician = technician or stored.technician
        changed, before = stored.save_as(user, reason.strip()), _chosen(stored)
        if revisions is not None:
            _set_budgets(user, stored, revisions)
        if standards is not None:
            _set_standards(user, stored, standards)
        if changed or _chosen(stored) != before:
            count_change(user, stored)
    return calibration


def _chosen(calibration: Calibration) -> list[list[int]]:
    rows = calibration.budget_uses, calibration.auxiliary_standards
    return [list(related.values_list("pk", flat=True)) for related in rows]


def has_readings(calibration: Calibration) -> bool:
    tables = SetUp.of(calibration).tables
    points = calibration.points.defer("stated", "evidence").iterator()
    return any(tables[point.table_name].is_observed(cell) for point in points for cell in cells_of(point))


def use_approved_revision(user: User, calibration: Calibration, old: Revision) -> None:
    """Move the points of a retired revision to the one that took its place, with all that was typed."""
    with changing_draft(user, calibration) as stored:
        use = stored.budget_uses.filter(revision=old).first()
        new = approved_revisions().filter(budget=old.budget_id).first()
        if use is None or new is None or stored.budget_uses.filter(revision=new).exists():
            raise Refused(_("This budget has no other approved revision to move to."))
        use.revision = new
        use.save_as(user)
        before, table = BudgetTable(old), BudgetTable(new)
        for point in stored.points.filter(revision=old):
            write(user, point, table, carried_over(cells_of(point), before, table))
        count_change(user, stored)


def use_approved_procedure(user: User, calibration: Calibration) -> None:
    """The same for a procedure. What its approved revision has no place for stays in the history."""
    with changing_draft(user, calibration) as stored:
        old = stored.procedure_revision
        new = usable_revisions().filter(procedure=old.procedure_id).exclude(pk=old.pk).first() if old else None
        if new is None:
            raise Refused(_("This procedure has no other approved revision to move to."))
        before = SetUp.of(stored).tables
        stored.procedure_revision = new
        stored.save_as(user)
        tables = SetUp.of(stored).tables
        for point in stored.points.all():
            if table := tables.get(point.table):
                write(user, point, table, carried_over(cells_of(point), before[point.table], table))
            else:
                point.delete_as(user)
        add_default_rows(user, stored, [table for name, table in tables.items() if name not in before])
        count_change(user, stored)


def may_delete(user: User, calibration: Calibration) -> bool:
    return user.is_reviewer or (user.is_technician and user.pk == calibration.created_by_id)


@transaction.atomic
def delete_draft(user: User, calibration: Calibration) -> None:
    """Its history stays, readings included."""
    require(user, Role.TECHNICIAN)
    stored = locked(calibration, DRAFT)
    if not may_delete(user, stored):
        raise Refused(_("Only the person who started a draft, or a reviewer, can delete it."))
    cancel_runs_of(stored)
    for record in (*stored.points.all(), *stored.budget_uses.all(), *stored.auxiliary_standards.all(), stored):
        record.delete_as(user)


def set_details(calibration: Calibration, details: dict[str, Any], revisions: Sequence[Revision]) -> None:
    for name, value in details.items():
        if name not in DETAILS and not (name == "amendment_reason" and calibration.amends_id):
            raise Refused(_("A calibration has no detail called “%(name)s”.") % {"name": name})
        setattr(calibration, name, value.strip() if isinstance(value, str) else value)
    calibration.method = calibration.method or "; ".join(revision.budget.title for revision in revisions)[:2000]
    require_clean(calibration, exclude={field.name for field in Calibration._meta.fields if not field.editable})


def _set_budgets(user: User, calibration: Calibration, revisions: Sequence[Revision]) -> None:
    wanted = {revision.pk: revision for revision in revisions}
    if wanted and calibration.procedure_revision_id:
        raise Refused(_("This calibration follows a procedure, which brings its own budgets."))
    if not wanted and not calibration.procedure_revision_id:
        raise Refused(_("Choose at least one approved budget."))
    for use in calibration.budget_uses.all():
        if wanted.pop(use.revision_id, None) is None:
            points = list(calibration.points.filter(revision=use.revision_id))
            if any(point.readings for point in points):
                raise Refused(_("%(name)s has readings. Remove its rows first.") % {"name": use.revision})
            for record in (*points, use):
                record.delete_as(user)
    approved = approved_revisions().in_bulk(list(wanted))
    for pk, revision in wanted.items():
        if pk not in approved:
            raise Refused(_("%(name)s is not approved, so it cannot be used.") % {"name": revision})
        BudgetUse(calibration=calibration, revision=approved[pk]).save_as(user)


def _set_standards(user: User, calibration: Calibration, standards: Iterable[Instrument]) -> None:
    wanted = {standard.pk: standard for standard in standards}
    for row in calibration.auxiliary_standards.all():
        if wanted.pop(row.standard_id, None) is None:
            row.delete_as(user)
    for standard in wanted.values():
        if not standard.is_standard:
            raise Refused(_("%(name)s is not a reference standard.") % {"name": standard})
        AuxiliaryStandard(calibration=calibration, standard=standard).save_as(user)
