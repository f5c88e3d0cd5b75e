"""Start, set up, submit, review and issue many calibrations. Each item has its own short transactions."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.batches.candidates import Candidate, already_open, open_calibration
from uncertainty_app.batches.models import BatchIssue, BatchIssueItem, SeenMark
from uncertainty_app.batches.progress import issues_of, running
from uncertainty_app.batches.report import Report
from uncertainty_app.batches.shared_cells import SharedTexts, edits_for
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.calibrations.locking import locked
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.points import Edits, apply_edits
from uncertainty_app.certificates import workflow as certificates
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.errors import Refused
from uncertainty_app.jobs import workflow as jobs
from uncertainty_app.jobs.models import Job
from uncertainty_app.registry.models import Instrument
from uncertainty_app.registry.workflow import lock_registry

_DOUBLE_CLICK = timedelta(seconds=30)  # long enough for the first click to start its whole batch


def start(
    user: User,
    candidates: Sequence[Candidate],
    details: Mapping[str, Any],
    standards: Sequence[Instrument] = (),
    shared: SharedTexts | None = None,
) -> Report:
    """A draft for each. What an item's job has recorded goes before `details`."""
    require(user, Role.TECHNICIAN)
    report = Report()
    for candidate in candidates:
        with report.item(candidate.instrument):
            draft = _start(user, candidate, {**details, **candidate.details}, standards)
            report.done.append(draft)
            _write_cells(user, draft, shared, report)
    return report


@transaction.atomic
def _start(user: User, candidate: Candidate, details: dict[str, Any], standards: Sequence[Instrument]) -> Calibration:
    lock_registry()  # so that the second of two clicks sees the draft of the first
    instrument = Instrument.objects.filter(pk=candidate.instrument.pk).first()
    if instrument is None:
        raise Refused(_("This instrument has been deleted."))
    if begun := open_calibration(instrument):
        if begun.is_draft and begun.created_by_id == user.pk and timezone.now() - begun.created_at < _DOUBLE_CLICK:
            return begun
        raise Refused(already_open(begun))
    if candidate.obstacle:
        raise Refused(candidate.obstacle)
    if candidate.start:
        procedure = candidate.start.revision
        draft = calibrations.create_calibration(user, instrument, procedure=procedure, standards=standards, **details)
    elif candidate.last:
        draft = calibrations.repeat_last(user, instrument)
        calibrations.update_details(user, draft, standards=_with_its_own(draft, standards), **details)
    else:
        raise Refused(_("It has no model with an approved procedure, and no earlier calibration. Choose a procedure."))
    if candidate.item:
        jobs.link_calibration(user, candidate.item, draft)
    return draft


def set_details(
    user: User,
    drafts: Sequence[Calibration],
    details: Mapping[str, Any],
    standards: Sequence[Instrument] = (),
    shared: SharedTexts | None = None,
    reason: str = "",
) -> Report:
    """Changes only what is given. `standards` are added to those that a draft has."""
    require(user, Role.TECHNICIAN)
    report = Report()
    for draft in drafts:
        with report.item(draft.instrument):
            calibrations.update_details(
                user, draft, standards=_with_its_own(draft, standards), reason=reason, **details
            )
            _write_cells(user, draft, shared, report)
            report.done.append(draft)
    return report


def _with_its_own(draft: Calibration, standards: Sequence[Instrument]) -> list[Instrument] | None:
    if not standards:
        return None
    return [*(row.standard for row in draft.auxiliary_standards.select_related("standard")), *standards]


def _write_cells(user: User, draft: Calibration, shared: SharedTexts | None, report: Report) -> None:
    if shared is None or not shared.texts:
        return
    rows, kept = edits_for(draft, shared)
    # As `partial`, a row that someone has just removed does not come back.
    clashes = apply_edits(user, draft, Edits.model_construct(rows=rows, partial=[row.key for row in rows]))
    for who in dict.fromkeys(clash.who for clash in clashes):
        kept.append(_("A cell keeps what %(who)s has just typed into it.") % {"who": who})
    report.warnings += [(draft.instrument, message) for message in kept]
    calibrations.start_runs(user, draft)


def submit(user: User, versions: Mapping[Calibration, int]) -> Report:
    """Each draft in the version that the user saw."""
    require(user, Role.TECHNICIAN)
    report = Report()
    for draft, version in versions.items():
        with report.item(draft.instrument):
            try:
                calibrations.submit(user, draft, version)
            except Refused:
                by_the_first_click = {"state": Calibration.State.IN_REVIEW, "submitted_by": user}
                if not Calibration.objects.filter(pk=draft.pk, **by_the_first_click).exists():
                    raise
            report.done.append(draft)
    return report


