"""The buttons of a revision. Each calls the workflow and goes back to a page."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.accounts.view_kinds import button
from uncertainty_app.budgets import workflow
from uncertainty_app.budgets.models import Revision
from uncertainty_app.common.errors import refused_as_message
from uncertainty_app.common.stale_forms import seen_version


def _back(request: UserRequest, revision: Revision) -> HttpResponse:
    return redirect("budgets:review" if request.POST.get("from") == "review" else "budgets:revision", revision.pk)


@require_POST
@requires(Role.TECHNICIAN)
def check(request: UserRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    with refused_as_message(request):
        workflow.start_check(request.user, revision)
    return _back(request, revision)


@require_POST
@requires(Role.TECHNICIAN)
def cancel_run(request: UserRequest, pk: int, run_pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    workflow.cancel_run(request.user, get_object_or_404(revision.runs, pk=run_pk))
    return _back(request, revision)


@require_POST
@requires(Role.TECHNICIAN)
def repeat_run(request: UserRequest, pk: int, run_pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    with refused_as_message(request):
        workflow.repeat_run(request.user, revision, get_object_or_404(revision.runs, pk=run_pk))
    return _back(request, revision)


@button(Revision, Role.TECHNICIAN)
def submit(request: UserRequest, revision: Revision) -> None:
    workflow.submit(request.user, revision, seen_version(request))
    messages.success(request, _("Submitted for review."))


@button(Revision, Role.TECHNICIAN)
def take_back(request: UserRequest, revision: Revision) -> HttpResponse:
    workflow.take_back(request.user, revision)
    return redirect("budgets:edit", revision.pk)


@button(Revision, Role.TECHNICIAN)
def revise(request: UserRequest, revision: Revision) -> HttpResponse:
    return redirect("budgets:edit", workflow.new_revision(request.user, revision.budget).pk)


@require_POST
@requires(Role.TECHNICIAN)
def copy(request: UserRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    draft = revision.as_draft().with_settings(title=_("%(title)s (copy)") % {"title": revision.shown_title})
    created = workflow.create_draft(request.user, draft, _("Copied from %(revision)s") % {"revision": revision})
    return redirect("budgets:edit", created.pk)


@button(Revision, Role.TECHNICIAN)
def discard(request: UserRequest, revision: Revision) -> None:
    workflow.discard(request.user, revision)


@button(Revision, Role.REVIEWER)
def retire(request: UserRequest, revision: Revision) -> None:
    workflow.retire(request.user, revision)
