"""Draft, in review, issued, then superseded or withdrawn. Other apps change a calibration through this module only."""

# mypy: implicit-reexport

from collections.abc import Sequence

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.calibrations.checks import changes_since_submission, obstacles
from uncertainty_app.calibrations.drafts import (  # noqa: F401
    create_calibration,
    delete_draft,
    update_details,
    use_approved_procedure,
    use_approved_revision,
)
from uncertainty_app.calibrations.locking import locked
from uncertainty_app.calibrations.models import Acknowledgement, Calibration
from uncertainty_app.calibrations.outcome import update_instrument
from uncertainty_app.calibrations.particulars import current_particulars
from uncertainty_app.calibrations.point_result import restored_standard, stored_standard
from uncertainty_app.calibrations.points import save_points, save_tables  # noqa: F401
from uncertainty_app.calibrations.repeating import repeat_last, start_amendment  # noqa: F401
from uncertainty_app.calibrations.sampling import start_runs  # noqa: F401
from uncertainty_app.calibrations.submission import frozen_rows
from uncertainty_app.calibrations.traceability import record_uses
from uncertainty_app.calibrations.warnings import CalibrationWarning, warnings_of  # noqa: F401
from uncertainty_app.calibrations.worksheet import Worksheet
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.forms import required_text
from uncertainty_app.registry.models import Laboratory

State = Calibration.State
NEEDS_A_SECOND_PERSON = gettext_lazy(
    "You did, changed or submitted this calibration, so a second person must issue it."
)


def submit(user: User, calibration: Calibration, version: int | None = None) -> Calibration:
    """Freezes the results, the item and the customer: from here on the certificate can state only these."""
    require(user, Role.TECHNICIAN)
    with transaction.atomic():
        draft = locked(calibration, State.DRAFT, version)
    sheet = Worksheet(draft)
    if found := obstacles(draft, sheet):
        raise Refused(" ".join([_("This calibration cannot be submitted yet."), *found[:5]]))
    further = {standard.standard_id: standard for standard in sheet.further_standards()[0]}
    frozen = frozen_rows(sheet)
    used = [restored_standard(one) for row in frozen.values() for one in row["stated"]["standards"]]
    with transaction.atomic():
        stored = locked(draft, State.DRAFT, draft.version)
        for position, key in enumerate(sheet.rows):
            if key in frozen:
                stored.points.filter(key=key).update(position=position, **frozen[key])
            else:
                stored.points.get(key=key).delete_as(user)
        for pk, standard in further.items():
            stored.auxiliary_standards.filter(standard=pk).update(stated=stored_standard(standard))
        record_uses(stored, [*further.values(), *used])
        stored.outcome = sheet.figures.outcome or ""
        stored.particulars = current_particulars(stored)
        stored.submitted_by, stored.submitted_at, stored.review_comment = user, timezone.now(), ""
        _move(user, stored, State.IN_REVIEW, _("Submitted for review"))
    calibration.refresh_from_db()
    return calibration


@transaction.atomic
def return_to_technician(user: User, calibration: Calibration, comment: str) -> Calibration:
    """A reviewer returns it with a comment. Those who did the work may take it back themselves."""
    require(user, Role.TECHNICIAN)
    stored = locked(calibration, State.IN_REVIEW)
    if not is_own_work(user, stored):
        require(user, Role.REVIEWER)
    comment = required_text(comment, _("Say what should change."))
    stored.points.update(stated=None, evidence=None)
    stored.auxiliary_standards.update(stated=None)
    stored.certificate_uses.all().delete()
    stored.reviewer, stored.review_comment, stored.outcome = user, comment, ""
    stored.submitted_by = stored.submitted_at = stored.particulars = None
    _move(user, stored, State.DRAFT, comment)
    calibration.refresh_from_db()
    return calibration


def is_own_work(user: User, calibration: Calibration) -> bool:
    named = calibration.technician_id, calibration.submitted_by_id
    return user.pk in named or calibration.editors.filter(pk=user.pk).exists()


def may_issue(user: User, calibration: Calibration) -> bool:
    return user.is_reviewer and not (is_own_work(user, calibration) and Laboratory.current().requires_second_person)


def would_lose_the_review(user: User, draft: Calibration) -> bool:
    """Whether changing it would bar this reviewer from issuing it."""
    return may_issue(user, draft) and Laboratory.current().requires_second_person


@transaction.atomic
def mark_issued(
    user: User, calibration: Calibration, version: int | None = None, acknowledged: Sequence[CalibrationWarning] = ()
) -> Calibration:
    """For the transaction that stores the certificate. Ask for obstacles first, which leaves little to evaluate."""
    require(user, Role.REVIEWER)
    stored = locked(calibration, State.IN_REVIEW, version)
    if not may_issue(user, stored):
        raise Refused(str(NEEDS_A_SECOND_PERSON))
    original = locked(stored.amends, State.ISSUED) if stored.amends else None
    if found := changes_since_submission(Worksheet(stored)):
        raise Refused(" ".join(found[:5]))
    now = timezone.now()
    for warning in acknowledged:
        Acknowledgement(calibration=stored, reviewer=user, acknowledged_at=now, **vars(warning)).save_as(user)
    stored.reviewer, stored.self_reviewed = user, is_own_work(user, stored)
    _move(user, stored, State.ISSUED, _("Issued without a second person") if stored.self_reviewed else _("Issued"))
    if original:
        _move(user, original, State.SUPERSEDED, stored.amendment_reason)
    update_instrument(user, stored)
    calibration.refresh_from_db()
    return calibration


@transaction.atomic
def mark_withdrawn(user: User, calibration: Calibration, reason: str = "") -> Calibration:
    require(user, Role.REVIEWER)
    stored = locked(calibration, State.ISSUED)
    _move(user, stored, State.WITHDRAWN, reason or _("Withdrawn"))
    update_instrument(user, stored)
    calibration.refresh_from_db()
    return calibration


@transaction.atomic
def mark_ended_again(calibration: Calibration, state: Calibration.State, reason: str) -> None:
    """For a restore, which has no user: it was superseded or withdrawn after the backup was made."""
    _move(None, calibration, state, reason)
    update_instrument(None, calibration)


def awaiting_review(user: User) -> QuerySet[Calibration]:
    """Those that this user could issue, the longest waiting first."""
    waiting = Calibration.objects.filter(state=State.IN_REVIEW).order_by("submitted_at")
    if not user.is_reviewer:
        return waiting.none()
    if Laboratory.current().requires_second_person:
        waiting = waiting.exclude(technician=user).exclude(submitted_by=user).exclude(editors=user)
    return waiting.select_related("instrument__customer", "technician")


def drafts_of(user: User) -> QuerySet[Calibration]:
    drafts = Calibration.objects.filter(Q(technician=user) | Q(created_by=user), state=State.DRAFT)
    return drafts.select_related("instrument__customer").order_by("-pk")


def _move(user: User | None, stored: Calibration, state: Calibration.State, reason: str) -> None:
    stored.state = state
    stored.version += 1
    stored.save_as(user, reason)
