from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from calculations.engine import parse_number
from uncertainty_app.common.forms import PlateauForm


class NumberField(forms.CharField):
    """A plain number between two limits, typed with a decimal point or comma."""

    def __init__(self, low: str, high: str, **kwargs: Any) -> None:
        super().__init__(widget=forms.TextInput({"inputmode": "decimal", "autocomplete": "off"}), **kwargs)
        self.limits = {"low": low, "high": high}

    def clean(self, value: Any) -> Decimal:
        text = super().clean(value)
        try:
            number = parse_number(text.removesuffix("%"))
        except ValueError as cause:
            raise forms.ValidationError(str(cause)) from None
        if not Decimal(self.limits["low"]) <= number <= Decimal(self.limits["high"]):
            raise forms.ValidationError(_("Give a number from %(low)s to %(high)s.") % self.limits)
        return number


class ExplorerForm(PlateauForm, forms.Form):
    DEFAULTS = {"p": "95", "r": "2", "dof": "4", "second_dof": "9"}

    p = NumberField("50", "99.9999", label=_("Coverage probability, %"))
    r = NumberField("0.1", "100", label=_("Ratio r"), help_text=_("Rectangle's u over the rest."))
    dof = NumberField("1", "1000", label=_("Degrees of freedom ν"), help_text=_("Readings less one."))
    second_dof = NumberField("1", "1000", label=_("Second Student term's ν"), help_text=_("For Student*Student."))
