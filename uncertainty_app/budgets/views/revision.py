from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseStopPolling, trigger_client_event

from calculations.models import Run
from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.budgets import workflow
from uncertainty_app.budgets.forms import DecisionForm
from uncertainty_app.budgets.models import InputQuantity, Revision
from uncertainty_app.budgets.pages import decide, review_context, revision_context
from uncertainty_app.budgets.views.editor import stored_state
from uncertainty_app.review.models import ReviewedRevision


@requires(Role.VIEWER)
def revision(request: UserRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(Revision.objects.select_related("budget", "author", "reviewer"), pk=pk)
    revisions = list(shown.budget.revisions.select_related("author"))
    context = {
        "title": shown.shown_title,
        "revisions": revisions,
        "open_revision": next((each for each in revisions if each.is_open), None),
        "approved_revision": next((each for each in revisions if each.state == Revision.State.APPROVED), None),
        "is_own": workflow.has_written(request.user, shown),
        "stored": stored_state(request, shown),
        "input_history": InputQuantity.history.filter(revision_id=shown.pk),
    }
    return render(request, "budgets/revision.html", context | revision_context(shown))


@requires(Role.VIEWER)
def run_progress(request: UserRequest, pk: int, run_pk: int) -> HttpResponse:
    runs = get_object_or_404(Revision, pk=pk).runs.defer("budget", "result")
    run: Run = get_object_or_404(runs, pk=run_pk)
    if run.is_active:
        return render(request, "budgets/parts/progress.html", {"run": run})
    return trigger_client_event(HttpResponseStopPolling(), "run-ended")


@requires(Role.REVIEWER)
def review(request: UserRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(Revision, pk=pk)
    form = DecisionForm(request.POST or None)
    if decide(request.user, shown, form):
        messages.success(request, decision_message(shown))
        return redirect(shown)
    if not form.is_bound and shown.state != Revision.State.IN_REVIEW:
        return redirect(shown)
    context = review_context(request.user, shown, form)
    return render(request, "budgets/review.html", context | {"title": shown.shown_title})


def decision_message(decided: ReviewedRevision) -> str:
    if decided.state == Revision.State.APPROVED:
        return _("Revision %(number)d is approved. Calibrations can now use it.") % vars(decided)
    return _("Returned to %(name)s with your comment.") % {"name": decided.author}
