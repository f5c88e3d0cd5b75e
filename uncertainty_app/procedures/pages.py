"""What a revision's page shows of its budgets, and of what changed since the last approval."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from calculations.models import Run
from uncertainty_app.budgets.differences import differences
from uncertainty_app.budgets.models import Revision as BudgetRevision
from uncertainty_app.budgets.pages import result_of
from uncertainty_app.common.changes import FieldChange
from uncertainty_app.procedures.differences import procedure_changes
from uncertainty_app.procedures.models import ProcedureRevision, State


@dataclass(frozen=True)
class UsedBudget:
    name: str
    revision: BudgetRevision
    run: Run | None  # its Monte Carlo check
    others: list[BudgetRevision]  # the budget's other revisions that could be used: the approved and the open one

    @property
    def replacement(self) -> BudgetRevision | None:
        return next((other for other in self.others if other.state == State.APPROVED), None)

    @property
    def can_be_revised(self) -> bool:
        return not any(one.is_open for one in (self.revision, *self.others))

    @property
    def warnings(self) -> list[str]:
        """What the budget's own review page would tell the reviewer."""
        return [message.sentence for message in result_of(self.revision, self.revision.as_draft())[1]]

    @property
    def is_out_of_use(self) -> bool:
        return self.revision.state in (State.RETIRED, State.DISCARDED)


def budgets_context(revision: ProcedureRevision) -> dict[str, Any]:
    used = []
    for name, budget in revision.budget_revisions().items():
        others = budget.budget.revisions.filter(state__in=[State.DRAFT, State.IN_REVIEW, State.APPROVED])
        run = budget.finished_run() or budget.current_run()
        used.append(UsedBudget(name, budget, run, list(others.exclude(pk=budget.pk))))
    return {"budgets": used, "is_checking": any(budget.run and budget.run.is_active for budget in used)}


def changes_context(revision: ProcedureRevision) -> dict[str, Any]:
    earlier = revision.procedure.revisions.filter(number__lt=revision.number, approved_at__isnull=False).first()
    if earlier is None:
        return {}
    changes = procedure_changes(earlier.content, revision.content)
    before, after = earlier.budget_revisions(), revision.budget_revisions()
    for name in after | before:
        changes += _budget_changes(name, before.get(name), after.get(name))
    if earlier.example != revision.example:
        changes.append(FieldChange(_("The example"), "", _("changed")))
    return {"earlier": earlier, "changes": changes}


def _budget_changes(name: str, old: BudgetRevision | None, new: BudgetRevision | None) -> list[FieldChange]:
    if old == new:
        return []
    place = _("Budget %(name)s") % {"name": name}
    changes = [FieldChange(place, str(old or ""), str(new or ""))]
    if old and new:
        found = differences(old.as_draft(), new.as_draft())
        changes += [FieldChange(f"{place}: {one.label}", one.old, one.new) for one in found.settings]
        for changed in found.inputs:
            changes += [
                FieldChange(f"{place}, {changed.symbol}: {one.label}", one.old, one.new) for one in changed.fields
            ]
    return changes
