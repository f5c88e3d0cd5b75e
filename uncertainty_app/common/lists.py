"""List pages: search, filters, sorting, paging, ticking and export, the same everywhere."""

from collections.abc import Mapping, Sequence
from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django_tables2 import Column, RequestConfig, Table

from uncertainty_app.common.downloads import TABLE_WRITERS, table_download
from uncertainty_app.common.searching import search
from uncertainty_app.common.selection import MOST_TICKED, actions_for, go_to_action
from uncertainty_app.common.templatetags.plateau import badge

ROWS_A_PAGE = 25
DATE_PICKER = forms.DateInput({"type": "date"})
ON_ONE_LINE = {"td": {"class": "text-nowrap"}}  # a column's attrs, for dates and numbers


class BadgeColumn(Column):  # type: ignore[misc]
    """A field with choices: a coloured word on the page, and its plain label in an export."""

    def render(self, record: Any, value: str, bound_column: Any) -> str:
        return badge(getattr(record, bound_column.name), value)

    def value(self, value: str) -> str:
        return value


class ListFilter(django_filters.FilterSet):  # type: ignore[misc]
    """A search box over `search_fields`; a subclass adds its own filters."""

    search_fields: Sequence[str] = ()
    q = django_filters.CharFilter(label=_("Search"), method="search", widget=forms.SearchInput, max_length=200)

    def search(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return search(queryset, self.search_fields, value)


def render_list(
    request: HttpRequest,
    template: str,
    queryset: QuerySet[Any],
    table_class: type[Table],
    filter_class: type[ListFilter],
    context: Mapping[str, Any] | None = None,
) -> HttpResponse:
    """`template` extends common/list.html. With `?export=csv` or `xlsx` the answer is every matching row."""
    filters = filter_class(request.GET, queryset=queryset, request=request)
    row_actions = actions_for(request.user, getattr(table_class, "row_actions", ()))
    if chosen := go_to_action(request, filters.qs, row_actions):
        return chosen
    table = table_class(filters.qs)
    extension = request.GET.get("export", "")
    RequestConfig(request, paginate=False).configure(table)
    if extension in TABLE_WRITERS:
        rows = table.as_values()
        return table_download(next(rows), rows, str(queryset.model._meta.verbose_name_plural), extension)
    table.paginate(per_page=ROWS_A_PAGE)
    table.page = table.paginator.get_page(request.GET.get("page"))
    page = {
        "table": table,
        "filters": filters.form,
        "is_filtered": filters.form.has_changed(),
        "row_actions": row_actions,
        "can_tick_all_pages": ROWS_A_PAGE < table.paginator.count <= MOST_TICKED,
    }
    return render(request, template, {**page, **(context or {})})
