from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.common.lists import DATE_PICKER, ON_ONE_LINE, BadgeColumn, ListFilter
from uncertainty_app.common.searching import is_id, search
from uncertainty_app.common.selection import RowAction
from uncertainty_app.presentation.verdicts import Verdicts
from uncertainty_app.registry.lists import INSTRUMENT_SEARCH
from uncertainty_app.registry.models import Instrument


class CalibrationTable(tables.Table):  # type: ignore[misc]
    # Each order ends in the number, or rows that tie could appear on two pages.
    id = tables.Column(_("No."), linkify=True)
    instrument = tables.Column(
        _("Instrument"),
        "instrument__name",
        order_by=("instrument__name", "id"),
        linkify=lambda record: record.get_absolute_url(),
    )
    identification = tables.Column(_("Serial or asset number"), "instrument__identification", orderable=False)
    customer = tables.Column(_("Customer"), "instrument__customer__name", order_by=("instrument__customer__name", "id"))
    calibrated_on = tables.Column(_("Calibrated"), order_by=("calibrated_on", "id"), attrs=ON_ONE_LINE)
    technician = tables.Column(_("Technician"), "technician__full_name", order_by=("technician__full_name", "id"))
    outcome = BadgeColumn(_("Outcome"), order_by=("outcome", "-id"))
    state = BadgeColumn(_("State"), order_by=("state", "-id"))

    row_actions = [
        RowAction("batches:readings", _("Enter readings"), "technician"),
        RowAction("batches:details", _("Set shared details"), "technician"),
        RowAction("batches:submit", _("Submit for review"), "technician"),
        RowAction("batches:review", _("Review and issue"), "reviewer"),
        RowAction("batches:zip_of_calibrations", _("Download ZIP")),
    ]

    class Meta:
        order_by = "-id"


class CalibrationFilter(ListFilter):
    state = django_filters.ChoiceFilter(label=_("State"), choices=Calibration.State.choices, empty_label=_("Any"))
    outcome = django_filters.ChoiceFilter(label=_("Outcome"), choices=Verdicts.choices, empty_label=_("Any"))
    since = django_filters.DateFilter("calibrated_on", "gte", label=_("From"), widget=DATE_PICKER)
    until = django_filters.DateFilter("calibrated_on", "lte", label=_("To"), widget=DATE_PICKER)

    def search(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        found = queryset.filter(instrument__in=search(Instrument.objects.all(), INSTRUMENT_SEARCH, value))
        return found | queryset.filter(pk=value) if is_id(value) else found
