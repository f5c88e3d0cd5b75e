"""The designer's page, and the one request that saves it and draws it again."""

from typing import Annotated, Any

from django.core.exceptions import BadRequest
from django.db import transaction
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from pydantic import BaseModel, Field, ValidationError

from uncertainty_app.accounts.access import Role, User, UserRequest, requires
from uncertainty_app.budgets import workflow as budget_workflow
from uncertainty_app.budgets.draft import Draft
from uncertainty_app.common.errors import Refused
from uncertainty_app.procedures.designer import actions, fields
from uncertainty_app.procedures.designer.checking import check
from uncertainty_app.procedures.designer.drafts import form_of, save_form, written_form
from uncertainty_app.procedures.designer.figures import Figures
from uncertainty_app.procedures.designer.form import Entry, Form
from uncertainty_app.procedures.designer.functions import offered_functions
from uncertainty_app.procedures.designer.sections import Sections
from uncertainty_app.procedures.models import ProcedureRevision, State
from uncertainty_app.review.editing import Save

Count = Annotated[int, Field(ge=0, lt=2**31)]


class Sent(BaseModel):
    form: Form
    actions: list[actions.Action]
    section: str
    is_changed: bool  # looking through the sections makes nobody an author
    version: Count
    editing_period: Annotated[str, Field(pattern="^[a-z0-9]{1,40}$")]
    step: Count


# Going back to a cached page would show older text than the draft holds.
@never_cache
@requires(Role.TECHNICIAN)
def design(request: UserRequest, pk: int) -> HttpResponse:
    """With `budget`, it opens at the result that uses that revision of a budget."""
    revision = get_object_or_404(ProcedureRevision, pk=pk)
    if revision.state != State.DRAFT:
        return redirect(revision)
    form = form_of(revision)
    section = request.GET.get("section", "about")
    section = next((key for key, place in _places(form).items() if place == section), section)
    opened = next((column.key for column in form.columns if column["budget"] == request.GET.get("budget")), "")
    drawn = _drawn(revision, form, _section_of(form, opened) or section, opened)
    start = {name: drawn[name] for name in ("form", "section", "opened")}
    start["storage_key"] = f"plateau-procedure:{request.user.pk}:{revision.pk}:"
    start |= {"version": revision.version, "editing_period": revision.editing_period, "step": revision.editing_step}
    context = {"title": drawn["title"], "revision": revision, "start": start, "functions": offered_functions()}
    return render(request, "procedures/designer/page.html", context | {"drawn": drawn})


@require_POST
@requires(Role.TECHNICIAN)
def save(request: UserRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(ProcedureRevision, pk=pk)
    try:
        sent = Sent.model_validate_json(request.body)
    except ValidationError as error:
        raise BadRequest("This is not a draft as the procedure's editor sends it.") from error
    form, opened = sent.form, ""
    for action in sent.actions:
        if added := actions.apply(form, action):
            opened = added.key
    actions.start_samples(form)
    # Saving comes first, so that nothing which goes wrong in the evaluation can cost the text.
    answer = {"version": revision.version, "conflict": "", "go_to": ""}
    if sent.is_changed:
        try:
            answer |= _store(request.user, revision, sent)
        except Refused as refused:
            revision.refresh_from_db()
            answer |= {"version": revision.version, "conflict": str(refused)}
    return JsonResponse(answer | _drawn(revision, form, _section_of(form, opened) or sent.section, opened))


@transaction.atomic
def _store(user: User, revision: ProcedureRevision, sent: Sent) -> dict[str, Any]:
    """A new budget is made only if the draft that uses it is saved."""
    form, stored = sent.form.model_copy(deep=True), {}
    for key in {action.on for action in sent.actions if action.do == "new_budget"}:
        column = Entry(form, key)
        title = ": ".join(filter(None, [_title(form), column["heading.en"].strip() or column.name]))
        draft = Draft().with_settings(title=title, unit=column["unit"], **budget_workflow.laboratory_defaults())
        budget = budget_workflow.create_draft(user, draft)
        column["budget"] = str(budget.pk)
        stored["go_to"] = f"{reverse('budgets:edit', args=[budget.pk])}?procedure={revision.pk}"
    version = save_form(user, revision, form, Save(sent.version, sent.editing_period, sent.step))
    sent.form.texts = form.texts
    return {**stored, "version": version}


def _drawn(revision: ProcedureRevision, form: Form, section: str, opened: str) -> dict[str, Any]:
    actions.make_ready(form, written_form(revision, form).budgets)
    written = written_form(revision, form)
    checked = check(written)
    shared = {"revision": revision, "opened": opened, "kinds": fields.KINDS}
    context = Sections(written, checked).context(section)
    figures = Figures(form, checked).context(section)
    return {
        "form": form.model_dump(),
        "title": _title(form) or _("Untitled procedure"),
        "section": context["section"],
        "place": _places(form).get(section, context["section"]),
        "opened": opened,
        "procedure": render_to_string("procedures/designer/procedure.html", shared | context),
        "example": render_to_string("procedures/designer/example.html", shared | figures),
    }


def _title(form: Form) -> str:
    return form.procedure["title.en"].strip() or form.procedure["title.pl"].strip()


def _places(form: Form) -> dict[str, str]:
    """A key lasts only as long as the page, so an address names a table by its number."""
    return {table.key: f"table-{number}" for number, table in enumerate(form.procedure.entries("tables"), 1)}


def _section_of(form: Form, key: str) -> str:
    """Of a table, a column or a constant; otherwise nothing."""
    if key in [constant.key for constant in form.procedure.entries("constants")]:
        return "constants"
    for table in form.procedure.entries("tables"):
        if key in [table.key, *(column.key for column in table.entries("columns"))]:
            return table.key
    return ""
