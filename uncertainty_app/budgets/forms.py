from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.engine import MAIN_METHODS, METHODS
from uncertainty_app.budgets.models import Revision
from uncertainty_app.common.forms import PlateauForm
from uncertainty_app.presentation.names import method_name

CODE = {"spellcheck": "false", "autocapitalize": "off"}


def method_choices() -> list[Any]:
    main = [(name, method_name(name)) for name in MAIN_METHODS]
    others = [(name, method_name(name)) for name in METHODS if name not in MAIN_METHODS]
    return [("auto", gettext("Automatic (recommended)")), *main, (gettext("For comparison, or if prescribed"), others)]


def _choices(name: str) -> Any:
    return Revision._meta.get_field(name).choices  # type: ignore[union-attr]


class NewBudgetForm(PlateauForm, forms.Form):
    title = forms.CharField(
        label=_("Title"), max_length=200, help_text=_("What is calibrated, such as “Micrometer, 0 to 25 mm”.")
    )


class SettingsForm(PlateauForm, forms.Form):
    """The editor's fields that are not rows. It only draws them: a draft is saved whatever they hold."""

    title = forms.CharField(label=_("Title"))
    description = forms.CharField(label=_("Procedure and notes"), widget=forms.Textarea)
    quantity = forms.CharField(label=_("Quantity, for the CMC"), widget=forms.TextInput({"list": "quantities"}))
    model = forms.CharField(
        label=_("Equation"), widget=forms.Textarea({"rows": 1, "placeholder": "e = l + dl - l_ref", **CODE})
    )
    unit = forms.CharField(label=_("Unit of the result"), widget=forms.TextInput(CODE))
    coverage_probability = forms.CharField(
        label=_("Coverage probability"),
        widget=forms.TextInput({"inputmode": "decimal", "placeholder": "95 %"}),
        help_text=_("Usually 95 % or 95.45 %."),
    )
    method = forms.ChoiceField(
        label=_("Method"),
        choices=method_choices,
        help_text=_("Automatic states P*N where it prints the same U as the exact result, and otherwise that result."),
    )
    k = forms.CharField(label=_("Fixed k"), widget=forms.TextInput({"inputmode": "decimal", "placeholder": "2"}))
    second_order = forms.ChoiceField(
        label=_("Second-order terms"), choices=_choices("second_order"), help_text=_("For GUM and fixed k only.")
    )
    rounding = forms.ChoiceField(label=_("Rounding of U"), choices=_choices("rounding"))
    trials = forms.CharField(
        label=_("Monte Carlo trials"),
        widget=forms.TextInput({"placeholder": "1 000 000", **CODE}),
        help_text=_("A number, or “adaptive”."),
    )
    seed = forms.CharField(
        label=_("Seed"),
        widget=forms.TextInput({"inputmode": "numeric"}),
        help_text=_("Left empty, a fixed one is used."),
    )
    interval = forms.ChoiceField(label=_("Monte Carlo interval"), choices=_choices("interval"))

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        for field in self.fields.values():
            field.required = False


class DecisionForm(PlateauForm, forms.Form):
    """A reviewer's answer, on the review page and in the admin."""

    version = forms.IntegerField(widget=forms.HiddenInput)
    decision = forms.ChoiceField(choices=[("approve", _("Approve")), ("return", _("Return to the author"))])
    comment = forms.CharField(
        label=_("What should the author change?"), widget=forms.Textarea, required=False, max_length=5000
    )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("decision") == "return" and data.get("comment") == "":
            self.add_error("comment", gettext("Say what the author should change."))
        if data.get("decision") == "approve" and data.get("comment"):
            self.add_error(
                "comment", gettext("A comment goes with a return. Return the revision, or clear the comment.")
            )
        return data
