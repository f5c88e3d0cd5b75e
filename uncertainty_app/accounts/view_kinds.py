"""The commonest kinds of view: a page that anyone may read, a form, and a button that acts on one record."""

from collections.abc import Callable
from typing import Any

from django.db.models import Model
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from uncertainty_app.accounts.access import P, R, Role, UserRequest, View, requires
from uncertainty_app.common.errors import refused_as_message

Action = Callable[..., HttpResponse | None]

a_form = require_http_methods(["GET", "HEAD", "POST"])


def read_only(view: View[P, R]) -> View[P, R]:
    return require_safe(requires(Role.VIEWER)(view))


def button(model: type[Model], role: Role) -> Callable[[Action], Callable[..., HttpResponse]]:
    """The action is given the record that `pk` names. If it returns nothing or is refused, its page comes next."""

    def decorate(action: Action) -> Callable[..., HttpResponse]:
        def view(request: UserRequest, /, pk: int, **others: Any) -> HttpResponse:
            record: Any = get_object_or_404(model, pk=pk)
            with refused_as_message(request):
                return action(request, record, **others) or redirect(record)
            return redirect(record)

        return require_POST(requires(role)(view))

    return decorate
