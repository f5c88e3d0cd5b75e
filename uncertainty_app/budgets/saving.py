"""Writing a draft, as the editor does after every few keystrokes."""

from django.db import transaction

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.budgets.draft import LISTS, Draft
from uncertainty_app.budgets.models import Budget, InputQuantity, Revision
from uncertainty_app.review.editing import Save, accept_save, fold_history


def save_draft(user: User, revision: Revision, draft: Draft, save: Save) -> int:
    """Store the draft, valid or not, and return its version. Raises Conflict, and stores nothing, on a clash."""
    require(user, Role.TECHNICIAN)
    with transaction.atomic():
        stored = revision.locked()
        if draft != stored.as_draft() and accept_save(user, stored, save):
            write_draft(user, stored, draft)
        return stored.version


def write_draft(user: User, revision: Revision, draft: Draft, reason: str = "") -> None:
    for name, value in (draft.settings | {name: getattr(draft, name) for name in LISTS}).items():
        setattr(revision, name, value)
    if revision.save_as(user, reason):
        fold_history(revision, revision.pk, revision.editing_began)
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
            fold_history(row, row.pk, revision.editing_began)
        elif has_moved:
            moved.append(row)
    InputQuantity.objects.bulk_update(moved, ["position"])
    for row in stored_rows.values():
        pk = row.pk
        row.delete_as(user)
        fold_history(row, pk, revision.editing_began)
