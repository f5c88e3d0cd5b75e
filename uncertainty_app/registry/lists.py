"""The columns and filters of the registry's lists."""

from datetime import timedelta
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from uncertainty_app.common.lists import ON_ONE_LINE, BadgeColumn, ListFilter
from uncertainty_app.common.selection import RowAction
from uncertainty_app.common.templatetags.plateau import badge
from uncertainty_app.registry.models import Capability, Customer, Instrument

DUE_SOON = timedelta(days=30)
INSTRUMENT_SEARCH = ["search_key", "customer__name_key"]
CUSTOMER_SEARCH = ["name", "address", "contact", "email", "mail_to"]


def column(name: str, **options: Any) -> Any:
    """Sorted with the id as a tie-break, so that no row is on two pages or on none."""
    return tables.Column(order_by=(name, "pk"), **options)


class InstrumentTable(tables.Table):  # type: ignore[misc]
    name = column("name", linkify=True)
    manufacturer = column("manufacturer")
    model = column("model")
    serial_number = column("serial_number", attrs=ON_ONE_LINE)
    asset_number = column("asset_number", attrs=ON_ONE_LINE)
    customer = column("customer__name", linkify=True)
    due_on = column("due_on")
    failure = BadgeColumn(_("Failure"), order_by=("failed_on", "pk"))

    row_actions = [RowAction("batches:start", _("Start calibrations"), "technician")]

    class Meta:
        model = Instrument
        fields = ["name", "manufacturer", "model", "serial_number", "asset_number", "customer", "due_on", "failure"]

    def render_name(self, record: Instrument) -> str:
        return (
            format_html("{} {}", record.name, badge("retired", gettext("Retired"))) if record.retired else record.name
        )

    def render_due_on(self, record: Instrument) -> str:
        overdue = badge("overdue", gettext("Overdue")) if record.is_overdue else ""
        return format_html('<span class="text-nowrap">{}</span> {}', record.due_on, overdue)

    def value_name(self, record: Instrument) -> str:
        return record.name

    def value_customer(self, value: Customer) -> str:
        return value.name

    def value_due_on(self, record: Instrument) -> object:
        return record.due_on


class StandardTable(InstrumentTable):
    certificate = column("certificate", verbose_name=_("Latest certificate"))

    class Meta(InstrumentTable.Meta):
        exclude = ["customer"]
        sequence = ["...", "certificate", "due_on", "failure"]


class StandardFilter(ListFilter):
    search_fields = INSTRUMENT_SEARCH
    state = django_filters.ChoiceFilter(
        label=_("State"),
        method="in_state",
        empty_label=_("Any"),
        choices=[
            ("in_use", _("In use")),
            ("due", _("Due within 30 days")),
            ("overdue", _("Overdue")),
            ("failed", _("Failed")),
            ("retired", _("Retired")),
        ],
    )

    def in_state(self, instruments: QuerySet[Instrument], name: str, state: str) -> QuerySet[Instrument]:
        today = timezone.localdate()
        failed = Q(failed_on__isnull=False)
        conditions = {"due": Q(due_on__lte=today + DUE_SOON) | failed, "overdue": Q(due_on__lt=today), "failed": failed}
        return instruments.filter(conditions.get(state, Q()), retired=state == "retired")


class InstrumentFilter(StandardFilter):
    owner = django_filters.ChoiceFilter(
        label=_("Owner"),
        method="owned_by",
        empty_label=_("Any"),
        choices=[("customer", _("A customer")), ("laboratory", _("The laboratory"))],
    )

    def owned_by(self, instruments: QuerySet[Instrument], name: str, owner: str) -> QuerySet[Instrument]:
        return instruments.filter(customer__isnull=owner == "laboratory")


class CustomerTable(tables.Table):  # type: ignore[misc]
    name = column("name", linkify=True)
    address = column("address")
    country = column("country")
    contact = column("contact")
    email = column("email")
    phone = column("phone", attrs=ON_ONE_LINE)
    # In the export alone, so that the file imports back.
    mail_to = tables.Column(visible=False)
    mail_language = tables.Column(visible=False)
    wants_reminders = tables.Column(visible=False)

    class Meta:
        model = Customer
        fields = ["name", "address", "country", "contact", "email", "phone"]

    def render_address(self, value: str) -> str:
        return ", ".join(value.splitlines())

    def value_address(self, value: str) -> str:
        return value

    def value_wants_reminders(self, value: bool) -> str:
        return gettext("yes") if value else gettext("no")


class CustomerFilter(ListFilter):
    search_fields = CUSTOMER_SEARCH
    country = django_filters.CharFilter(
        label=_("Country"), lookup_expr="iexact", max_length=2, widget=forms.TextInput({"size": 4})
    )


class CapabilityTable(tables.Table):  # type: ignore[misc]
    quantity = column("quantity", linkify=True)
    range_text = tables.Column(verbose_name=_("Range"), orderable=False)
    uncertainty = tables.Column(orderable=False)
    remarks = column("remarks")

    class Meta:
        model = Capability
        fields = ["quantity", "range_text", "uncertainty", "remarks"]


class CapabilityFilter(ListFilter):
    search_fields = ["quantity", "unit", "remarks"]
