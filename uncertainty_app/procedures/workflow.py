"""A procedure's life: draft → in review → approved → retired. Its unapproved budgets go through each step with it.

Each function leaves the revision that it was given up to date.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from calculations import calibration
from calculations.engine import BudgetError
from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.budgets import workflow as budgets
from uncertainty_app.budgets.models import Budget
from uncertainty_app.budgets.models import Revision as BudgetRevision
from uncertainty_app.common.errors import Refused
from uncertainty_app.procedures.description import as_text
from uncertainty_app.procedures.files import example_file
from uncertainty_app.procedures.models import BudgetLink, Document, Procedure, ProcedureRevision, State
from uncertainty_app.procedures.saving import use_budget, write_draft
from uncertainty_app.review import steps
from uncertainty_app.review.steps import changing
from uncertainty_app.review.steps import retire as retire  # its budgets stay approved, since others may use them


def create_procedure(
    user: User,
    document: Document,
    example: Document | None = None,
    *,
    starter: str = "",
    reason: str = "",
) -> ProcedureRevision:
    """A new procedure whose first draft holds this document. Its budgets become new drafts."""
    require(user, Role.TECHNICIAN)
    steps.require_printable(as_text([document, example]))
    with transaction.atomic():
        procedure = Procedure(starter=starter)
        procedure.save_as(user)
        revision = _start_draft(user, procedure, 1, document, example or {}, reason or _("Created"))
        for name, budget in document.get("budgets", {}).items():
            titled = budget | {"title": budget.get("title") or f"{revision.shown_title}: {name}"}
            with _about_budget(name):
                draft = budgets.create_budget(user, titled, document.get("quantities", {}).get(name, ""))
            BudgetLink(revision=revision, name=name, budget_revision=draft).save_as(user)
        procedure.refresh_from_db()
        return revision


def new_revision(user: User, procedure: Procedure) -> ProcedureRevision:
    """A draft copy of the approved revision, or failing that of the newest, with each budget as it is approved now."""
    require(user, Role.TECHNICIAN)
    with transaction.atomic():
        procedure = Procedure.objects.select_for_update(no_key=True).get(pk=procedure.pk)
        number, source, reason = steps.next_revision(procedure.revisions.all())
        revision = _start_draft(user, procedure, number, source.content, source.example, reason)
        _link_budgets_of(user, source, revision)
        return revision


def copy_procedure(user: User, source: ProcedureRevision) -> ProcedureRevision:
    """A new procedure that uses the same budgets."""
    title = source.content.get("title")
    words = title if isinstance(title, dict) else {}
    content = source.content | {"title": words | {"en": _("%(title)s (copy)") % {"title": source.shown_title}}}
    reason = _("Copied from %(revision)s") % {"revision": source}
    with transaction.atomic():
        revision = create_procedure(user, content, source.example, starter=source.procedure.starter, reason=reason)
        _link_budgets_of(user, source, revision)
        return revision


def _link_budgets_of(user: User, source: ProcedureRevision, revision: ProcedureRevision) -> None:
    for name, used in source.budget_revisions().items():
        current = used.budget.approved_revision or used.budget.open_revision or used
        BudgetLink(revision=revision, name=name, budget_revision=current).save_as(user)


def use_budget_revision(user: User, revision: ProcedureRevision, budget: BudgetRevision) -> None:
    """Give a draft another revision of a budget that it has, under each of that budget's names."""
    with transaction.atomic():
        for name, used in revision.budget_revisions().items():
            if used.budget_id == budget.budget_id:
                use_budget(user, revision, name, budget)


def revise_budget(user: User, revision: ProcedureRevision, budget: Budget) -> BudgetRevision:
    """A new draft of one of a draft's budgets, which will be reviewed with it."""
    with transaction.atomic():
        revision.locked()  # a procedure's lock always comes before those of its budgets
        draft = budgets.new_revision(user, budget)
        use_budget_revision(user, revision, draft)
        return draft


def _start_draft(
    user: User, procedure: Procedure, number: int, content: Document, example: Document, reason: str
) -> ProcedureRevision:
    revision = ProcedureRevision(procedure=procedure, number=number, author=user, changed_by=user)
    write_draft(user, revision, content, example, reason)
    revision.editors.add(user)
    return revision


def versions(revision: ProcedureRevision) -> str:
    """Changes whenever the text of the revision, or of one of its budgets, does."""
    return ".".join(str(one.version) for one in (revision, *revision.budget_revisions().values()))


def submission_obstacles(revision: ProcedureRevision) -> list[str]:
    obstacles = []
    for budget in revision.budget_revisions().values():
        if budget.state in (State.RETIRED, State.DISCARDED):
            obstacles.append(
                _("The budget “%(budget)s” is out of use. Revise it, or use another revision.") % {"budget": budget}
            )
    document = revision.document()
    if errors := calibration.procedure_errors(document):
        obstacles += [error.message for error in errors]
    elif not document.get("tables"):
        obstacles.append(_("The procedure has no table yet."))
    elif revision.example:
        try:
            example_file(document, revision.example)
        except BudgetError as error:
            obstacles.append(_("The example cannot be read. %(error)s") % {"error": error.message})
    if not revision.title.strip():
        obstacles.append(_("The procedure has no title yet."))
    return obstacles


