"""Changing a draft: its text, its example and its budgets."""

from collections.abc import Mapping
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.budgets.models import Revision as BudgetRevision
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.forms import CONTROL_CHARACTERS
from uncertainty_app.procedures.models import BudgetLink, Document, Procedure, ProcedureRevision, State
from uncertainty_app.review.editing import fold_history
from uncertainty_app.review.steps import changing, require_printable

LONGEST_BUDGET_NAME = 100
_OF_THE_BUDGETS = ("budgets", "quantities")  # a draft takes these from its budgets' own revisions


def write_draft(
    user: User, revision: ProcedureRevision, content: Document, example: Document, reason: str = ""
) -> None:
    revision.content = _without(content, *_OF_THE_BUDGETS)
    revision.example = _without(example, "procedure")
    revision.title = CONTROL_CHARACTERS.sub("", _title(content))
    if revision.save_as(user, reason):
        fold_history(revision, revision.pk, revision.editing_began)
        if revision.procedure.approved_revision is None:
            Procedure.objects.filter(pk=revision.procedure_id).update(title=revision.shown_title)


def use_budget(user: User, revision: ProcedureRevision, name: str, budget: BudgetRevision | None) -> None:
    """Give a draft this budget under this name, in place of any other. None takes the budget of that name away.

    The draft's version rises, so an editor page must take it from `revision` afterwards.
    """
    require(user, Role.TECHNICIAN)
    name = require_printable(name).strip()
    if not 0 < len(name) <= LONGEST_BUDGET_NAME:
        raise Refused(_("Give the budget a name of at most %(most)d characters.") % {"most": LONGEST_BUDGET_NAME})
    with changing(revision, State.DRAFT) as stored:
        link = stored.budget_links.filter(name=name).first() or BudgetLink(revision=stored, name=name)
        if link.budget_revision_id == (budget.pk if budget else None):
            return
        if budget is None:
            link.delete_as(user)
        else:
            link.budget_revision = budget
            link.save_as(user)
        stored.editors.add(user)
        ProcedureRevision.objects.filter(pk=stored.pk).update(
            version=stored.version + 1, changed_at=timezone.now(), changed_by=user
        )


def _title(content: Document) -> str:
    title = content.get("title")
    if isinstance(title, dict):
        title = title.get("en") or title.get("pl")
    return title if isinstance(title, str) else ""


def _without(document: Mapping[str, Any], *names: str) -> Document:
    return {key: value for key, value in document.items() if key not in names}