def mark_seen(
    user: User, calibration: Calibration, version: int, fingerprint: str, acknowledged: Collection[str] = ()
) -> None:
    """Refuses whatever issuing it now would refuse."""
    require(user, Role.REVIEWER)
    reviewed = certificates.check_issue(user, calibration, version, fingerprint, acknowledged)
    keys = [warning.key for warning in reviewed.warnings]
    with transaction.atomic():
        locked(calibration, Calibration.State.IN_REVIEW, version)
        as_seen = {"version": version, "fingerprint": fingerprint, "acknowledged": keys}
        SeenMark.objects.update_or_create(reviewer=user, calibration=calibration, defaults=as_seen)


def unmark(user: User, calibration: Calibration) -> None:
    require(user, Role.REVIEWER)
    SeenMark.objects.filter(reviewer=user, calibration=calibration).delete()


@transaction.atomic
def return_to_technician(user: User, calibration: Calibration, comment: str) -> None:
    unmark(user, calibration)
    calibrations.return_to_technician(user, calibration, comment)


@transaction.atomic
def begin_issue(user: User, ordered: Sequence[Calibration], job: Job | None = None) -> tuple[BatchIssue, bool]:
    """Of those that the user has seen, in this order. A second click gets the issue of the first, and False."""
    require(user, Role.REVIEWER)
    User.objects.select_for_update().get(pk=user.pk)
    earlier = issues_of(ordered).filter(reviewer=user)
    if under_way := earlier.filter(pk__in=running()).first():
        return under_way, False
    found = SeenMark.objects.filter(reviewer=user, calibration__in=ordered, calibration__certificate=None)
    marks = {mark.calibration_id: mark for mark in found}
    if not marks:
        if ended := earlier.first():
            return ended, False
        raise Refused(_("You have not marked any of these calibrations as seen. Review them first."))
    earlier.update(heartbeat_at=None)  # one that is only presumed dead then stops
    batch_issue = BatchIssue.objects.create(reviewer=user, job=job)
    for calibration in ordered:
        if mark := marks.get(calibration.pk):
            as_seen = {"version": mark.version, "fingerprint": mark.fingerprint, "acknowledged": mark.acknowledged}
            batch_issue.items.create(calibration=calibration, **as_seen)
    return batch_issue, True


def issue_item(
    item: BatchIssueItem,
    typeset: certificates.Typesetter | None = None,
    prepared: certificates.Prepared | None = None,
) -> Certificate | None:
    """A refusal is kept with the item. If the reviewer must look at it again, it no longer counts as seen."""
    # Read afresh, as the account may have lost its role since the batch began.
    user = User.objects.get(pk=item.batch_issue.reviewer_id)
    marks = SeenMark.objects.filter(calibration=item.calibration_id)
    mark = marks.filter(reviewer=user, version=item.version, fingerprint=item.fingerprint)
    calibration = Calibration(pk=item.calibration_id)
    try:
        if not user.is_reviewer:
            raise Refused(_("%(name)s may no longer issue certificates.") % {"name": user})
        if not mark.exists() and not Certificate.objects.filter(calibration=item.calibration_id).exists():
            raise Refused(_("It is no longer marked as seen."))
        certificate = certificates.issue(
            user,
            calibration,
            item.version,
            item.fingerprint,
            acknowledged=item.acknowledged,
            typeset=typeset,
            prepared=prepared,
        )
    except Refused as refused:
        refuse_item(item, str(refused))
        if not _is_as_seen(item):
            mark.delete()
        return None
    marks.delete()
    return certificate


def refuse_item(item: BatchIssueItem, reason: str) -> None:
    BatchIssueItem.objects.filter(pk=item.pk).update(refusal=reason)


def _is_as_seen(item: BatchIssueItem) -> bool:
    """If so, the cause lay elsewhere, such as in a missing seal, and the review need not be repeated."""
    calibration = Calibration.objects.filter(pk=item.calibration_id, version=item.version).first()
    if calibration is None or calibrations.obstacles(calibration):
        return False
    with suppress(Refused):
        certificates.check_as_seen(calibration, item.fingerprint, item.acknowledged)
        return True
    return False
