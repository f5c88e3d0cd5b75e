"""The goods-in desk's two forms: a new job with its instruments, and more instruments for a job."""

from collections import Counter
from typing import Any

from django import forms
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from uncertainty_app.common.forms import PlateauForm
from uncertainty_app.jobs.forms import JobForm
from uncertainty_app.jobs.matching import Matches, match_numbers
from uncertainty_app.jobs.models import CONDITION_LENGTH, MOST_ITEMS
from uncertainty_app.jobs.pasted import PastedList, UnreadableList, read_list
from uncertainty_app.procedures.models import InstrumentModel
from uncertainty_app.registry.forms.instruments import CustomerForm
from uncertainty_app.registry.forms.pickers import CustomerField, Unpicked
from uncertainty_app.registry.identity import find_customer
from uncertainty_app.registry.models import Customer, Instrument

_DESCRIPTION = ("name", "manufacturer", "model", "measuring_range", "resolution")
_LONGEST_LIST = 100_000


class CustomerOrNameField(CustomerField):
    """A name that was typed without choosing a suggestion stands for that customer, or else for a new one."""

    def to_python(self, value: Any) -> Any:
        if isinstance(value, Unpicked) and value:
            return find_customer(value.replace("\x00", " ")) or Customer(name=str(value))
        return super().to_python(value)


class NewJobForm(JobForm):
    customer = CustomerOrNameField(label=_("Customer"), help_text=_("Choose one, or type the name of a new one."))

    class Meta(JobForm.Meta):
        fields = [name for name in JobForm.Meta.fields if name != "customer"]


class NewCustomerForm(CustomerForm):
    """Its name comes from the job's form. An address is required, so a half-typed name makes no customer."""

    prefix = "new_customer"

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields = {name: self.fields[name] for name in ("name", "address", "country", "email")}
        self.fields["address"].required = True
        self.fields["address"].error_messages["required"] = gettext(
            "No customer has this name yet. Give the new customer’s address, or choose one of the suggestions."
        )


class ListField(forms.CharField):
    def clean(self, value: Any) -> PastedList:
        try:
            pasted = read_list(super().clean(value))
        except UnreadableList as error:
            raise forms.ValidationError(str(error), code="unreadable") from None
        if len(pasted.numbers) > MOST_ITEMS:
            message = gettext("This list has %(count)s numbers, and a job holds at most %(most)s. Divide it.")
            raise forms.ValidationError(message % {"count": len(pasted.numbers), "most": MOST_ITEMS}, code="too_many")
        return pasted


class InstrumentsForm(PlateauForm, forms.Form):
    numbers = ListField(
        label=_("Serial numbers"),
        required=False,
        strip=False,
        max_length=_LONGEST_LIST,
        widget=forms.Textarea({"rows": 9, "spellcheck": "false", "autocapitalize": "off"}),
        help_text=_("Paste or scan them, one on a line. A known instrument is also found by its asset number."),
    )
    condition = forms.CharField(
        label=_("Condition on arrival"),
        required=False,
        max_length=CONDITION_LENGTH,
        help_text=_("For all of them. You can then change it for each. Certificates print it."),
    )
    instrument_model = forms.ModelChoiceField(
        InstrumentModel.objects.all(), label=_("Instrument model"), required=False, empty_label=_("None of these")
    )
    name = forms.CharField(
        label=_("Name"), required=False, max_length=200, help_text=_("What they are, such as “Digital calliper”.")
    )
    manufacturer = forms.CharField(label=_("Manufacturer"), required=False, max_length=200)
    model = forms.CharField(label=_("Model"), required=False, max_length=200)
    measuring_range = forms.CharField(label=_("Measuring range"), required=False, max_length=200)
    resolution = forms.CharField(label=_("Resolution"), required=False, max_length=100)

    matches: Matches | None = None

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not InstrumentModel.objects.exists():
            del self.fields["instrument_model"]

    def instruments_of(self, customer: Customer) -> list[Instrument]:
        """What the list stands for. Anything that is still to be settled becomes the form's error."""
        if not self.is_valid():
            return []
        pasted, described = self.cleaned_data["numbers"], self._described()
        self.matches = match_numbers(pasted.numbers, customer, described, self.data)
        self.matches.notices[:0] = pasted.notices
        lines = self.matches.lines
        if count := sum(line.is_open for line in lines):
            message = ngettext("%(count)s number needs your answer.", "%(count)s numbers need your answer.", count)
            self.add_error(None, f"{message % {'count': count}} {gettext('Nothing is saved yet.')}")
        elif lines and not self.matches.instruments:
            self.add_error(None, gettext("Every number is left out, so there is nothing to add."))
        if not described.name and (count := sum(line.is_new for line in lines)):
            message = ngettext(
                "%(count)s number is new for this customer. Say what instrument it is.",
                "%(count)s numbers are new for this customer. Say what instruments they are.",
                count,
            )
            self.add_error("name", message % {"count": count})
        return self.matches.instruments

    def _described(self) -> Instrument:
        described = Instrument(**{name: self.cleaned_data[name] for name in _DESCRIPTION})
        if model := self.cleaned_data.get("instrument_model"):
            described.manufacturer, described.model = model.manufacturer, model.model
            _complete_from_others(described, model)
        return described


def _complete_from_others(described: Instrument, model: InstrumentModel) -> None:
    """The model's commonest name. A range or a resolution is taken only if its instruments agree on it."""
    others = list(model.instruments().order_by().values_list("name", "measuring_range", "resolution"))
    if not others:
        return
    names, ranges, resolutions = zip(*others, strict=True)
    described.name = described.name or Counter(names).most_common(1)[0][0]
    described.measuring_range = described.measuring_range or _agreed(ranges)
    described.resolution = described.resolution or _agreed(resolutions)


def _agreed(texts: tuple[str, ...]) -> str:
    given = set(texts) - {""}
    return given.pop() if len(given) == 1 else ""
