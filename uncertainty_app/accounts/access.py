"""Who may do what. A view opens with `requires` or `public`; a state change opens with `require`."""

from collections.abc import Callable
from functools import wraps
from http import HTTPStatus
from typing import Any, Concatenate, ParamSpec, TypeVar

from django.contrib.auth.decorators import login_not_required as public
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django_htmx.middleware import HtmxDetails

from uncertainty_app.accounts.models import Role, User

__all__ = ["Role", "User", "UserRequest", "public", "require", "requires"]

P = ParamSpec("P")
R = TypeVar("R", bound=HttpResponseBase)

_OPEN_WITH_A_GIVEN_PASSWORD = ("accounts:change_password", "accounts:sign_out")


class UserRequest(HttpRequest):
    """A request that has passed the sign-in check."""

    user: User
    htmx: HtmxDetails


View = Callable[Concatenate[UserRequest, P], R]


def require(user: User, role: Role) -> None:
    if not user.has_role(role):
        raise PermissionDenied(
            _("This needs the role “%(role)s”. An administrator can change yours.") % {"role": role.label}
        )


def requires(role: Role) -> Callable[[View[P, R]], View[P, R]]:
    def decorate(view: View[P, R]) -> View[P, R]:
        @wraps(view)
        def guarded(request: UserRequest, /, *args: P.args, **kwargs: P.kwargs) -> R:
            require(request.user, role)
            return view(request, *args, **kwargs)

        return guarded

    return decorate


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    """Pages go to the sign-in form. A script's request gets 401 instead, so that the page can keep what was typed."""

    def process_view(self, request: Any, view_func: Any, view_args: Any, view_kwargs: Any) -> Any:
        # First, unlike Django: looking up the user needs the database, and the API reports that fault in its own way.
        if not getattr(view_func, "login_required", True):
            return None
        if not request.user.is_authenticated:
            return self.handle_no_permission(request, view_func)
        if not request.user.must_change_password or request.resolver_match.view_name in _OPEN_WITH_A_GIVEN_PASSWORD:
            return None
        if _is_from_script(request):
            return HttpResponse(_("Choose your own password first."), status=HTTPStatus.UNAUTHORIZED)
        return redirect("accounts:change_password")

    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> Any:
        if _is_from_script(request):
            return HttpResponse(_("Your sign-in has expired."), status=HTTPStatus.UNAUTHORIZED)
        return super().handle_no_permission(request, view_func)


def _is_from_script(request: HttpRequest) -> bool:
    return "HX-Request" in request.headers or request.headers.get("Sec-Fetch-Dest") == "empty"
