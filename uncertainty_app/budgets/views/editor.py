from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.budgets import kinds, workflow
from uncertainty_app.budgets.differences import differences
from uncertainty_app.budgets.draft import INPUT_FIELDS, LISTS, Draft
from uncertainty_app.budgets.editor_request import read_editor_request, unstorable
from uncertainty_app.budgets.feedback import feedback, feedback_on
from uncertainty_app.budgets.forms import SettingsForm
from uncertainty_app.budgets.function_list import offered_functions
from uncertainty_app.budgets.models import Revision
from uncertainty_app.budgets.saving import save_draft
from uncertainty_app.budgets.validation import Validation
from uncertainty_app.registry.capabilities import quantities
from uncertainty_app.review.editing import Conflict

RULES = {
    "fields": INPUT_FIELDS,
    "lists": LISTS,
    "asks": kinds.ASKS,
    "shapeAsks": kinds.SHAPE_ASKS,
    "offers": kinds.OFFERS,
}


def stored_state(request: UserRequest, revision: Revision) -> dict[str, Any]:
    """What a page needs to tell whether text left in the browser ever reached the draft."""
    return {
        "storage_key": f"plateau-draft:{request.user.pk}:{revision.pk}:",
        "version": revision.version,
        "editing_period": revision.editing_period,
        "step": revision.editing_step,
    }


# Going back to a cached page would show older text than the draft holds.
@never_cache
@requires(Role.TECHNICIAN)
def edit(request: UserRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    if revision.state != Revision.State.DRAFT and "recover" not in request.GET:
        return redirect(revision)
    draft = revision.as_draft()
    start = {
        "stored": stored_state(request, revision),
        "draft": draft.to_dict(),
        "feedback": feedback_on(draft, revision),
        "rules": RULES,
    }
    context = {
        "title": revision.shown_title,
        "revision": revision,
        "start": start,
        "form": SettingsForm(initial=draft.settings),
        "functions": offered_functions(),
        "quantities": quantities(),
        "choices": {
            "kind": kinds.Kind.choices,
            "distribution": kinds.Distribution.choices,
            "reads": kinds.Reads.choices,
            "source": kinds.Source.choices,
        },
    }
    return render(request, "budgets/edit.html", context)


@require_POST
@requires(Role.TECHNICIAN)
def save(request: UserRequest, pk: int) -> HttpResponse:
    """Save the draft and say what it now gives. Without `version` in the answer, nothing was saved."""
    revision = get_object_or_404(Revision, pk=pk)
    draft, sent = read_editor_request(request.body)
    if messages := unstorable(draft):
        return JsonResponse({"feedback": feedback(Draft(), Validation(messages=messages))})
    # Saving comes first, so that nothing which goes wrong in the evaluation can cost the text.
    answer: dict[str, Any]
    try:
        answer = {"version": save_draft(request.user, revision, draft, sent)}
    except Conflict as conflict:
        revision.refresh_from_db()
        context = {"reason": conflict, "revision": revision, "changes": differences(revision.as_draft(), draft)}
        notice = render_to_string("budgets/editor/conflict.html", context)
        answer = {"conflict": {"version": revision.version, "notice": notice}}
    return JsonResponse(answer | {"feedback": feedback_on(draft, revision)})


@require_POST
@requires(Role.TECHNICIAN)
def save_as_new(request: UserRequest) -> HttpResponse:
    draft, _sent = read_editor_request(request.body)
    title = _("%(title)s (copy)") % draft.settings
    created = workflow.create_draft(request.user, draft.with_settings(title=title))
    return JsonResponse({"url": reverse("budgets:edit", args=[created.pk])})
