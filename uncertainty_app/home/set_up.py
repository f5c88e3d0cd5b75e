"""The first-run page, reached by the one-time link that the console prints."""

from typing import Any

from django import forms
from django.contrib.auth import login
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext_lazy as _

from calculations import pango
from uncertainty_app.accounts.access import User, public
from uncertainty_app.accounts.forms import NewUserForm
from uncertainty_app.accounts.workflow import create_first_administrator, set_up_token
from uncertainty_app.home.sample import create_sample_laboratory, is_empty


class SetUpForm(NewUserForm):
    sample = forms.BooleanField(
        label=_("Fill it with a sample laboratory"),
        required=False,
        help_text=_(
            "To try Plateau: made-up instruments, budgets and certificates. They cannot be removed, so start real "
            "work in another data folder. It takes a few seconds."
        ),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not is_empty():
            del self.fields["sample"]

    def clean_sample(self) -> bool:
        wanted: bool = self.cleaned_data["sample"]
        if wanted and (obstacle := pango.obstacle()):
            raise forms.ValidationError(obstacle, code="no_pango")
        return wanted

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
        if form.cleaned_data.get("sample"):
            create_sample_laboratory()
        return redirect("home:home")
    return render(request, "home/set_up.html", {"form": form})
