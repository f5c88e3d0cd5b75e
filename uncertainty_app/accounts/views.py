import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import SetPasswordForm
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from uncertainty_app.accounts import workflow
from uncertainty_app.accounts.access import Role, User, UserRequest, requires
from uncertainty_app.accounts.forms import NewUserForm, OwnPasswordForm, UserForm
from uncertainty_app.common.errors import refused_as_error
from uncertainty_app.common.lists import ListFilter, render_list


class UserTable(tables.Table):  # type: ignore[misc]
    full_name = tables.Column(linkify=True)
    last_login = tables.DateTimeColumn(verbose_name=gettext_lazy("Last sign-in"))

    class Meta:
        model = User
        fields = ["full_name", "username", "role", "is_active", "last_login"]


class UserFilter(ListFilter):
    search_fields = ["full_name", "username"]
    role = django_filters.ChoiceFilter(choices=Role.choices, empty_label=gettext_lazy("Any"))


@requires(Role.ADMINISTRATOR)
def users(request: UserRequest) -> HttpResponse:
    return render_list(request, "accounts/users.html", User.objects.all(), UserTable, UserFilter, {"title": _("Users")})


@requires(Role.ADMINISTRATOR)
def new_user(request: UserRequest) -> HttpResponse:
    form = NewUserForm(request.POST or None)
    if form.is_valid():
        workflow.save_user(request.user, form.save(commit=False))
        messages.success(request, _("%(name)s can now sign in.") % {"name": form.instance})
        return redirect("accounts:users")
    intro = _("The user must change this password at the first sign-in.")
    context = {"title": _("New user"), "intro": intro, "form": form, "cancel_url": reverse("accounts:users")}
    return render(request, "common/form.html", context)


@requires(Role.ADMINISTRATOR)
def user(request: UserRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(User, pk=pk)
    title = account.full_name
    form = UserForm(request.POST or None, instance=account)
    if form.is_valid():
        with refused_as_error(form, "role"):
            workflow.save_user(request.user, account)
            messages.success(request, _("Saved."))
            return redirect("home:home" if account == request.user else "accounts:users")
    return render(request, "accounts/user.html", {"title": title, "form": form, "account": account})


@requires(Role.ADMINISTRATOR)
def reset_password(request: UserRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(User, pk=pk)
    page = {"title": _("New password for %(name)s") % {"name": account}}
    if account != request.user:
        page["intro"] = _("This signs the user out and revokes their API tokens. They must change it at sign-in.")
    return _password_page(request, SetPasswordForm(account, request.POST or None), page, account.get_absolute_url())


@requires(Role.VIEWER)
def change_password(request: UserRequest) -> HttpResponse:
    form = OwnPasswordForm(request.user, request.POST or None)
    page = {"title": _("Change my password")}
    if request.user.must_change_password:
        page["intro"] = _("An administrator set your password. Choose one that only you know before you go on.")
        page["cancel_url"] = ""
    return _password_page(request, form, page, reverse("home:home"))


def _password_page(
    request: UserRequest, form: "SetPasswordForm[User]", page: dict[str, str], then: str
) -> HttpResponse:
    if form.is_valid():
        workflow.set_password(request.user, form.user, form.cleaned_data["new_password1"])
        if form.user == request.user:
            update_session_auth_hash(request, form.user)
        messages.success(request, _("The password is changed."))
        return redirect(then)
    return render(request, "common/form.html", {"form": form, "cancel_url": then, **page})
