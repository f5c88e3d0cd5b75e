"""The API's pages for people: tokens and the reference."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.api.models import Token
from uncertainty_app.api.tokens import create_token, revoke_token
from uncertainty_app.api.v1.routes import api
from uncertainty_app.common.errors import refused_as_error
from uncertainty_app.common.forms import PlateauForm


class TokenForm(PlateauForm, forms.ModelForm[Token]):
    class Meta:
        model = Token
        fields = ["name"]


@requires(Role.VIEWER)
@never_cache
def tokens(request: UserRequest) -> HttpResponse:
    form, secret = TokenForm(request.POST or None), ""
    if form.is_valid():
        with refused_as_error(form, "name"):
            # Shown in this very response: a redirect would have to keep it in a cookie or the session.
            form, secret = TokenForm(), create_token(request.user, form.cleaned_data["name"])
    context = {
        "title": _("API tokens"),
        "form": form,
        "secret": secret,
        "tokens": request.user.tokens.filter(revoked_at=None),
        "changes": Token.history.filter(user=request.user),
    }
    return render(request, "api/tokens.html", context)


@requires(Role.VIEWER)
@require_POST
def revoke(request: UserRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(request.user.tokens, pk=pk)
    revoke_token(request.user, token.pk)
    messages.success(request, _("The token “%(name)s” no longer works.") % {"name": token})
    return redirect("api:tokens")


@requires(Role.VIEWER)
def reference(request: UserRequest) -> HttpResponse:
    return render(request, "api/reference.html", {"title": _("API reference")})


@requires(Role.VIEWER)
def openapi(request: UserRequest) -> JsonResponse:
    return JsonResponse(api.get_openapi_schema())
