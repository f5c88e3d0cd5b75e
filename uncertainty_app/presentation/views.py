from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import UserRequest
from uncertainty_app.accounts.view_kinds import read_only
from uncertainty_app.presentation.explorer import Explorer
from uncertainty_app.presentation.forms import ExplorerForm


@read_only
def explorer(request: UserRequest) -> HttpResponse:
    form = ExplorerForm(ExplorerForm.DEFAULTS | request.GET.dict())
    figures = None
    if form.is_valid():
        typed = form.cleaned_data
        figures = Explorer(float(typed["p"] / 100), float(typed["r"]), float(typed["dof"]), float(typed["second_dof"]))
    context = {"title": _("Coverage-factor explorer"), "form": form, "explorer": figures}
    return render(request, "presentation/explorer.html", context)
