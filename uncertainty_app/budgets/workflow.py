"""A budget's life: draft → in review → approved → retired. Pages, the admin and the API all come through here.

Each function leaves the revision that it was given up to date.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations import engine, runs
from calculations.models import Run
from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.budgets.budget_file import NEWEST_FORMAT, Document, from_document
from uncertainty_app.budgets.draft import LISTS, Draft
from uncertainty_app.budgets.models import Budget, Revision
from uncertainty_app.budgets.saving import locked, write_draft
from uncertainty_app.budgets.validation import validate
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.forms import validate_printable
from uncertainty_app.registry.models import Laboratory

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
        _printable("\n".join(row.values()))
    with transaction.atomic():
        budget = Budget(title=Revision(title=draft.settings["title"]).shown_title)
        budget.save_as(user)
        return _start_draft(user, budget, 1, draft, reason or _("Created"))


def new_revision(user: User, budget: Budget) -> Revision:
    """A draft copy of the approved revision, or failing that of the newest."""
    require(user, Role.TECHNICIAN)
    with transaction.atomic():
        budget = Budget.objects.select_for_update(no_key=True).get(pk=budget.pk)
        if unfinished := budget.open_revision:
            raise Refused(_("Revision %(number)d is still open. Finish or discard it first.") % vars(unfinished))
        newest = budget.revisions.latest("number")
        source = budget.approved_revision or newest
        reason = _("Copied from revision %(number)d") % vars(source)
        return _start_draft(user, budget, newest.number + 1, source.as_draft(), reason)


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
    with _changing(revision, version=revision.version) as stored:
        return _run(user, stored, stored.document())


def repeat_run(user: User, revision: Revision, run: Run) -> Run:
    """Run again the very document of an earlier run, and so its seed."""
    require(user, Role.TECHNICIAN)
    with _changing(revision) as stored:
        return _run(user, stored, run.budget)


def cancel_run(user: User, run: Run) -> None:
    require(user, Role.TECHNICIAN)
    runs.cancel_run(run)


def _run(user: User, revision: Revision, document: Document) -> Run:
    same = revision.runs.filter(budget_hash=runs.budget_hash(document))
    if under_way := same.filter(state__in=[Run.State.QUEUED, Run.State.RUNNING]).first():
        return under_way
    try:
        run = runs.start_run(document, user)
    except runs.QueueFull as full:
        raise Refused(str(full)) from full
    revision.runs.add(run)
    return run


def submit(user: User, revision: Revision, version: int | None = None) -> None:
    """Send a draft to review, and start its Monte Carlo check unless it has one. `version` is the one the user saw."""
    require(user, Role.TECHNICIAN)
    revision.refresh_from_db()
    _require_result(revision)
    with _changing(revision, State.DRAFT, version=revision.version) as stored:
        require_version(stored, version)
        if stored.finished_run() is None:
            _run(user, stored, stored.document())
        stored.format = NEWEST_FORMAT
        stored.state, stored.submitted_at = State.IN_REVIEW, timezone.now()
        stored.save_as(user, _("Submitted for review"))


def take_back(user: User, revision: Revision) -> None:
    """Make a revision in review a draft again, for someone who wrote it."""
    require(user, Role.TECHNICIAN)
    with _changing(revision, State.IN_REVIEW) as stored:
        if not has_written(user, stored):
            raise Refused(_("Only someone who wrote this revision can take it back. A reviewer can return it."))
        stored.state = State.DRAFT
        stored.save_as(user, _("Taken back from review"))


def has_written(user: User, revision: Revision) -> bool:
    return revision.editors.filter(pk=user.pk).exists()


def approval_obstacles(user: User, revision: Revision) -> list[str]:
    """Why this reviewer cannot approve this revision now."""
    obstacles = []
    if has_written(user, revision) and Laboratory.current().requires_second_person:
        obstacles.append(_("You wrote or edited this revision, so another reviewer must approve it."))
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
    with _changing(revision, State.IN_REVIEW, version=revision.version if version is None else version) as stored:
        if obstacles := approval_obstacles(user, stored):
            raise Refused(" ".join(obstacles))
        if earlier := stored.budget.approved_revision:
            earlier.state = State.RETIRED
            earlier.save_as(user, _("Replaced by revision %(number)d") % vars(stored))
        stored.approved_run = stored.finished_run()
        stored.approved_document = stored.document()
        stored.state, stored.reviewer, stored.approved_at = State.APPROVED, user, timezone.now()
        stored.self_approved, stored.comment = has_written(user, stored), ""
        alone = _("Approved by someone who wrote it: the laboratory does not require a second person")
        stored.save_as(user, alone if stored.self_approved else _("Approved"))
        stored.budget.title = stored.shown_title
        stored.budget.save_as(user)


def return_to_author(user: User, revision: Revision, comment: str) -> None:
    require(user, Role.REVIEWER)
    if not _printable(comment).strip():
        raise Refused(_("Say what the author should change."))
    with _changing(revision, State.IN_REVIEW) as stored:
        stored.state, stored.reviewer, stored.comment = State.DRAFT, user, comment.strip()
        stored.save_as(user, _("Returned: %(comment)s") % {"comment": stored.comment})


def retire(user: User, revision: Revision) -> None:
    """Take an approved revision out of use. What was issued with it stays as it is."""
    require(user, Role.REVIEWER)
    with _changing(revision, State.APPROVED) as stored:
        stored.state = State.RETIRED
        stored.save_as(user, _("Retired"))


def discard(user: User, revision: Revision) -> None:
    """Give up a draft. It stays on record."""
    require(user, Role.TECHNICIAN)
    with _changing(revision, State.DRAFT) as stored:
        stored.state = State.DISCARDED
        stored.save_as(user, _("Discarded"))


def awaiting_review(user: User) -> QuerySet[Revision]:
    """The revisions that this user may approve, oldest first."""
    if not user.is_reviewer:
        return Revision.objects.none()
    waiting = Revision.objects.filter(state=State.IN_REVIEW).select_related("budget", "author")
    if Laboratory.current().requires_second_person:
        waiting = waiting.exclude(editors=user)
    return waiting.order_by("submitted_at", "pk")


@contextmanager
def _changing(revision: Revision, state: State | None = None, *, version: int | None = None) -> Iterator[Revision]:
    with transaction.atomic():
        stored = locked(revision)
        if state and stored.state != state:
            states = {"now": stored.get_state_display(), "needed": state.label}
            raise Refused(_("This revision's state is “%(now)s”, and this step needs “%(needed)s”.") % states)
        require_version(stored, version)
        stored.editing_began = None  # later edits get history entries of their own
        yield stored
    revision.refresh_from_db()


def require_version(stored: Revision, version: int | None) -> None:
    if version is not None and stored.version != version:
        raise Refused(
            _("%(name)s changed this revision after you opened it. Look at it again.") % {"name": stored.changed_by}
        )


def _require_result(revision: Revision) -> None:
    if errors := validate(revision.as_draft()).errors:
        raise Refused(_("This budget has no result yet. %(error)s") % {"error": errors[0].sentence})


def _printable(text: str) -> str:
    try:
        validate_printable(text)
    except ValidationError as error:
        raise Refused(error.messages[0]) from error
    return text
