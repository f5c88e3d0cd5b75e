"""Drafts that start from an earlier calibration: its repetition, and its amendment."""

from collections.abc import Collection
from typing import NoReturn

from django.db import transaction
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.attachments.workflow import carry_over
from uncertainty_app.calibrations.cells import carried_over, cells_of, write
from uncertainty_app.calibrations.drafts import (
    DETAILS,
    SET_UP,
    add_default_rows,
    approved_revisions,
    new_draft,
    set_details,
)
from uncertainty_app.calibrations.locking import locked
from uncertainty_app.calibrations.models import (
    CONSTANTS_KEY,
    AuxiliaryStandard,
    BudgetUse,
    Calibration,
    Point,
    budget_table_name,
    new_key,
)
from uncertainty_app.calibrations.point_result import restored_standard
from uncertainty_app.calibrations.reference_values import ReferenceValues
from uncertainty_app.calibrations.sampling import start_runs
from uncertainty_app.calibrations.tables import BenchTable, SetUp
from uncertainty_app.common.errors import Refused
from uncertainty_app.procedures.workflow import usable_revisions
from uncertainty_app.registry.models import Instrument


def last_calibration(instrument: Instrument) -> Calibration | None:
    finished = instrument.calibrations.filter(state__in=[Calibration.State.ISSUED, Calibration.State.IN_REVIEW])
    return finished.order_by("-calibrated_on", "-pk").first()


def parameters_in(calibration: Calibration) -> dict[str, list[str]]:
    """What was typed for each parameter of its ticked budgets. Only a person knows whether those were observed."""
    typed: dict[str, list[str]] = {}
    for parameters in calibration.points.values_list("parameters", flat=True):
        for name, text in parameters.items():
            typed.setdefault(name, []).append(text)
    return {name: list(dict.fromkeys(texts)) for name, texts in typed.items()}


@transaction.atomic
def repeat_last(user: User, instrument: Instrument, parameters: Collection[str] = ()) -> Calibration:
    """A draft with the last calibration's set-up and as-found rows, on today's revisions, with no observation.

    Of a ticked budget's parameters, only those that are named are copied.
    """
    require(user, Role.TECHNICIAN)
    last = last_calibration(instrument)
    if last is None:
        raise Refused(_("%(name)s has no earlier calibration to repeat.") % {"name": instrument})
    before = SetUp.of(last).tables
    procedure, revisions = None, {}
    if used := last.procedure_revision:
        procedure = usable_revisions().filter(procedure=used.procedure_id).first() or _no_successor(used.title)
    for name, table in before.items():
        if table.revision:
            successor = approved_revisions().filter(budget=table.revision.budget_id).first()
            revisions[name] = successor or _no_successor(table.revision.budget.title)
    standards = [row.standard for row in last.auxiliary_standards.filter(standard__retired=False)]
    calibration = new_draft(
        user, instrument, procedure, list(revisions.values()), standards, {name: getattr(last, name) for name in SET_UP}
    )
    now = SetUp.of(calibration).tables
    tables = now | {name: now[budget_table_name(revision.pk)] for name, revision in revisions.items()}
    points = [point for point in last.points.defer("stated", "evidence") if point.table_name in tables]
    found = {point.table_name for point in points if point.stage == Point.Stage.AS_FOUND}
    for old in points:
        if old.stage == Point.Stage.AS_FOUND or old.table_name not in found:
            old_table, table = before[old.table_name], tables[old.table_name]
            cells = {name: text for name, text in cells_of(old).items() if _is_set_up(old_table, name, parameters)}
            point = Point(calibration=calibration, key=CONSTANTS_KEY if old.is_constants else new_key())
            point.position = old.position
            write(user, point, table, carried_over(cells, old_table, table))
    add_default_rows(user, calibration, [table for name, table in now.items() if procedure and name not in before])
    return calibration


def _is_set_up(table: BenchTable, cell: str, parameters: Collection[str]) -> bool:
    if table.revision and cell.startswith("parameters."):
        return cell.removeprefix("parameters.") in parameters
    return not table.is_observed(cell)


def _no_successor(title: str) -> NoReturn:
    message = _("“%(title)s” no longer has an approved revision. Start a new calibration with another.")
    raise Refused(message % {"title": title})


def start_amendment(user: User, calibration: Calibration, reason: str) -> Calibration:
    """A draft copy of an issued calibration, on the revisions that it used. Issuing it replaces the original."""
    require(user, Role.TECHNICIAN)
    if not reason.strip():
        raise Refused(_("Say why the certificate is amended."))
    with transaction.atomic():
        original = locked(calibration, Calibration.State.ISSUED)
        if begun := Calibration.objects.filter(amends=original).first():
            raise Refused(_("An amendment has already been started: %(name)s.") % {"name": begun})
        copy = Calibration(
            instrument=original.instrument,
            technician=original.technician,
            procedure_revision=original.procedure_revision,
            created_by=user,
            amends=original,
        )
        set_details(copy, {"amendment_reason": reason}, [])
        # These are not validated again: text that would be refused today may be what has to be amended.
        for name in DETAILS:
            setattr(copy, name, getattr(original, name))
        copy.save_as(user)
        # Asking for a correction is not making one, so the reviewer who starts it may still issue it.
        copy.editors.set(original.editors.all())
        copy.runs.set(original.runs.values_list("pk", flat=True))
        for use in original.budget_uses.all():
            BudgetUse(calibration=copy, revision_id=use.revision_id).save_as(user)
        for row in original.auxiliary_standards.all():
            AuxiliaryStandard(calibration=copy, standard_id=row.standard_id).save_as(user)
        carry_over(user, original, copy)
        tables, reference_values = SetUp.of(copy).tables, ReferenceValues(copy)
        for old in original.points.defer("evidence"):
            point = Point(calibration=copy, key=old.key, stage=old.stage, position=old.position)
            write(user, point, tables[old.table_name], _with_names_of_today(old, reference_values))
    start_runs(user, copy)
    return copy


def _with_names_of_today(submitted: Point, reference_values: ReferenceValues) -> dict[str, str]:
    cells, used = cells_of(submitted), list(map(restored_standard, submitted.stated["standards"]))
    for symbol in {one.symbol for one in used}:
        name = f"standards.{symbol}" if submitted.revision_id else symbol
        if name in cells:
            standard_ids = [one.standard_id for one in used if one.symbol == symbol]
            cells[name] = reference_values.renamed(cells[name], standard_ids)
    return cells
