"""The buttons of a revision. Each calls the workflow and goes back to a page."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.accounts.view_kinds import button
from uncertainty_app.budgets.models import Revision as BudgetRevision
from uncertainty_app.procedures import workflow
from uncertainty_app.procedures.models import ProcedureRevision


@button(ProcedureRevision, Role.TECHNICIAN)
def submit(request: UserRequest, revision: ProcedureRevision) -> None:
    workflow.submit(request.user, revision, request.POST.get("version"))
    messages.success(request, _("Submitted for review."))


@button(ProcedureRevision, Role.TECHNICIAN)
def check(request: UserRequest, revision: ProcedureRevision) -> None:
    workflow.start_checks(request.user, revision)


@button(ProcedureRevision, Role.TECHNICIAN)
def take_back(request: UserRequest, revision: ProcedureRevision) -> None:
    workflow.take_back(request.user, revision)


@button(ProcedureRevision, Role.TECHNICIAN)
def revise(request: UserRequest, revision: ProcedureRevision) -> HttpResponse:
    return redirect(workflow.new_revision(request.user, revision.procedure))


@require_POST
@requires(Role.TECHNICIAN)
def copy(request: UserRequest, pk: int) -> HttpResponse:
    return redirect(workflow.copy_procedure(request.user, get_object_or_404(ProcedureRevision, pk=pk)))


@button(ProcedureRevision, Role.TECHNICIAN)
def use_budget_revision(request: UserRequest, revision: ProcedureRevision, budget_pk: int) -> None:
    workflow.use_budget_revision(request.user, revision, get_object_or_404(BudgetRevision, pk=budget_pk))


@button(ProcedureRevision, Role.TECHNICIAN)
def revise_budget(request: UserRequest, revision: ProcedureRevision, budget_pk: int) -> HttpResponse:
    budget = get_object_or_404(revision.budget_links.filter(budget_revision=budget_pk)[:1]).budget_revision.budget
    return redirect("budgets:edit", workflow.revise_budget(request.user, revision, budget).pk)


@button(ProcedureRevision, Role.TECHNICIAN)
def discard(request: UserRequest, revision: ProcedureRevision) -> None:
    workflow.discard(request.user, revision)


@button(ProcedureRevision, Role.REVIEWER)
def retire(request: UserRequest, revision: ProcedureRevision) -> None:
    workflow.retire(request.user, revision)
