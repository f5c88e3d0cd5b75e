"""A budget in from a spreadsheet or JSON, and out as JSON or a workbook."""

import json
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from calculations import tables
from calculations.engine import ANALYTICAL, Budget, BudgetError, evaluate, load_json, looks_like_json
from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.accounts.view_kinds import read_only
from uncertainty_app.budgets.models import Revision
from uncertainty_app.budgets.workflow import create_budget, laboratory_defaults
from uncertainty_app.common.downloads import download
from uncertainty_app.common.errors import Refused
from uncertainty_app.imports.uploads import Upload, column_choices, errors_shown, go_to, preview


@requires(Role.TECHNICIAN)
def import_budget(request: UserRequest) -> HttpResponse:
    context: dict[str, Any] = {
        "title": _("Import a budget"),
        "intro": _(
            "Your own budget table, with a row for each source of uncertainty and English or Polish headings, "
            "or a budget that Plateau exported as JSON."
        ),
        "back": {"url": reverse("budgets:list"), "label": _("Budgets")},
        "also_accepts": ",.json",
    }
    if request.method == "POST":
        with errors_shown(context):
            upload = context["upload"] = Upload.posted(request)
            document = context["document"] = _read(upload, context)
            context["evaluation"] = evaluate(document, methods=ANALYTICAL)
            if upload.is_confirmed:
                revision = create_budget(request.user, document)
                messages.success(request, _("The budget was imported as a draft."))
                return go_to(request, reverse("budgets:edit", args=[revision.pk]))
    return preview(request, "imports/budget.html", context)


def _read(upload: Upload, context: dict[str, Any]) -> dict[str, Any]:
    data = upload.data if isinstance(upload.data, bytes) else upload.data.encode(errors="replace")
    if upload.name.lower().endswith(".json") or looks_like_json(data):
        return Budget.from_dict(load_json(data)).to_dict()
    layout, prefix = upload.read_with_roles(partial(tables.find_budget_layout, upload.data))
    try:
        table = context["table"] = upload.read(partial(tables.budget_from_layout, layout, name=upload.name))
    finally:
        context["columns"] = column_choices(layout.columns, prefix, tables.BUDGET_ROLES)
    # The reviewer did not see this page, so what differed from the sheet goes with the budget.
    notes = [warning.message for warning in table.warnings][:30]
    description = "\n".join([_("Noted on import:"), *notes]) if notes else ""
    return laboratory_defaults() | table.budget | {"description": description}


@read_only
def budget_json(request: UserRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    content = json.dumps(revision.document(), ensure_ascii=False, indent=2) + "\n"
    return download(content.encode(), _file_name(revision), "json")


@read_only
def budget_xlsx(request: UserRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    run = revision.finished_run()
    try:
        content = tables.write_budget_workbook(revision.document(), run.evaluation if run else None)
    except BudgetError as error:
        raise Refused(_("The budget must be complete to be exported. %(error)s") % {"error": error}) from error
    return download(content, _file_name(revision), "xlsx")


def _file_name(revision: Revision) -> str:
    return f"{revision.shown_title[:80]} r{revision.number}"
