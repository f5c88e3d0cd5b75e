"""The register's table and filters."""

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from uncertainty_app.calibrations.traceability import uses_of
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.lists import DATE_PICKER, ON_ONE_LINE, BadgeColumn, ListFilter
from uncertainty_app.common.selection import RowAction
from uncertainty_app.registry.models import Instrument


def relying_on(standard: Instrument, piece: str = "") -> QuerySet[Certificate]:
    return Certificate.objects.filter(calibration__in=uses_of(standard, piece).values("calibration"))


class CertificateTable(tables.Table):  # type: ignore[misc]
    # Numbers are given in the order of issue, which their text need not sort in.
    number = tables.Column(_("Number"), linkify=True, order_by="pk", attrs=ON_ONE_LINE)
    item = tables.Column(_("Item"), order_by=("item", "pk"))
    identification = tables.Column(_("Identification"), orderable=False)
    customer = tables.Column(_("Customer"), order_by=("customer", "pk"))
    calibrated_on = tables.DateColumn(verbose_name=_("Calibrated"), short=False, attrs=ON_ONE_LINE, orderable=False)
    issued_on = tables.DateColumn(
        verbose_name=_("Issued"), short=False, attrs=ON_ONE_LINE, order_by=("issued_on", "pk")
    )
    status = BadgeColumn(_("Status"), orderable=False)

    row_actions = [RowAction("batches:zip", _("Download ZIP")), RowAction("labels:choose", _("Labels"))]

    def value_calibrated_on(self, record: Certificate) -> str:
        return record.calibrated_on.isoformat()

    def value_issued_on(self, record: Certificate) -> str:
        return record.issued_on.isoformat()


class CertificateFilter(ListFilter):
    search_fields = ("search_key",)
    status = django_filters.ChoiceFilter(label=_("Status"), choices=Certificate.Status.choices, empty_label=_("Any"))
    since = django_filters.DateFilter("issued_on", "gte", label=_("Issued from"), widget=DATE_PICKER)
    until = django_filters.DateFilter("issued_on", "lte", label=_("Issued until"), widget=DATE_PICKER)
    standard = django_filters.ModelChoiceFilter(
        queryset=Instrument.objects.all(), method="of_standard", widget=forms.HiddenInput
    )
    piece = django_filters.CharFilter(method="of_piece", widget=forms.HiddenInput, max_length=400)

    def of_standard(self, queryset: QuerySet[Certificate], name: str, standard: Instrument) -> QuerySet[Certificate]:
        return queryset & relying_on(standard, self.form.cleaned_data.get("piece", ""))

    def of_piece(self, queryset: QuerySet[Certificate], name: str, piece: str) -> QuerySet[Certificate]:
        return queryset  # a piece narrows the filter of its standard
