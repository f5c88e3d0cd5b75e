"""What the revision page, the review page and the admin show of a revision."""

from typing import Any

from calculations.engine import Evaluation
from calculations.models import Run
from calculations.runs import budget_hash
from uncertainty_app.accounts.models import User
from uncertainty_app.budgets import workflow
from uncertainty_app.budgets.budget_file import counted_rows
from uncertainty_app.budgets.description import described_input, setting_facts
from uncertainty_app.budgets.differences import changes_of_U, differences, differences_with_effects
from uncertainty_app.budgets.draft import Draft
from uncertainty_app.budgets.forms import DecisionForm
from uncertainty_app.budgets.models import Revision
from uncertainty_app.budgets.validation import ValidationMessage, validate, warnings_of
from uncertainty_app.common.errors import refused_as_error
from uncertainty_app.presentation.numbers import significant, with_unit

MOST_RUNS = 8


def result_of(revision: Revision, draft: Draft) -> tuple[Evaluation | None, list[ValidationMessage]]:
    """The finished run's result where there is one; until then, what the methods without sampling give."""
    if (run := revision.finished_run()) and run.evaluation:
        return run.evaluation, warnings_of(run.evaluation, draft)
    validation = validate(draft)
    return validation.evaluation, validation.messages


def revision_context(revision: Revision) -> dict[str, Any]:
    draft = revision.as_draft()
    document = revision.document()
    evaluation, messages = result_of(revision, draft)
    settings = setting_facts(draft)
    runs = _described_runs(revision, budget_hash(document))
    return {
        "revision": revision,
        "draft": draft,
        "document": document,
        "evaluation": evaluation,
        "validation_messages": messages,
        "inputs": [described_input(row, draft) for row in counted_rows(draft)],
        "settings": [fact for name, fact in settings.items() if name not in ("title", "description", "model")],
        "runs": runs,
        "is_checked": any(not each["is_stale"] and each["state"] in (*Run.ACTIVE, "finished") for each in runs),
    }


def _described_runs(revision: Revision, current_hash: str) -> list[dict[str, Any]]:
    runs = list(revision.runs.select_related("requested_by").defer("budget").order_by("-pk")[:MOST_RUNS])
    if revision.approved_run and revision.approved_run not in runs:
        runs.append(revision.approved_run)
    described = []
    for run in runs:
        # The oldest finished run of the same document is the one that a repeat must reproduce.
        same = [other for other in runs if other.budget_hash == run.budget_hash and other.pk < run.pk and other.result]
        first = same[-1] if same and run.result else None
        described.append(
            {
                "run": run,
                "state": run.state,
                "is_stale": run.budget_hash != current_hash and run.pk != revision.approved_run_id,
                **_figures(run),
                "repeats": first,
                "is_identical": first and _methods(first) == _methods(run),
            }
        )
    return described


def _results(run: Run) -> dict[str, Evaluation]:
    return run.evaluation.results if run.evaluation else {}


def _methods(run: Run) -> dict[str, Any]:
    return {symbol: result.methods for symbol, result in _results(run).items()}


def _figures(run: Run) -> dict[str, Any]:
    """Monte Carlo's own, which need not be the ones that the budget states."""
    results = _results(run)
    checks, trials = [], 0
    for symbol, result in results.items():
        check = result.methods["monte_carlo"]
        if check.applies and check.U is not None:
            checks.append((symbol, with_unit(significant(check.U, 4), result.unit)))
            trials = max(trials, check.details["trials"])
    if not checks:
        return {}
    return {"checks": checks, "has_several": len(results) > 1, "trials": f"{trials:,}".replace(",", "\u202f")}


def review_context(user: User, revision: Revision, form: DecisionForm) -> dict[str, Any]:
    context = revision_context(revision)
    context |= {"form": form, "obstacles": workflow.approval_obstacles(user, revision)}
    context["is_own"] = workflow.has_written(user, revision)
    earlier = revision.budget.revisions.filter(number__lt=revision.number, approved_at__isnull=False).first()
    if earlier:
        old, new, after = earlier.as_draft(), context["draft"], context["evaluation"]
        before, _messages = result_of(earlier, old)
        context |= {"earlier": earlier, "changes": differences(old, new)}
        if before and after:
            context |= {
                "changes": differences_with_effects(old, new, before, after),
                "changes_of_U": changes_of_U(before, after),
            }
            context["has_several"] = max(len(before.results), len(after.results)) > 1
    return context


def decide(user: User, revision: Revision, form: DecisionForm) -> bool:
    """Approve or return as the form says. The reason why not goes onto the form, so that the comment stays."""
    form.full_clean()
    if not form.is_bound:
        return False
    with refused_as_error(form):
        # Checked whatever else is wrong: the page that comes back shows the new text, and must say so.
        workflow.require_version(revision, form.cleaned_data.get("version"))
        if not form.is_valid():
            return False
        if form.cleaned_data["decision"] == "approve":
            workflow.approve(user, revision, form.cleaned_data["version"])
        else:
            workflow.return_to_author(user, revision, form.cleaned_data["comment"])
    return form.is_valid()
