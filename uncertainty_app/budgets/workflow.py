"""A budget's life: draft → in review → approved → retired. Pages, the admin and the API all come through here.

Each function leaves the revision that it was given up to date.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from calculations import engine, runs
from calculations.models import Run
from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.budgets.budget_file import NEWEST_FORMAT, Document, from_document
from uncertainty_app.budgets.draft import LISTS, Draft
from uncertainty_app.budgets.models import Budget, Revision
from uncertainty_app.budgets.saving import write_draft
from uncertainty_app.budgets.validation import validate
from uncertainty_app.common.errors import Refused, refused_on
from uncertainty_app.registry.models import Laboratory
from uncertainty_app.review import steps

# These steps are the same for a procedure.
from uncertainty_app.review.steps import discard as discard
from uncertainty_app.review.steps import has_written as has_written
from uncertainty_app.review.steps import require_version as require_version
from uncertainty_app.review.steps import retire as retire
from uncertainty_app.review.steps import return_to_author as return_to_author
from uncertainty_app.review.steps import take_back as take_back

State = Revision.State


def create_budget(user: User, document: Mapping[str, Any], quantity: str = "") -> Revision:
    """A new budget whose first draft holds this document."""
    require(user, Role.TECHNICIAN)
    try:
        engine.Budget.from_dict(document)
    except engine.BudgetError as error:
        raise Refused(error.message) from error
    return create_draft(user, from_document(document).with_settings(quantity=quantity))


def laboratory_defaults() -> dict[str, str]:
    """The settings that the laboratory prescribes for a new budget, by their names in a budget file."""
    laboratory = Laboratory.current()
    settings = {"method": laboratory.default_method, "coverage_probability": laboratory.default_probability}
    return {name: text for name, text in settings.items() if text}


def create_draft(user: User, draft: Draft, reason: str = "") -> Revision:
    """A new budget whose first revision holds this draft, complete or not."""
    require(user, Role.TECHNICIAN)
    listed = [row for name in LISTS for row in getattr(draft, name)]
    for row in (draft.settings, *draft.inputs, *listed):
        steps.require_printable("\n".join(row.values()))
    with transaction.atomic():
        budget = Budget(title=Revision(title=draft.settings["title"]).shown_title)
        budget.save_as(user)
        return _start_draft(user, budget, 1, draft, reason or _("Created"))


def new_revision(user: User, budget: Budget) -> Revision:
    """A draft copy of the approved revision, or failing that of the newest."""
    require(user, Role.TECHNICIAN)
    with transaction.atomic():
        budget = Budget.objects.select_for_update(no_key=True).get(pk=budget.pk)
        number, source, reason = steps.next_revision(budget.revisions.all())
        return _start_draft(user, budget, number, source.as_draft(), reason)


def _start_draft(user: User, budget: Budget, number: int, draft: Draft, reason: str) -> Revision:
    revision = Revision(budget=budget, number=number, author=user, changed_by=user)
    write_draft(user, revision, draft, reason)
    revision.editors.add(user)
    return revision


def start_check(user: User, revision: Revision) -> Run:
    """Start the Monte Carlo check of the revision as it stands. One that is already under way is returned instead."""
    require(user, Role.TECHNICIAN)
    revision.refresh_from_db()
    _require_result(revision)
    with steps.changing(revision, version=revision.version) as stored:
        return _run(user, stored, stored.document())


def repeat_run(user: User, revision: Revision, run: Run) -> Run:
    """Run again the very document of an earlier run, and so its seed."""
    require(user, Role.TECHNICIAN)
    with steps.changing(revision) as stored:
        return _run(user, stored, run.budget)


def cancel_run(user: User, run: Run) -> None:
    require(user, Role.TECHNICIAN)
    runs.cancel_run(run)


def _run(user: User, revision: Revision, document: Document) -> Run:
    same = revision.runs.filter(budget_hash=runs.budget_hash(document))
    if under_way := same.filter(state__in=[Run.State.QUEUED, Run.State.RUNNING]).first():
        return under_way
    with refused_on(runs.QueueFull):
        run = runs.start_run(document, user)
    revision.runs.add(run)
    return run


def submit(user: User, revision: Revision, version: int | None = None) -> None:
    """Send a draft to review, and start its Monte Carlo check unless it has one. `version` is the one the user saw."""
    require(user, Role.TECHNICIAN)
    revision.refresh_from_db()
    _require_result(revision)
    with steps.changing(revision, State.DRAFT, version=revision.version) as stored:
        require_version(stored, version)
        if stored.finished_run() is None:
            _run(user, stored, stored.document())
        stored.format = NEWEST_FORMAT
        steps.record_submission(user, stored)


def approval_obstacles(user: User, revision: Revision) -> list[str]:
    """Why this reviewer cannot approve this revision now."""
    obstacles = steps.second_person_obstacles(user, revision)
    run = revision.finished_run()
    if run is None or run.evaluation is None:
        obstacles.append(_("Approval needs a finished Monte Carlo check of this very revision."))
    elif run.budget.get("method", "auto") == "auto":
        obstacles += _unchecked(run.evaluation)
    return obstacles


def _unchecked(evaluation: engine.Evaluation) -> Iterator[str]:
    message = _("The Monte Carlo check could not be made: %(reason)s")
    if len(evaluation.results) > 1:
        message = _("The Monte Carlo check of %(symbol)s could not be made: %(reason)s")
    for symbol, result in evaluation.results.items():
        check = result.methods["monte_carlo"]
        if not check.applies:
            yield message % {"symbol": symbol, "reason": check.reason}


def approve(user: User, revision: Revision, version: int | None = None) -> None:
    """Approve the text that the reviewer saw: `version`, or else that of the revision as it was passed."""
    require(user, Role.REVIEWER)
    with steps.changing(revision, State.IN_REVIEW, version=revision.version if version is None else version) as stored:
        if obstacles := approval_obstacles(user, stored):
            raise Refused(" ".join(obstacles))
        stored.approved_run = stored.finished_run()
        stored.approved_document = stored.document()
        steps.record_approval(user, stored, stored.budget.approved_revision)
        stored.budget.title = stored.shown_title
        stored.budget.save_as(user)


def awaiting_review(user: User) -> QuerySet[Revision]:
    return steps.to_be_reviewed_by(user, Revision.objects.select_related("budget", "author"))


def _require_result(revision: Revision) -> None:
    if errors := validate(revision.as_draft()).errors:
        raise Refused(_("This budget has no result yet. %(error)s") % {"error": errors[0].sentence})
