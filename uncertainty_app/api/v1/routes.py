"""The routes put together: tokens in, digits kept, and JSON out whatever happens."""

from collections.abc import Callable
from http import HTTPStatus
from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.urls import URLPattern, re_path
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from ninja import NinjaAPI
from ninja.operation import Operation
from ninja.parser import Parser
from ninja.security import HttpBearer

from calculations.engine import load_json
from uncertainty_app.accounts.access import User, public
from uncertainty_app.api.tokens import user_of
from uncertainty_app.api.v1 import attachments, budgets, calibrations, evaluations, jobs, procedures, registry
from uncertainty_app.api.v1.errors import explain, failure

View = Callable[..., HttpResponseBase]


class PersonalToken(HttpBearer):
    """The only way in. A browser's session never counts, so another site cannot act through it."""

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        if user := user_of(token.strip()):
            request.user = user
        return user


class ExactParser(Parser):
    def parse_body(self, request: HttpRequest) -> Any:
        return load_json(request.body)  # 20.000 keeps its zeros


class Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Operation) -> str:
        return operation.view_func.__name__  # generated clients name their methods after it

    def get_openapi_schema(self, **options: Any) -> Any:
        schema = super().get_openapi_schema(**options)
        for route in schema["paths"].values():
            for answers in (operation["responses"] for operation in route.values()):
                answers["4XX"] = answers.pop(422) | {"description": "Not done. The errors say why."}
        return schema

    def on_exception(self, request: HttpRequest, exc: Any) -> Any:
        return explain(request, exc)


api = Api(
    title="Plateau",
    version="1",
    description="A script acts as the owner of its token, with that person's role. Numbers may be JSON numbers or "
    "text, such as “0,05 µm”; either way their digits are kept.",
    urls_namespace="api:v1",
    auth=PersonalToken(),
    parser=ExactParser(),
    openapi_url=None,
)
for module in (evaluations, registry, budgets, procedures, calibrations, jobs, attachments):
    api.add_router("", module.router)


def _for_scripts(view: View) -> View:
    @public  # past the sign-in check, to the token's
    @csrf_exempt
    def answer(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        response = view(request, **arguments)
        if response.status_code == HTTPStatus.METHOD_NOT_ALLOWED:
            allowed = response["Allow"]
            response = failure(response.status_code, _("This address takes %(methods)s.") % {"methods": allowed})
            response["Allow"] = allowed
        return response

    return answer


def _no_such_route(request: HttpRequest) -> HttpResponseBase:
    return failure(404, _("There is no such route. They end without a slash, and /api/v1/docs lists them."))


urlpatterns = [
    URLPattern(
        route.pattern, _for_scripts(_no_such_route if route.name == "api-root" else route.callback), name=route.name
    )
    for route in api.urls[0]
    if isinstance(route, URLPattern)
]
urlpatterns.append(re_path("", _for_scripts(_no_such_route)))
