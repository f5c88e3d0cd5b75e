"""What the routes' schemas share."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Generic, TypeVar

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from calculations.engine import text_of
from uncertainty_app.api.v1.errors import Errors
from uncertainty_app.common.forms import CONTROL_CHARACTERS

T = TypeVar("T")
OR_ERRORS = {422: Errors}  # the OpenAPI file says "4XX", for which django-ninja has no notation
LARGEST_ID = 2**63 - 1


def _text(value: object) -> str:
    if isinstance(value, Decimal) and -20 < value.adjusted() < 0:
        return f"{value:f}"  # 0.0000001 and not 1E-7
    return "" if value is None else text_of(value)


def _day(value: object) -> date:
    """Pydantic alone would also take a number, as seconds since 1970."""
    if not (isinstance(value, str) and re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", value)):
        raise ValueError(_("Write a date as text, like 2026-03-31."))
    return date.fromisoformat(value)


Text = Annotated[str, BeforeValidator(_text, json_schema_input_type=str | float | None)]
Day = Annotated[date, BeforeValidator(_day)]
Id = Annotated[int, Field(strict=True, ge=1, le=LARGEST_ID)]
Words = Annotated[str, Field(max_length=200), AfterValidator(lambda text: CONTROL_CHARACTERS.sub(" ", text))]


class RequestBody(BaseModel):
    """A request's body. A misspelt field is an error, not a value lost."""

    model_config = ConfigDict(extra="forbid")


class ResponseBody(BaseModel):
    model_config = ConfigDict(from_attributes=True)


class Page(BaseModel, Generic[T]):
    count: int = Field(description="Of all that match, on any page.")
    items: list[T]


class Paging(BaseModel):
    limit: int = Field(100, ge=1, le=500)
    offset: int = Field(0, ge=0, le=10**9)

    def page(self, records: QuerySet[Any], show: Callable[[Any], T]) -> Page[T]:
        window = records.order_by("pk")[self.offset : self.offset + self.limit]
        return Page(count=records.count(), items=[show(record) for record in window])


class Searching(Paging):
    search: Words = Field("", description="Words that must all occur.")
