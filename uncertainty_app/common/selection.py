"""Ticking the rows of a list to act on them together.

A table offers tick boxes by naming its `row_actions`. An action is a route that is opened with GET and finds the
rows with `ticked`. So it shows or downloads something, and changes nothing until its own form is sent.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from uncertainty_app.common.errors import Refused
from uncertainty_app.common.searching import is_id

M = TypeVar("M", bound=Model)

MOST_TICKED = 200  # their ids travel in an address, and proxies limit its length


@dataclass(frozen=True)
class RowAction:
    route: str
    label: StrOrPromise
    role: str = "viewer"


def actions_for(user: Any, actions: Iterable[RowAction]) -> list[RowAction]:
    return [action for action in actions if user.has_role(action.role)]


def go_to_action(request: HttpRequest, matching: QuerySet[Any], actions: Sequence[RowAction]) -> HttpResponse | None:
    """If one of the list's action buttons was pressed. "All that match" reaches beyond the page that was shown."""
    route = request.GET.get("action")
    if route not in [action.route for action in actions]:
        return None
    if "all" in request.GET:
        ids = list(matching.prefetch_related(None).values_list("pk", flat=True)[: MOST_TICKED + 1])
    else:
        ids = ticked_ids(request)
    _check_count(ids)
    return redirect(reverse(route, query={"id": ids}))


def ticked(request: HttpRequest, records: QuerySet[M]) -> QuerySet[M]:
    """Those of `records` that the address names. Raises Refused if it names none, or too many."""
    ids = ticked_ids(request)
    _check_count(ids)
    return records.filter(pk__in=ids)


def ticked_ids(request: HttpRequest) -> list[int]:
    return [int(text) for text in request.GET.getlist("id") if is_id(text)]


def _check_count(ids: Sequence[int]) -> None:
    if not ids:
        raise Refused(_("Nothing is ticked. Go back to the list and tick at least one row."))
    if len(ids) > MOST_TICKED:
        raise Refused(_("At most %(most)s rows can be handled at once. Narrow the list.") % {"most": MOST_TICKED})
