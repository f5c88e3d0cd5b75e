"""The buttons of a revision. Each calls the workflow and goes back to a page."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.budgets.models import Revision as BudgetRevision
from uncertainty_app.common.errors import refused_as_message
from uncertainty_app.procedures import workflow
from uncertainty_app.procedures.models import ProcedureRevision


@require_POST
@requires(Role.TECHNICIAN)
def submit(request: UserRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(ProcedureRevision, pk=pk)
    with refused_as_message(request):
        workflow.submit(request.user, revision, request.POST.get("version"))
        messages.success(request, _("Submitted for review."))
    return redirect(revision)


@require_POST
@requires(Role.TECHNICIAN)
def check(request: UserRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(ProcedureRevision, pk=pk)
    with refused_as_message(request):
        workflow.start_checks(request.user, revision)
    return redirect(revision)


@require_POST
@requires(Role.TECHNICIAN)
def take_back(request: UserRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(ProcedureRevision, pk=pk)
    with refused_as_message(request):
        workflow.take_back(request.user, revision)
    return redirect(revision)


@require_POST
@requires(Role.TECHNICIAN)
def revise(request: UserRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(ProcedureRevision, pk=pk)
    with refused_as_message(request):
        return redirect(workflow.new_revision(request.user, revision.procedure))
    return redirect(revision)


@require_POST
@requires(Role.TECHNICIAN)
def copy(request: UserRequest, pk: int) -> HttpResponse:
    return redirect(workflow.copy_procedure(request.user, get_object_or_404(ProcedureRevision, pk=pk)))


@require_POST
@requires(Role.TECHNICIAN)
def use_budget_revision(request: UserRequest, pk: int, budget_pk: int) -> HttpResponse:
    revision = get_object_or_404(ProcedureRevision, pk=pk)
    with refused_as_message(request):
        workflow.use_budget_revision(request.user, revision, get_object_or_404(BudgetRevision, pk=budget_pk))
    return redirect(revision)


@require_POST
@requires(Role.TECHNICIAN)
def revise_budget(request: UserRequest, pk: int, budget_pk: int) -> HttpResponse:
    revision = get_object_or_404(ProcedureRevision, pk=pk)
    budget = get_object_or_404(revision.budget_links.filter(budget_revision=budget_pk)[:1]).budget_revision.budget
    with refused_as_message(request):
        return redirect("budgets:edit", workflow.revise_budget(request.user, revision, budget).pk)
    return redirect(revision)


@require_POST
@requires(Role.TECHNICIAN)
def discard(request: UserRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(ProcedureRevision, pk=pk)
    with refused_as_message(request):
        workflow.discard(request.user, revision)
    return redirect(revision)


@require_POST
@requires(Role.REVIEWER)
def retire(request: UserRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(ProcedureRevision, pk=pk)
    with refused_as_message(request):
        workflow.retire(request.user, revision)
    return redirect(revision)
