"""Saving a draft, as an editor does after every few keystrokes."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import User
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.history import Record
from uncertainty_app.review.models import BOOKKEEPING, ReviewedRevision

LONGEST_EDITING_PERIOD = timedelta(minutes=30)


class Conflict(Refused):
    """The draft is no longer the one that the editor page started from."""


@dataclass(frozen=True)
class Save:
    """Which page sends a save, how many it has sent before, and the last version that it knows."""

    version: int
    editing_period: str
    step: int


def accept_save(user: User, stored: ReviewedRevision, save: Save) -> bool:
    """Give a locked draft its next version. False for a save that a later one overtook; Conflict on a clash."""
    # A page whose own save went through but whose answer was lost is behind in version, and in no conflict.
    same_page = stored.editing_period == save.editing_period and stored.changed_by_id == user.pk
    if same_page and save.step <= stored.editing_step:
        return False
    if stored.state != stored.State.DRAFT:
        raise Conflict(_("This revision is no longer a draft, so it cannot be changed."))
    if stored.version != save.version and not same_page:
        raise Conflict(_("%(name)s changed this draft while you had it open.") % {"name": stored.changed_by})

    now = timezone.now()
    if not (same_page and stored.editing_began and now - stored.editing_began < LONGEST_EDITING_PERIOD):
        stored.editing_began = now
    stored.version += 1
    stored.changed_at, stored.changed_by = now, user
    stored.editing_period, stored.editing_step = save.editing_period, save.step
    type(stored)._base_manager.filter(pk=stored.pk).update(**{name: getattr(stored, name) for name in BOOKKEEPING})
    stored.editors.add(user)
    return True


def fold_history(record: Record, pk: int, editing_began: datetime | None) -> None:
    """Keep one entry a record for an editing period, from its value before to its value now, not one a keystroke."""
    if editing_began is None:
        return
    entries = type(record).history.filter(id=pk, history_date__gte=editing_began)
    found = list(entries.order_by("-history_id").values_list("history_id", "history_type")[:2])
    if len(found) < 2:
        return
    (newest, newest_type), (earlier, earlier_type) = found
    # An entry with a reason records a change of state, and always stays.
    if not entries.filter(history_id=earlier, history_change_reason="").delete()[0]:
        return
    if earlier_type == "+" and newest_type == "-":
        entries.filter(history_id=newest).delete()
    elif earlier_type == "+":
        entries.filter(history_id=newest).update(history_type="+")
