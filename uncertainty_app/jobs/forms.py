"""These validate only: the workflow saves."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from uncertainty_app.common.forms import PlateauForm
from uncertainty_app.jobs.models import Delivery, Job, JobItem
from uncertainty_app.jobs.workflow import DETAILS
from uncertainty_app.registry.forms.pickers import CustomerField
from uncertainty_app.registry.models import Language


class JobForm(PlateauForm, forms.ModelForm[Job]):
    class Meta:
        model = Job
        fields = list(DETAILS)
        field_classes = {"customer": CustomerField}
        widgets = {"notes": forms.Textarea({"rows": 2})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["received_on"].show_hidden_initial = False
        self.fields["language"].widget.choices = [("", gettext("As before")), *Language.choices]


class ItemForm(PlateauForm, forms.ModelForm[JobItem]):
    class Meta:
        model = JobItem
        fields = ["condition", "uncalibrated_reason"]
        labels = {"uncalibrated_reason": _("Return it without calibration, because")}
        help_texts = {
            "condition": _("A calibration that is still a draft takes the change over."),
            "uncalibrated_reason": _("The delivery note prints this. Leave it empty to calibrate the instrument."),
        }


class DeliveryForm(PlateauForm, forms.ModelForm[Delivery]):
    items = forms.TypedMultipleChoiceField(
        label=_("Instruments"),
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        error_messages={
            "required": _("Tick at least one instrument."),
            "invalid_choice": _("One of the instruments is no longer ready, or has been delivered. Look again."),
        },
    )

    class Meta:
        model = Delivery
        fields = ["items", "delivered_on", "remarks"]

    def __init__(self, data: Any, ready: Sequence[JobItem]) -> None:
        super().__init__(data, initial={"items": [item.pk for item in ready]})
        self.fields["delivered_on"].show_hidden_initial = False
        field = self.fields["items"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [(item.pk, _with_result(item)) for item in ready]


def _with_result(item: JobItem) -> str:
    outcome = item.calibration.get_outcome_display() if item.calibration else ""
    return " · ".join(str(part) for part in (item, item.state.label, outcome) if part)
