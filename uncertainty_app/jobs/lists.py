from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Count, Max, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from uncertainty_app.common.lists import DATE_PICKER, ON_ONE_LINE, ListFilter
from uncertainty_app.common.searching import match_key, search
from uncertainty_app.common.templatetags.plateau import badge
from uncertainty_app.jobs.models import Delivery, Job, JobItem, JobQuerySet
from uncertainty_app.registry.lists import column

STATES = [("open", _("In the house")), ("late", _("Late")), *Job.State.choices]


def listed_jobs() -> JobQuerySet:
    """Each with its `state`, its `item_count` and the day of its last delivery, `delivered_on`."""
    items = JobItem.objects.filter(job=OuterRef("pk")).order_by().values("job").annotate(count=Count("pk"))
    deliveries = Delivery.objects.filter(job=OuterRef("pk")).order_by().values("job").annotate(last=Max("delivered_on"))
    jobs = Job.objects.with_state().select_related("customer")
    return jobs.annotate(item_count=Coalesce(Subquery(items.values("count")), 0)).annotate(
        delivered_on=Subquery(deliveries.values("last"))
    )


def in_state(jobs: JobQuerySet, state: str) -> JobQuerySet:
    """`state` is one of STATES."""
    if state == "open":
        return jobs.in_the_house()
    if state == "late":
        return jobs.late()
    return jobs.filter(state=state)  # type: ignore[misc]


def search_jobs(jobs: QuerySet[Job], text: str) -> QuerySet[Job]:
    """By words of the two numbers and the customer's name, or by an instrument's whole serial number."""
    if not text.strip():
        return jobs
    by_words = search(Job.objects.all(), ["number", "order_number", "customer__name_key"], text)
    holding = JobItem.objects.filter(instrument__serial_key=match_key(text)).values("job")
    return jobs.filter(pk__in=by_words.values("pk").union(holding.order_by()))


class JobTable(tables.Table):  # type: ignore[misc]
    number = tables.Column(_("Number"), order_by="pk", linkify=True, attrs=ON_ONE_LINE)
    customer = column("customer__name", accessor="customer__name", verbose_name=_("Customer"))
    order_number = column("order_number", verbose_name=_("Order number"))
    item_count = tables.Column(_("Instruments"), orderable=False, attrs={"cell": {"class": "num"}})
    received_on = column("received_on", verbose_name=_("Received"), attrs=ON_ONE_LINE)
    promised_on = column("promised_on", verbose_name=_("Promised"), attrs=ON_ONE_LINE)
    delivered_on = tables.Column(_("Last delivery"), orderable=False, attrs=ON_ONE_LINE)
    state = tables.Column(_("State"), orderable=False)

    class Meta:
        order_by = "-number"

    def render_state(self, record: Job) -> str:
        late = badge("overdue", gettext("Late")) if record.is_late else ""
        return format_html("{} {}", badge(record.state, record.state_label), late)

    def value_state(self, record: Job) -> str:
        return record.state_label


class JobFilter(ListFilter):
    state = django_filters.ChoiceFilter(label=_("State"), choices=STATES, empty_label=_("Any"), method="by_state")
    since = django_filters.DateFilter("received_on", "gte", label=_("Received from"), widget=DATE_PICKER)
    until = django_filters.DateFilter("received_on", "lte", label=_("To"), widget=DATE_PICKER)

    def search(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return search_jobs(queryset, value)

    def by_state(self, queryset: JobQuerySet, name: str, value: str) -> JobQuerySet:
        return in_state(queryset, value)
