from typing import Any

from django import forms
from django.utils.translation import gettext as _

from calculations.tables import country_code
from uncertainty_app.common.forms import PlateauForm
from uncertainty_app.registry.forms.pickers import CustomerField
from uncertainty_app.registry.models import Customer, Instrument, Language

MAIL_FIELDS = ["mail_to", "mail_language", "wants_reminders"]


class CountryField(forms.CharField):
    def __init__(self, **kwargs: Any) -> None:
        # With a length limit a browser cuts “Germany” to GE, which is Georgia. The model checks the code.
        kwargs["max_length"] = None
        super().__init__(**kwargs)

    def to_python(self, value: Any) -> str:
        return country_code(str(super().to_python(value))).upper()


class CustomerForm(PlateauForm, forms.ModelForm[Customer]):
    class Meta:
        model = Customer
        fields = ["name", "address", "country", "contact", "email", "phone", *MAIL_FIELDS]
        field_classes = {"country": CountryField}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["mail_language"].widget.choices = [("", _("As on their certificates")), *Language.choices]

    def clean(self) -> None:
        typed = self.cleaned_data
        if typed.get("wants_reminders") and typed.get("mail_to") == typed.get("email") == "":
            self.add_error("mail_to", _("Give an address for the reminders."))

    @property
    def mail_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in MAIL_FIELDS]

    @property
    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name not in MAIL_FIELDS]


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
