"""Starting, setting up and deleting a draft."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.budgets.models import Revision
from uncertainty_app.calibrations.cells import carried_over, fill
from uncertainty_app.calibrations.columns import BudgetColumns
from uncertainty_app.calibrations.locking import count_change, locked
from uncertainty_app.calibrations.models import AuxiliaryStandard, BudgetUse, Calibration, Point
from uncertainty_app.calibrations.point_result import PointResult
from uncertainty_app.calibrations.points import new_key
from uncertainty_app.calibrations.reference_values import ReferenceValues
from uncertainty_app.calibrations.sampling import cancel_runs_of, start_runs
from uncertainty_app.common.errors import Refused
from uncertainty_app.registry.models import Instrument

DRAFT = Calibration.State.DRAFT
# What is the same from one year's calibration to the next, and what belongs to the day.
SET_UP = ("place", "method", "decision_rule", "guard_factor", "language", "budget_annex")
OF_THE_DAY = (
    "received_on",
    "calibrated_on",
    "item_condition",
    "deviations",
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
    revisions: Sequence[Revision],
    *,
    standards: Iterable[Instrument] = (),
    **details: Any,
) -> Calibration:
    """`details` are among DETAILS. `standards` are those used that give no value to a budget."""
    require(user, Role.TECHNICIAN)
    if Instrument.objects.filter(pk=instrument.pk, retired=True).exists():
        raise Refused(_("%(name)s is retired. Put it back in use to calibrate it.") % {"name": instrument})
    calibration = Calibration(instrument=instrument, technician=user, created_by=user)
    _set_details(calibration, details, revisions)
    calibration.save_as(user)
    calibration.editors.add(user)
    _set_budgets(user, calibration, revisions)
    _set_standards(user, calibration, standards)
    return calibration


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
    require(user, Role.TECHNICIAN)
    with transaction.atomic():
        stored = locked(calibration, DRAFT)
        rule = stored.decision_rule, stored.guard
        _set_details(stored, details, revisions or [use.revision for use in stored.budget_uses.all()])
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
    calibration.refresh_from_db()
    start_runs(user, calibration)
    return calibration


def _chosen(calibration: Calibration) -> list[list[int]]:
    rows = calibration.budget_uses, calibration.auxiliary_standards
    return [list(related.values_list("pk", flat=True)) for related in rows]


def has_readings(calibration: Calibration) -> bool:
    return any(calibration.points.values_list("readings", flat=True))


def use_approved_revision(user: User, calibration: Calibration, old: Revision) -> None:
    """Move the points of a retired revision to the one that took its place, with all that was typed."""
    require(user, Role.TECHNICIAN)
    with transaction.atomic():
        stored = locked(calibration, DRAFT)
        use = stored.budget_uses.filter(revision=old).first()
        new = approved_revisions().filter(budget=old.budget_id).first()
        if use is None or new is None or stored.budget_uses.filter(revision=new).exists():
            raise Refused(_("This budget has no other approved revision to move to."))
        use.revision = new
        use.save_as(user)
        before, columns = BudgetColumns(old), BudgetColumns(new)
        for point in stored.points.filter(revision=old):
            point.revision = new
            fill(point, columns, carried_over(point, before, columns))
            point.save_as(user)
        count_change(user, stored)
    calibration.refresh_from_db()
    start_runs(user, calibration)


def last_calibration(instrument: Instrument) -> Calibration | None:
    finished = instrument.calibrations.filter(state__in=[Calibration.State.ISSUED, Calibration.State.IN_REVIEW])
    return finished.order_by("-calibrated_on", "-pk").first()


@transaction.atomic
def repeat_last(user: User, instrument: Instrument) -> Calibration:
    """A draft with the last calibration's set-up and as-found points, on today's revisions, without its readings."""
    require(user, Role.TECHNICIAN)
    last = last_calibration(instrument)
    if last is None:
        raise Refused(_("%(name)s has no earlier calibration to repeat.") % {"name": instrument})
    columns_by_revision = {}
    for use in last.budget_uses.select_related("revision__budget"):
        revision = approved_revisions().filter(budget=use.revision.budget_id).first()
        if revision is None:
            raise Refused(
                _("The budget “%(title)s” no longer has an approved revision. Start a new calibration with another.")
                % {"title": use.revision.budget.title}
            )
        columns_by_revision[use.revision_id] = BudgetColumns(use.revision), BudgetColumns(revision)
    calibration = create_calibration(
        user,
        instrument,
        [columns.revision for _before, columns in columns_by_revision.values()],
        standards=[row.standard for row in last.auxiliary_standards.filter(standard__retired=False)],
        **{name: getattr(last, name) for name in SET_UP},
    )
    points = list(last.points.defer("stated", "evidence"))
    found = {point.revision_id for point in points if point.stage == Point.Stage.AS_FOUND}
    for old in points:
        if old.stage == Point.Stage.AS_FOUND or old.revision_id not in found:
            before, columns = columns_by_revision[old.revision_id]
            point = Point(calibration=calibration, revision=columns.revision, key=new_key(), position=old.position)
            old.readings = {}
            fill(point, columns, carried_over(old, before, columns))
            point.save_as(user)
    return calibration


def start_amendment(user: User, calibration: Calibration, reason: str) -> Calibration:
    """A draft copy of an issued calibration, on the revisions that it used. Issuing it supersedes the original."""
    require(user, Role.TECHNICIAN)
    if not reason.strip():
        raise Refused(_("Say why the certificate is amended."))
    with transaction.atomic():
        original = locked(calibration, Calibration.State.ISSUED)
        if begun := Calibration.objects.filter(amends=original).first():
            raise Refused(_("An amendment has already been started: %(name)s.") % {"name": begun})
        copy = Calibration(
            instrument=original.instrument, technician=original.technician, created_by=user, amends=original
        )
        _set_details(copy, {"amendment_reason": reason}, [])
        # These are not validated again: text that would be refused today may be what has to be amended.
        for name in DETAILS:
            setattr(copy, name, getattr(original, name))
        copy.save_as(user)
        # Asking for a correction is not making one, so the reviewer who starts it may still issue it.
        copy.editors.set(original.editors.all())
        for use in original.budget_uses.all():
            BudgetUse(calibration=copy, revision_id=use.revision_id).save_as(user)
        for row in original.auxiliary_standards.all():
            AuxiliaryStandard(calibration=copy, standard_id=row.standard_id).save_as(user)
        reference_values = ReferenceValues(copy)
        for point in original.points.all():
            for used in PointResult.restored(point.stated or {}).standards:
                point.standards[used.symbol] = reference_values.renamed(point.standards[used.symbol], used.standard_id)
            point.pk, point._state.adding = None, True
            point.calibration, point.stated, point.evidence = copy, None, None
            point.save_as(user)
    start_runs(user, copy)
    return copy


def may_delete(user: User, calibration: Calibration) -> bool:
    return user.is_reviewer or (user.is_technician and user.pk == calibration.created_by_id)


@transaction.atomic
def delete_draft(user: User, calibration: Calibration) -> None:
    """Its history stays, readings included."""
    require(user, Role.TECHNICIAN)
    stored = locked(calibration, DRAFT)
    if not may_delete(user, stored):
        raise Refused(_("Only the person who started a draft, or a reviewer, can delete it."))
    cancel_runs_of(stored.points.all())
    for record in (*stored.points.all(), *stored.budget_uses.all(), *stored.auxiliary_standards.all(), stored):
        record.delete_as(user)


def _set_details(calibration: Calibration, details: dict[str, Any], revisions: Sequence[Revision]) -> None:
    for name, value in details.items():
        if name not in DETAILS and not (name == "amendment_reason" and calibration.amends_id):
            raise Refused(_("A calibration has no detail called “%(name)s”.") % {"name": name})
        setattr(calibration, name, value.strip() if isinstance(value, str) else value)
    calibration.method = calibration.method or "; ".join(revision.budget.title for revision in revisions)[:2000]
    editable = {field.name for field in Calibration._meta.fields if field.editable}
    try:
        calibration.full_clean(exclude={field.name for field in Calibration._meta.fields} - editable)
    except ValidationError as error:
        name, causes = next(iter(error.message_dict.items()))
        label = getattr(Calibration._meta.get_field(name), "verbose_name", name)
        raise Refused(f"{capfirst(str(label))}: {causes[0]}") from None


def _set_budgets(user: User, calibration: Calibration, revisions: Sequence[Revision]) -> None:
    wanted = {revision.pk: revision for revision in revisions}
    if not wanted:
        raise Refused(_("Choose at least one approved budget."))
    for use in calibration.budget_uses.all():
        if wanted.pop(use.revision_id, None) is None:
            points = list(calibration.points.filter(revision=use.revision_id))
            if any(point.readings for point in points):
                raise Refused(_("%(name)s has readings. Remove its rows first.") % {"name": use.revision})
            cancel_runs_of(points)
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
