from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from calculations import examples
from calculations.engine import Budget, BudgetError
from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.accounts.view_kinds import read_only
from uncertainty_app.budgets.analysis.ranges import RangeForm, Sweep, free_parameters
from uncertainty_app.budgets.analysis.report import report_job
from uncertainty_app.budgets.models import Revision
from uncertainty_app.budgets.workflow import create_budget, laboratory_defaults
from uncertainty_app.common.downloads import TABLE_WRITERS, table_download
from uncertainty_app.common.errors import Refused
from uncertainty_app.renderings.views import pdf_or_progress


@read_only
def library(request: UserRequest) -> HttpResponse:
    context = {"starters": examples.starters(), "may_copy": request.user.has_role(Role.TECHNICIAN)}
    return render(request, "presentation/library.html", context | {"title": _("Starter library")})


@require_POST
@requires(Role.TECHNICIAN)
def copy_starter(request: UserRequest, name: str) -> HttpResponse:
    if name not in examples.STARTER_IDS:
        raise Http404
    starter = examples.starter(name)
    origin = _("Its values are illustrative.") if starter.is_illustrative else _("It follows %s.") % starter.source
    description = f"{starter.budget['description']} {_('Copied from the starter library.')} {origin}"
    revision = create_budget(request.user, starter.budget | laboratory_defaults() | {"description": description})
    return redirect("budgets:edit", revision.pk)


@read_only
def report(request: UserRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    version = [revision.version, revision.state, revision.finished_run()]
    return pdf_or_progress(request, report_job, {"revision_id": pk}, str(revision), version=version)


@read_only
def across_range(request: UserRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    try:
        budget = Budget.from_dict(revision.document())
    except BudgetError as error:
        raise Refused(_("Complete the budget first. %s") % error) from error
    form = RangeForm(request.GET, budget) if free_parameters(budget) else None
    sweep = None
    if form and form.is_valid():
        checked = run.evaluation if (run := revision.finished_run()) else None
        asked = form.cleaned_data
        if symbol := asked.get("result"):
            budget = budget.for_result(symbol)
            checked = checked.results[symbol] if checked else None
        sweep = Sweep(budget, asked["parameter"], form.values(), checked, log=asked["spacing"] == "log")
    if sweep and (extension := request.GET.get("export", "")) in TABLE_WRITERS:
        return table_download(*sweep.table(), f"{revision} range", extension)
    context = {"revision": revision, "form": form, "sweep": sweep, "parameters": free_parameters(budget)}
    return render(request, "presentation/range.html", context | {"title": _("U across a range")})
