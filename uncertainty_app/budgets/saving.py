"""Writing a draft, as the editor does after every few keystrokes."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.budgets.draft import LISTS, Draft
from uncertainty_app.budgets.models import Budget, InputQuantity, Revision
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.history import Record

LONGEST_EDITING_PERIOD = timedelta(minutes=30)


class Conflict(Refused):
    """The draft is no longer the one that the editor page started from."""


@dataclass(frozen=True)
class Save:
    """Which page sends a save, how many it has sent before, and the last version that it knows."""

    version: int
    editing_period: str
    step: int


def locked(revision: Revision) -> Revision:
    """The stored row. The budget's lock comes first, so that its revisions change one at a time."""
    Budget.objects.select_for_update(no_key=True).get(pk=revision.budget_id)
    return Revision.objects.select_for_update(no_key=True).get(pk=revision.pk)


def save_draft(user: User, revision: Revision, draft: Draft, save: Save) -> int:
    """Store the draft, valid or not, and return its version. Raises Conflict, and stores nothing, on a clash."""
    require(user, Role.TECHNICIAN)
    with transaction.atomic():
        stored = locked(revision)
        # A page whose own save went through but whose answer was lost is behind in version, and in no conflict.
        same_page = stored.editing_period == save.editing_period and stored.changed_by_id == user.pk
        if (same_page and save.step <= stored.editing_step) or draft == stored.as_draft():
            return stored.version
        if stored.state != Revision.State.DRAFT:
            raise Conflict(_("This revision is no longer a draft, so it cannot be changed."))
        if stored.version != save.version and not same_page:
            raise Conflict(_("%(name)s changed this draft while you had it open.") % {"name": stored.changed_by})

        now = timezone.now()
        if not (same_page and stored.editing_began and now - stored.editing_began < LONGEST_EDITING_PERIOD):
            stored.editing_began = now
        stored.version += 1
        stored.changed_at, stored.changed_by = now, user
        stored.editing_period, stored.editing_step = save.editing_period, save.step
        Revision.objects.filter(pk=stored.pk).update(**{name: getattr(stored, name) for name in Revision.BOOKKEEPING})
        stored.editors.add(user)
        write_draft(user, stored, draft)
        return stored.version


def write_draft(user: User, revision: Revision, draft: Draft, reason: str = "") -> None:
    for name, value in (draft.settings | {name: getattr(draft, name) for name in LISTS}).items():
        setattr(revision, name, value)
    if revision.save_as(user, reason):
        _fold_history(revision, revision.pk, revision.editing_began)
        if revision.budget.approved_revision is None:
            Budget.objects.filter(pk=revision.budget_id).update(title=revision.shown_title)

    stored_rows = {row.key: row for row in revision.inputs.all()}
    moved = []
    for position, typed in enumerate(draft.inputs):
        row = stored_rows.pop(typed["key"], None) or InputQuantity(revision=revision)
        has_moved, row.position = row.position != position, position
        if row.pk is None or any(getattr(row, name) != text for name, text in typed.items()):
            for name, text in typed.items():
                setattr(row, name, text)
            row.save_as(user)
            _fold_history(row, row.pk, revision.editing_began)
        elif has_moved:
            moved.append(row)
    InputQuantity.objects.bulk_update(moved, ["position"])
    for row in stored_rows.values():
        pk = row.pk
        row.delete_as(user)
        _fold_history(row, pk, revision.editing_began)


def _fold_history(record: Record, pk: int, editing_began: datetime | None) -> None:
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
