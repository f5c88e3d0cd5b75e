from typing import Any

from django import forms
from django.utils.translation import gettext as _

from uncertainty_app.common.forms import PlateauForm
from uncertainty_app.registry.forms.pickers import CustomerField
from uncertainty_app.registry.models import Customer, Instrument


class CountryField(forms.CharField):
    def to_python(self, value: Any) -> str:
        return str(super().to_python(value)).upper()


class CustomerForm(PlateauForm, forms.ModelForm[Customer]):
    class Meta:
        model = Customer
        fields = ["name", "address", "country", "contact", "email", "phone"]
        field_classes = {"country": CountryField}


class InstrumentForm(PlateauForm, forms.ModelForm[Instrument]):
    class Meta:
        model = Instrument
        fields = [
            *("name", "customer", "manufacturer", "model", "serial_number", "asset_number"),
            *("measuring_range", "resolution", "interval_months", "due_on", "notes", "is_standard", "retired"),
        ]
        field_classes = {"customer": CustomerField}
        widgets = {"interval_months": forms.TextInput({"inputmode": "numeric"})}

    def clean(self) -> None:
        # A field with an error of its own is missing from cleaned_data, and needs no second message.
        if self.cleaned_data.get("serial_number") == self.cleaned_data.get("asset_number") == "":
            self.add_error(
                "serial_number", _("Give a serial number or an asset number: a certificate must identify its item.")
            )
