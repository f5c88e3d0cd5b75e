"""Writing a draft's content, as the editor does after every few keystrokes."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.budgets.draft import LISTS, Content
from uncertainty_app.budgets.models import Budget, InputQuantity, Revision
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.history import Record

LONGEST_SITTING = timedelta(minutes=30)


class Conflict(Refused):
    """The draft is no longer the one that the editor page started from."""


@dataclass(frozen=True)
class Save:
    """Which page sends a save, how many it has sent before, and the last version that it knows."""

    version: int
    sitting: str
    step: int


def locked(revision: Revision) -> Revision:
    """The stored row. The budget's lock comes first, so that its revisions change one at a time."""
    Budget.objects.select_for_update(no_key=True).get(pk=revision.budget_id)
    return Revision.objects.select_for_update(no_key=True).get(pk=revision.pk)


def save_draft(user: User, revision: Revision, content: Content, save: Save) -> int:
    """Store the content, valid or not, and return its version. Raises Conflict, and stores nothing, on a clash."""
    require(user, Role.TECHNICIAN)
    with transaction.atomic():
        draft = locked(revision)
        # A page whose own save went through but whose answer was lost is behind in version, and in no conflict.
        same_page = draft.sitting == save.sitting and draft.changed_by_id == user.pk
        if (same_page and save.step <= draft.sitting_step) or content == draft.content():
            return draft.version
        if draft.state != Revision.State.DRAFT:
            raise Conflict(_("This revision is no longer a draft, so it cannot be changed."))
        if draft.version != save.version and not same_page:
            raise Conflict(_("%(name)s changed this draft while you had it open.") % {"name": draft.changed_by})

        now = timezone.now()
        if not (same_page and draft.sitting_began and now - draft.sitting_began < LONGEST_SITTING):
            draft.sitting_began = now
        draft.version += 1
        draft.changed_at, draft.changed_by, draft.sitting, draft.sitting_step = now, user, save.sitting, save.step
        bookkeeping = ("version", "changed_at", "changed_by", "sitting", "sitting_step", "sitting_began")
        Revision.objects.filter(pk=draft.pk).update(**{name: getattr(draft, name) for name in bookkeeping})
        draft.editors.add(user)
        write_content(user, draft, content)
        return draft.version


def write_content(user: User, draft: Revision, content: Content, reason: str = "") -> None:
    for name, value in (content.settings | {name: getattr(content, name) for name in LISTS}).items():
        setattr(draft, name, value)
    if draft.save_as(user, reason):
        _fold_history(draft, draft.pk, draft.sitting_began)
        if draft.budget.approved_revision is None:
            Budget.objects.filter(pk=draft.budget_id).update(title=draft.shown_title)

    stored = {row.key: row for row in draft.inputs.all()}
    moved = []
    for position, typed in enumerate(content.inputs):
        row = stored.pop(typed["key"], None) or InputQuantity(revision=draft)
        has_moved, row.position = row.position != position, position
        if row.pk is None or any(getattr(row, name) != text for name, text in typed.items()):
            for name, text in typed.items():
                setattr(row, name, text)
            row.save_as(user)
            _fold_history(row, row.pk, draft.sitting_began)
        elif has_moved:
            moved.append(row)
    InputQuantity.objects.bulk_update(moved, ["position"])
    for row in stored.values():
        pk = row.pk
        row.delete_as(user)
        _fold_history(row, pk, draft.sitting_began)


def _fold_history(record: Record, pk: int, sitting_began: datetime | None) -> None:
    """Keep one entry a record for a sitting, from its value before to its value now, not one for each keystroke."""
    if sitting_began is None:
        return
    entries = type(record).history.filter(id=pk, history_date__gte=sitting_began)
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
