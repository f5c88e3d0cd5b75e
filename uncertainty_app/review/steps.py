"""The steps from draft to review, approval and retirement that are the same for a budget and a procedure.

Each function leaves the revision that it was given up to date.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.forms import validate_printable
from uncertainty_app.registry.models import Laboratory
from uncertainty_app.review.models import ReviewedRevision

State = ReviewedRevision.State
R = TypeVar("R", bound=ReviewedRevision)


@contextmanager
def changing(revision: R, state: State | None = None, *, version: int | None = None) -> Iterator[R]:
    with transaction.atomic():
        stored = revision.locked()
        if state and stored.state != state:
            states = {"now": stored.get_state_display(), "needed": state.label}
            raise Refused(_("This revision's state is “%(now)s”, and this step needs “%(needed)s”.") % states)
        require_version(stored, version)
        stored.editing_began = None  # later edits get history entries of their own
        yield stored
    revision.refresh_from_db()


def require_version(stored: ReviewedRevision, version: int | None) -> None:
    if version is not None and stored.version != version:
        raise Refused(
            _("%(name)s changed this revision after you opened it. Look at it again.") % {"name": stored.changed_by}
        )


def require_printable(text: str) -> str:
    try:
        validate_printable(text)
    except ValidationError as error:
        raise Refused(error.messages[0]) from error
    return text


def next_revision(revisions: QuerySet[R]) -> tuple[int, R, str]:
    """Its number, the revision that it copies, and the history's reason. The caller holds their owner's lock."""
    if unfinished := revisions.filter(state__in=[State.DRAFT, State.IN_REVIEW]).first():
        raise Refused(_("Revision %(number)d is still open. Finish or discard it first.") % vars(unfinished))
    newest = revisions.latest("number")
    source = revisions.filter(state=State.APPROVED).first() or newest
    return newest.number + 1, source, _("Copied from revision %(number)d") % vars(source)


def has_written(user: User, revision: ReviewedRevision) -> bool:
    return revision.editors.filter(pk=user.pk).exists()


def second_person_obstacles(user: User, revision: ReviewedRevision) -> list[str]:
    if has_written(user, revision) and Laboratory.current().requires_second_person:
        return [_("You wrote or edited this revision, so another reviewer must approve it.")]
    return []


def record_submission(user: User, stored: ReviewedRevision) -> None:
    stored.state, stored.submitted_at = State.IN_REVIEW, timezone.now()
    stored.save_as(user, _("Submitted for review"))


def record_approval(user: User, stored: ReviewedRevision, earlier: ReviewedRevision | None) -> None:
    """`earlier` is the approved revision that this one replaces."""
    if earlier:
        earlier.state = State.RETIRED
        earlier.save_as(user, _("Replaced by revision %(number)d") % vars(stored))
    stored.state, stored.reviewer, stored.approved_at = State.APPROVED, user, timezone.now()
    stored.self_approved, stored.comment = has_written(user, stored), ""
    alone = _("Approved by someone who wrote it: the laboratory does not require a second person")
    stored.save_as(user, alone if stored.self_approved else _("Approved"))


def take_back(user: User, revision: ReviewedRevision) -> None:
    """Make a revision in review a draft again, for someone who wrote it."""
    require(user, Role.TECHNICIAN)
    with changing(revision, State.IN_REVIEW) as stored:
        if not has_written(user, stored):
            raise Refused(_("Only someone who wrote this revision can take it back. A reviewer can return it."))
        stored.state = State.DRAFT
        stored.save_as(user, _("Taken back from review"))


def return_to_author(user: User, revision: ReviewedRevision, comment: str) -> None:
    require(user, Role.REVIEWER)
    if not require_printable(comment).strip():
        raise Refused(_("Say what the author should change."))
    with changing(revision, State.IN_REVIEW) as stored:
        stored.state, stored.reviewer, stored.comment = State.DRAFT, user, comment.strip()
        stored.save_as(user, _("Returned: %(comment)s") % {"comment": stored.comment})


def retire(user: User, revision: ReviewedRevision) -> None:
    """Take an approved revision out of use. What was issued with it stays as it is."""
    require(user, Role.REVIEWER)
    with changing(revision, State.APPROVED) as stored:
        stored.state = State.RETIRED
        stored.save_as(user, _("Retired"))


def discard(user: User, revision: ReviewedRevision) -> None:
    """Give up a draft. It stays on record."""
    require(user, Role.TECHNICIAN)
    with changing(revision, State.DRAFT) as stored:
        stored.state = State.DISCARDED
        stored.save_as(user, _("Discarded"))


def to_be_reviewed_by(user: User, revisions: QuerySet[R]) -> QuerySet[R]:
    """Those that this user may approve, oldest first."""
    if not user.is_reviewer:
        return revisions.none()
    waiting = revisions.filter(state=State.IN_REVIEW)
    if Laboratory.current().requires_second_person:
        waiting = waiting.exclude(editors=user)
    return waiting.order_by("submitted_at", "pk")
