from decimal import Decimal
from typing import Any

from django import forms
from django.urls import reverse_lazy
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations.calibration import with_default_unit
from calculations.engine import BudgetError, parse_number, parse_unit, plain_text, read_amount, read_parameters
from uncertainty_app.common.forms import PlateauForm
from uncertainty_app.registry.forms.instruments import CountryField
from uncertainty_app.registry.logo import MOST_MEGABYTES, logo_png
from uncertainty_app.registry.models import Capability, Laboratory, Wording
from uncertainty_app.registry.wording import default_wording

SHOWS_EXAMPLE = {
    "hx-get": reverse_lazy("registry:numbering_example"),
    "hx-trigger": "input delay:200ms",
    "hx-include": "#id_numbering_pattern, #id_first_number",
    "hx-target": "#numbering-example",
}


class NumberingForm(PlateauForm, forms.ModelForm[Laboratory]):
    class Meta:
        model = Laboratory
        fields = ["numbering_pattern", "first_number"]


class LaboratoryForm(PlateauForm, forms.ModelForm[Laboratory]):
    new_logo = forms.FileField(
        label=gettext_lazy("Logo"),
        required=False,
        help_text=gettext_lazy("A PNG or JPEG image of up to 5 MB."),
        widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
    )
    remove_logo = forms.BooleanField(label=gettext_lazy("Remove the logo"), required=False)

    class Meta:
        model = Laboratory
        fields = [
            *("name", "address", "country", "email", "phone", "accreditation_number"),
            *("numbering_pattern", "first_number", "requires_second_person", "default_method", "default_probability"),
        ]
        field_classes = {"country": CountryField}
        widgets = {
            "numbering_pattern": forms.TextInput(SHOWS_EXAMPLE),
            "first_number": forms.TextInput({"inputmode": "numeric", **SHOWS_EXAMPLE}),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["first_number"] = self.instance.first_sequence(timezone.localdate())
        if not self.instance.logo:
            del self.fields["remove_logo"]

    def clean_new_logo(self) -> bytes:
        upload = self.cleaned_data["new_logo"]
        return logo_png(upload.read(MOST_MEGABYTES * 1024 * 1024 + 1)) if upload else b""

    def clean(self) -> None:
        logo = self.cleaned_data.get("new_logo", b"")
        if logo and self.errors:
            self.add_error("new_logo", _("Choose the file again: a browser does not keep it when a form comes back."))
        elif logo or self.cleaned_data.get("remove_logo"):
            self.instance.logo = logo


class WordingForm(PlateauForm, forms.ModelForm[Wording]):
    class Meta:
        model = Wording
        fields = ["traceability", "validity", "reproduction", "uncertainty_document", "conformity_document"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, default in default_wording(self.instance.language).items():
            self.fields[name].widget.attrs |= {"placeholder": default, "lang": self.instance.language}


class CapabilityForm(PlateauForm, forms.ModelForm[Capability]):
    class Meta:
        model = Capability
        fields = ["quantity", "lower", "upper", "unit", "uncertainty", "remarks"]
        widgets = {
            "quantity": forms.TextInput({"list": "quantities"}),
            "lower": forms.TextInput({"inputmode": "decimal"}),
            "upper": forms.TextInput({"inputmode": "decimal"}),
        }

    def clean(self) -> None:
        ends: dict[str, Decimal] = {}
        for name in ("lower", "upper", "unit"):
            try:
                if name == "unit":
                    parse_unit(self.cleaned_data.get(name, ""))
                elif self.cleaned_data.get(name):
                    ends[name] = parse_number(self.cleaned_data[name])
            except ValueError as cause:
                self.add_error(name, str(cause))
        if len(ends) == 2 and ends["lower"] > ends["upper"]:
            self.add_error("upper", _("The range ends below its start."))
        if not self.errors:
            try:
                self._try_out([abs(end) for end in ends.values()])
            except BudgetError as error:
                self.add_error("uncertainty", error.message)

    def _try_out(self, sizes: list[Decimal]) -> None:
        """Work the CMC out at the ends of its range, so that a mistake shows now and not during a calibration."""
        text, unit = self.cleaned_data["uncertainty"], self.cleaned_data["unit"]
        for size in sizes if any(sizes) else [*sizes, Decimal(1)]:
            nominal = with_default_unit(plain_text(size), unit)
            cmc = read_amount(text, read_parameters({"nominal": nominal}))
            if parse_unit(unit).names and not cmc.unit and not cmc.derived:
                message = _("Give the CMC its unit, as in 0.8 µm, 0.02 % or = 0.5 [µm] + 2e-6*nominal.")
                raise BudgetError("", message, code="invalid_unit")
            if cmc.value < 0 or (size and not cmc.value):
                message = _("The CMC must be above zero, and at %(at)s it is not.") % {"at": nominal}
                raise BudgetError("", message, code="out_of_range", nominal=nominal)