def submit(user: User, revision: ProcedureRevision, seen: str | None = None) -> None:
    """Send a draft to review, with those of its budgets that are drafts. `seen` is what `versions` gave."""
    require(user, Role.TECHNICIAN)
    revision.refresh_from_db()
    checked = versions(revision)
    if obstacles := submission_obstacles(revision):
        raise Refused(_("This procedure cannot be submitted yet. %(reason)s") % {"reason": obstacles[0]})
    steps.require_printable(as_text(revision.content))
    with changing(revision, State.DRAFT) as stored:
        require_versions(stored, checked)
        require_versions(stored, seen or checked)
        for budget in _budgets_in(stored, State.DRAFT):
            with _about_budget(budget):
                budgets.submit(user, budget)
        steps.record_submission(user, stored)


def start_checks(user: User, revision: ProcedureRevision) -> None:
    """Start again those of the budgets' Monte Carlo checks that were cancelled or that failed."""
    require(user, Role.TECHNICIAN)
    for budget in _budgets_in(revision, State.IN_REVIEW):
        if budget.finished_run() is None:
            with _about_budget(budget):
                budgets.start_check(user, budget)


def approval_obstacles(user: User, revision: ProcedureRevision) -> list[str]:
    """Why this reviewer cannot approve this revision and its budgets now."""
    if obstacles := steps.second_person_obstacles(user, revision):
        return obstacles
    for budget in revision.budget_revisions().values():
        if budget.state == State.IN_REVIEW:
            reasons = budgets.approval_obstacles(user, budget)
        elif budget.state == State.APPROVED:
            reasons = []
        else:
            reasons = [_("Its state is now “%(state)s”. Return the procedure.") % {"state": budget.get_state_display()}]
        obstacles += [_of_budget(budget, reason) for reason in reasons]
    return obstacles


def approve(user: User, revision: ProcedureRevision, seen: str | None = None) -> None:
    """Approve the revision, and those of its budgets that are in review, all or none."""
    require(user, Role.REVIEWER)
    seen = seen or versions(revision)
    # A budget can have been taken back, changed and submitted again by itself.
    if errors := calibration.procedure_errors(revision.document()):
        raise Refused(errors[0].message)
    with changing(revision, State.IN_REVIEW) as stored:
        for budget in sorted(stored.budget_revisions().values(), key=lambda budget: budget.budget_id):
            budget.locked()
        require_versions(stored, seen)
        if obstacles := approval_obstacles(user, stored):
            raise Refused(" ".join(obstacles))
        for budget in _budgets_in(stored, State.IN_REVIEW):
            budgets.approve(user, budget)
        stored.approved_document = stored.as_procedure().to_dict()
        steps.record_approval(user, stored, stored.procedure.approved_revision)
        stored.procedure.title = stored.shown_title
        stored.procedure.save_as(user)


def take_back(user: User, revision: ProcedureRevision) -> None:
    with transaction.atomic():
        steps.take_back(user, revision)
        for budget in _own_budgets_in(revision, State.IN_REVIEW):
            if steps.has_written(user, budget):
                budgets.take_back(user, budget)


def return_to_author(user: User, revision: ProcedureRevision, comment: str) -> None:
    with transaction.atomic():
        steps.return_to_author(user, revision, comment)
        for budget in _own_budgets_in(revision, State.IN_REVIEW):
            budgets.return_to_author(user, budget, comment)


def discard(user: User, revision: ProcedureRevision) -> None:
    """A draft budget goes with it only if nobody has edited that budget, and no other procedure has it."""
    with transaction.atomic():
        steps.discard(user, revision)
        for budget in _budgets_in(revision, State.DRAFT):
            is_shared = budget.procedure_links.exclude(revision__state=State.DISCARDED).exists()
            if budget.locked().version == 1 and not is_shared:
                budgets.discard(user, budget)


def awaiting_review(user: User) -> QuerySet[ProcedureRevision]:
    return steps.to_be_reviewed_by(user, ProcedureRevision.objects.select_related("procedure", "author"))


def usable_revisions() -> QuerySet[ProcedureRevision]:
    """What a new calibration may use: approved revisions, unless a budget was retired and has no successor."""
    approved = BudgetRevision.objects.filter(state=State.APPROVED).values("budget_id")
    withdrawn = BudgetLink.objects.filter(revision=OuterRef("pk")).exclude(budget_revision__budget__in=approved)
    return ProcedureRevision.objects.filter(~Exists(withdrawn), state=State.APPROVED).order_by("title", "pk")


def _budgets_in(revision: ProcedureRevision, state: State) -> list[BudgetRevision]:
    """Each once, though it may have two names."""
    return [budget for budget in dict.fromkeys(revision.budget_revisions().values()) if budget.state == state]


def _own_budgets_in(revision: ProcedureRevision, state: State) -> list[BudgetRevision]:
    """Without those that another procedure in review is waiting for."""
    others = BudgetLink.objects.filter(revision__state=State.IN_REVIEW).exclude(revision=revision)
    return [budget for budget in _budgets_in(revision, state) if not others.filter(budget_revision=budget).exists()]


def require_versions(stored: ProcedureRevision, seen: str) -> None:
    if versions(stored) != seen:
        raise Refused(_("This revision or one of its budgets changed after you opened it. Look at it again."))


def _of_budget(budget: object, reason: object) -> str:
    return _("Budget “%(budget)s”: %(reason)s") % {"budget": budget, "reason": reason}


@contextmanager
def _about_budget(budget: object) -> Iterator[None]:
    try:
        yield
    except Refused as refused:
        raise Refused(_of_budget(budget, refused)) from refused
