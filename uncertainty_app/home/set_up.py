"""The first-run page, reached by the one-time link that the console prints."""

from django.contrib.auth import login
from django.contrib.auth.forms import BaseUserCreationForm
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare

from uncertainty_app.accounts.access import User, public
from uncertainty_app.accounts.workflow import create_first_administrator, set_up_token
from uncertainty_app.common.forms import PlateauForm


class SetUpForm(PlateauForm, BaseUserCreationForm[User]):
    class Meta:
        model = User
        fields = ["full_name", "username"]


@public
def set_up(request: HttpRequest, token: str) -> HttpResponse:
    expected = set_up_token()
    if expected is None or not constant_time_compare(token, expected):
        raise Http404
    form = SetUpForm(request.POST or None)
    if form.is_valid():
        administrator = form.save(commit=False)
        create_first_administrator(administrator)
        login(request, administrator, backend="django.contrib.auth.backends.ModelBackend")
        return redirect("home:home")
    return render(request, "home/set_up.html", {"form": form})
