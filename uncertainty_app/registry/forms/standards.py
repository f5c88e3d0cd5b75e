"""The details of a reference standard's certificate."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from uncertainty_app.common.forms import PlateauForm
from uncertainty_app.common.stale_forms import SeenRows
from uncertainty_app.registry.models import LINE_MODELS, StandardCertificate


class StandardCertificateForm(PlateauForm, forms.ModelForm[StandardCertificate]):
    reason = forms.CharField(
        label=gettext_lazy("Reason for the correction"),
        help_text=gettext_lazy("It goes on record, and shows on the page of each certificate that is affected."),
        widget=forms.Textarea({"rows": 2}),
        required=False,
        max_length=2000,
        initial="",
    )
    accepts_drift = forms.CharField(widget=forms.HiddenInput, required=False, initial="")
    set_aside = forms.Field(widget=forms.HiddenInput, required=False, initial="")

    class Meta:
        model = StandardCertificate
        fields = ["number", "issuer", "valid_from", "valid_until", "drift"]

    def __init__(self, data: QueryDict | None, instance: StandardCertificate, **initial: Any) -> None:
        super().__init__(data, instance=instance, initial=initial)
        edits = LINE_MODELS[instance.kind].history.filter(certificate_id=instance.pk or 0)
        self.fields["values_seen"] = SeenRows(edits)

    def clean(self) -> None:
        start, end = self.cleaned_data.get("valid_from"), self.cleaned_data.get("valid_until")
        if start and end and end < start:
            self.add_error("valid_until", _("The validity ends before it starts."))
