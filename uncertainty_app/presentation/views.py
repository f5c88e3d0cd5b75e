from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.presentation.explorer import Explorer
from uncertainty_app.presentation.forms import ExplorerForm


@require_safe
@requires(Role.VIEWER)
def explorer(request: UserRequest) -> HttpResponse:
    form = ExplorerForm(ExplorerForm.DEFAULTS | request.GET.dict())
    figures = None
    if form.is_valid():
        typed = form.cleaned_data
        figures = Explorer(float(typed["p"] / 100), float(typed["r"]), float(typed["dof"]), float(typed["second_dof"]))
    context = {"title": _("Coverage-factor explorer"), "form": form, "explorer": figures}
    return render(request, "presentation/explorer.html", context)
