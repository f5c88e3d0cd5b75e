"""Every failure as {"errors": [{"field", "message"}]}. A fault in a budget also has a "code"."""

import logging
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from django.core.exceptions import PermissionDenied, RequestDataTooBig, SuspiciousOperation
from django.forms import BaseForm
from django.http import Http404, HttpRequest, JsonResponse
from django.http.multipartparser import MultiPartParserError
from django.utils.translation import gettext as _
from ninja.errors import AuthenticationError, HttpError, ValidationError
from pydantic import BaseModel, Field

from calculations.engine import BudgetError
from calculations.runs import QueueFull
from uncertainty_app.attachments.errors import TOO_LARGE, AttachmentError
from uncertainty_app.common import full_disk
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.health import database_trouble

logger = logging.getLogger(__name__)
_MOST_ERRORS = 50


class Error(BaseModel):
    field: str = Field(description="Its path, such as inputs.2.half_width. Empty when no one field is at fault.")
    message: str
    code: str = Field("", description="For a fault in a budget, a cell or a file, such as unknown_symbol.")


class Errors(BaseModel):
    errors: list[Error]


class Invalid(Exception):
    """Messages by field."""

    def __init__(self, messages: Mapping[str, str]) -> None:
        super().__init__(messages)
        self.messages = messages


def check(form: BaseForm, api_names: Mapping[str, str] | None = None) -> None:
    """Validate with a page's own form. `api_names` are for the fields that the API calls otherwise."""
    names = {"__all__": "", **(api_names or {})}
    if not form.is_valid():
        raise Invalid({names.get(name, name): " ".join(map(str, texts)) for name, texts in form.errors.items()})


def failure(status: int, messages: Mapping[str, str] | str, code: str = "") -> JsonResponse:
    by_field = {"": messages} if isinstance(messages, str) else messages
    errors = [{"field": field, "message": message} for field, message in by_field.items()]
    if code:
        errors = [error | {"code": code} for error in errors]
    headers = {"WWW-Authenticate": "Bearer"} if status == HTTPStatus.UNAUTHORIZED else {}
    return JsonResponse({"errors": errors[:_MOST_ERRORS]}, status=status, headers=headers)


def explain(request: HttpRequest, error: Any) -> JsonResponse:
    match error:
        case AuthenticationError():
            return failure(401, _("Send a token that is not revoked, in the header “Authorization: Bearer TOKEN”."))
        case PermissionDenied():
            return failure(403, str(error))
        case Http404():
            return failure(404, str(error))
        case AttachmentError():
            return failure(413 if error.code == TOO_LARGE else 422, {error.field: str(error)}, error.code)
        case Refused():
            return failure(409, str(error))
        case RequestDataTooBig():
            return failure(413, _("The request is too large."))
        case Invalid():
            return failure(422, error.messages)
        case BudgetError():
            return failure(422, {error.field: error.message}, error.code)
        case ValidationError():
            return failure(422, dict(map(_schema_error, error.errors)))
        case QueueFull():
            return failure(429, str(error))
        case HttpError():
            cause = error.__cause__  # what the JSON reader raised
            if isinstance(cause, BudgetError):
                return failure(error.status_code, cause.message, cause.code)
            return failure(error.status_code, str(error))
        case MultiPartParserError():
            return failure(400, _("The multipart body cannot be read. Let your HTTP library set its Content-Type."))
        case SuspiciousOperation():
            return failure(400, _("The request cannot be read."))
    logger.error("%s %s failed", request.method, request.path, exc_info=error)
    if full_disk.is_disk_full(error):
        return failure(507, str(full_disk.MESSAGE))
    if trouble := database_trouble(error):
        return failure(503, trouble)
    return failure(500, _("Plateau met a fault of its own. The server’s log has the details."))


def _schema_error(error: Mapping[str, Any]) -> tuple[str, str]:
    # A place opens with "body" or "query", and in a body goes on with the name of the view's argument.
    place = error["loc"][2:] if error["loc"][0] == "body" else error["loc"][1:]
    if not place:
        return "", _("The body must be a JSON object.")
    known = {"missing": _("This field is required."), "extra_forbidden": _("There is no such field.")}
    return ".".join(map(str, place)), known.get(error["type"], error["msg"].removeprefix("Value error, "))
