"""A revision's read-only page, on which it is also reviewed."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from uncertainty_app.accounts.access import Role, User, UserRequest, requires
from uncertainty_app.accounts.view_kinds import read_only
from uncertainty_app.budgets.views.revision import decision_message
from uncertainty_app.common.downloads import download
from uncertainty_app.common.errors import refused_as_error, refused_as_message
from uncertainty_app.procedures import starters, workflow
from uncertainty_app.procedures.description import parts_of
from uncertainty_app.procedures.example_results import example_results
from uncertainty_app.procedures.files import write_file
from uncertainty_app.procedures.forms import DecisionForm
from uncertainty_app.procedures.models import BudgetLink, ProcedureRevision, State
from uncertainty_app.procedures.pages import budgets_context, changes_context
from uncertainty_app.review.steps import has_written


@read_only
def revision(request: UserRequest, pk: int) -> HttpResponse:
    return _page(request, get_object_or_404(ProcedureRevision, pk=pk), DecisionForm())


@require_POST
@requires(Role.REVIEWER)
def review(request: UserRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(ProcedureRevision, pk=pk)
    form = DecisionForm(request.POST)
    form.full_clean()
    with refused_as_error(form):
        # Checked whatever else is wrong: the page that comes back shows the new text, and must say so.
        workflow.require_versions(shown, form.cleaned_data.get("version", ""))
        if form.is_valid():
            if form.cleaned_data["decision"] == "approve":
                workflow.approve(request.user, shown, form.cleaned_data["version"])
            else:
                workflow.return_to_author(request.user, shown, form.cleaned_data["comment"])
            messages.success(request, decision_message(shown))
            return redirect(shown)
    return _page(request, get_object_or_404(ProcedureRevision, pk=pk), form)


@read_only
def checks(request: UserRequest, pk: int) -> HttpResponse:
    """The parts of the page that change as the budgets' Monte Carlo checks go on."""
    shown = get_object_or_404(ProcedureRevision, pk=pk)
    return render(request, "procedures/checks.html", _checks_context(request.user, shown))


@read_only
def export(request: UserRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(ProcedureRevision, pk=pk)
    with refused_as_message(request):
        return download(write_file(shown), f"{shown.shown_title[:80]} r{shown.number}", "json")
    return redirect(shown)


@read_only
def of_budget(request: UserRequest, pk: int) -> HttpResponse:
    """A panel of a budget's page."""
    links = BudgetLink.objects.filter(budget_revision__budget=pk)
    using = ProcedureRevision.objects.filter(pk__in=links.values("revision_id"))
    current = using.exclude(state__in=[State.RETIRED, State.DISCARDED]).only("title", "number", "state")
    return render(request, "procedures/of_budget.html", {"revisions": current})


def _page(request: UserRequest, shown: ProcedureRevision, form: DecisionForm) -> HttpResponse:
    versions = workflow.versions(shown)  # before the text, so that it never stands for a newer one than is shown
    revisions = list(
        shown.procedure.revisions.select_related("author").defer("content", "example", "approved_document")
    )
    context = {
        "title": shown.shown_title,
        "versions": versions,
        "form": form,
        "revisions": revisions,
        "open_revision": next((each for each in revisions if each.is_open), None),
        "approved_revision": next((each for each in revisions if each.state == State.APPROVED), None),
        "errors": workflow.submission_obstacles(shown) if shown.state == State.DRAFT else [],
        "starter": starters.library().get(shown.procedure.starter),
        "example_source": starters.example_source(shown),
        "parts": parts_of(shown.content),
        "instrument_models": shown.procedure.instrument_models.count(),
        "is_usable": workflow.usable_revisions().filter(pk=shown.pk).exists(),
        "link_history": BudgetLink.history.filter(revision_id=shown.pk),
    }
    if shown.example:
        context["example"] = example_results(shown.document(), shown.example)
    context |= _checks_context(request.user, shown) | changes_context(shown)
    return render(request, "procedures/revision.html", context)


def _checks_context(user: User, shown: ProcedureRevision) -> dict[str, Any]:
    # The checks are read before the obstacles, or one that ends in between would leave Approve disabled for good.
    context = budgets_context(shown) | {"revision": shown, "is_own": has_written(user, shown)}
    if user.is_reviewer and shown.state == State.IN_REVIEW:
        context |= {"may_decide": True, "obstacles": workflow.approval_obstacles(user, shown)}
    return context
