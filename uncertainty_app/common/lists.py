"""List pages: search, filters, sorting, paging and export, the same everywhere."""

from collections.abc import Mapping, Sequence
from typing import Any

import django_filters
from django import forms
from django.db import connection
from django.db.models import F, Q, QuerySet
from django.db.models.functions import Collate
from django.db.models.lookups import IContains
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django_tables2 import RequestConfig, Table

from uncertainty_app.common.downloads import TABLE_WRITERS, table_download

ROWS_A_PAGE = 25
MOST_SEARCH_WORDS = 8
FEW_MATCHES = 1000


def search(queryset: QuerySet[Any], fields: Sequence[str], text: str) -> QuerySet[Any]:
    """Rows in which every word occurs in one of the fields."""
    words = text.split()[:MOST_SEARCH_WORDS]
    if not words:
        return queryset
    matching = queryset.filter(*(_occurs(word, fields) for word in words))
    # Finding a few rows takes a reading of the whole table. Their ids spare it another, to count or sort them.
    found = list(matching.order_by().values_list("pk", flat=True)[: FEW_MATCHES + 1])
    return queryset.filter(pk__in=found) if len(found) <= FEW_MATCHES else matching


def _occurs(word: str, fields: Sequence[str]) -> Q:
    if connection.vendor == "postgresql":  # it folds case much faster in the C collation, which knows only ASCII
        matches = [Q(IContains(Collate(field, "C") if word.isascii() else F(field), word)) for field in fields]
    else:
        # SQLite ignores case in ASCII only, as bytes.lower does, so spellings that differ beyond that are tried too.
        usual = (word, word.lower(), word.upper(), word.capitalize())
        spellings = {spelling.encode().lower(): spelling for spelling in usual}.values()
        matches = [Q(**{f"{field}__icontains": spelling}) for field in fields for spelling in spellings]
    return Q(*matches, _connector=Q.OR)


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
    table = table_class(filters.qs)
    extension = request.GET.get("export", "")
    RequestConfig(request, paginate=False).configure(table)
    if extension in TABLE_WRITERS:
        rows = table.as_values()
        return table_download(next(rows), rows, str(queryset.model._meta.verbose_name_plural), extension)
    table.paginate(per_page=ROWS_A_PAGE)
    table.page = table.paginator.get_page(request.GET.get("page"))
    page = {"table": table, "filters": filters.form, "is_filtered": filters.form.has_changed()}
    return render(request, template, {**page, **(context or {})})
