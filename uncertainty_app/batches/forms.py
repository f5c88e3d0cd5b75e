from collections.abc import Sequence
from itertools import groupby
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.html import escape
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from uncertainty_app.batches.shared_cells import SharedCell, SharedTexts
from uncertainty_app.calibrations.drafts import DETAILS
from uncertainty_app.calibrations.forms import DetailsForm
from uncertainty_app.calibrations.models import CELL_LENGTH, Calibration
from uncertainty_app.calibrations.reference_values import ReferenceValues
from uncertainty_app.common.forms import PlateauForm, validate_printable
from uncertainty_app.procedures.models import ProcedureRevision
from uncertainty_app.procedures.workflow import usable_revisions
from uncertainty_app.registry.models import Instrument

_USUAL = ("calibrated_on", "temperature", "humidity", "pressure", "conditions")
_MOST_TEXTS_SHOWN = 4


class ProcedureForm(PlateauForm, forms.Form):
    procedure = forms.ModelChoiceField(
        ProcedureRevision.objects.none(),
        label=_("Procedure for the instruments with no model and no earlier calibration"),
        required=False,
        empty_label="—",
        error_messages={"invalid_choice": _("That revision is no longer approved. Choose again.")},
    )

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["procedure"].queryset = usable_revisions()  # type: ignore[attr-defined]

    @property
    def chosen(self) -> ProcedureRevision | None:
        return self.cleaned_data["procedure"] if self.is_valid() else None


class SharedForm(DetailsForm):
    """Every field may be left empty, and then changes nothing."""

    budget_annex = forms.TypedChoiceField(
        label=_("Print the uncertainty budgets as an annex"),
        choices=[("yes", _("Yes")), ("no", _("No"))],
        coerce=lambda text: text == "yes",
        empty_value=None,
    )
    standards = forms.ModelMultipleChoiceField(
        Instrument.objects.filter(is_standard=True, retired=False),
        label=_("Further standards"),
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Each certificate lists them besides those that are named at its points."),
    )

    def __init__(self, data: Any, cells: Sequence[SharedCell]) -> None:
        super().__init__(data)
        self.initial = {}
        self.cells = cells
        standards = ReferenceValues(Calibration()).suggestions() if cells else []
        for cell in cells:
            self.fields[cell.key] = _field_for(cell, standards)
        for field in self.fields.values():
            field.required, field.initial = False, None
            if isinstance(field, forms.ChoiceField) and not isinstance(field, forms.ModelChoiceField):
                field.choices = [("", "—"), *field.choices]  # type: ignore[misc]
        self.fields["place"].help_text = self.fields["method"].help_text = ""

    @property
    def details(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in DETAILS if self.cleaned_data[name] not in (None, "")}

    @property
    def texts(self) -> dict[str, str]:
        return {cell.key: self.cleaned_data[cell.key] for cell in self.cells if self.cleaned_data[cell.key]}

    @property
    def cell_groups(self) -> list[tuple[ProcedureRevision | None, list[forms.BoundField]]]:
        ordered = sorted(self.cells, key=lambda cell: cell.procedure.pk if cell.procedure else 0)
        groups = groupby(ordered, lambda cell: cell.procedure)
        return [(procedure, [self[cell.key] for cell in cells]) for procedure, cells in groups]

    @property
    def is_using_rare_fields(self) -> bool:
        """They are folded away until then."""
        return any(self.data.get(name) or name in self.errors for name in (*DETAILS, "standards") if name not in _USUAL)


class StartForm(SharedForm):
    def __init__(self, data: Any, cells: Sequence[SharedCell]) -> None:
        super().__init__(data, cells)
        self.initial["calibrated_on"] = timezone.localdate()
        for name in ("received_on", "item_condition"):
            self.fields[name].help_text = _("For the items whose job has not recorded it.")
        for cell in cells:
            if cell.texts:
                self.fields[cell.key].help_text = _("For the items whose model does not give it.")

    @property
    def shared(self) -> SharedTexts:
        return SharedTexts(self.texts)


class SetDetailsForm(SharedForm):
    reason = forms.CharField(
        label=_("Reason"),
        max_length=500,
        help_text=_("It is kept in the history. It is needed to change the decision rule once there are readings."),
    )
    replaces_observations = forms.BooleanField(label=_("Replace ambient readings that are already in the grids"))

    def __init__(self, data: Any, cells: Sequence[SharedCell]) -> None:
        super().__init__(data, cells)
        if not any(cell.column.kind == "observed" and cell.texts for cell in cells):
            del self.fields["replaces_observations"]

    def clean(self) -> dict[str, Any]:
        typed = super().clean()
        if not self.errors and not (self.details or self.texts or typed["standards"]):
            self.add_error(None, gettext("Fill in at least one field."))
        return typed

    @property
    def shared(self) -> SharedTexts:
        replaces_observations = self.cleaned_data.get("replaces_observations", False)
        return SharedTexts(self.texts, replaces_set_up=True, replaces_observations=replaces_observations)


def _field_for(cell: SharedCell, standards: list[tuple[str, str]]) -> forms.Field:
    column = cell.column
    help_text = str(column.help)
    if column.kind == "standard":
        choices = [(text, name if text == name else f"{text} · {name}") for text, name in standards]
        help_text = ""
    elif column.type == "check":
        choices = [("yes", gettext("Yes")), ("no", gettext("No"))]
    else:
        choices = [(choice.name, str(choice.heading) or choice.name) for choice in column.choices]
    if cell.texts:
        texts = sorted(cell.texts)
        shown = "; ".join(texts[:_MOST_TEXTS_SHOWN]) + ("; …" if texts[_MOST_TEXTS_SHOWN:] else "")
        help_text = gettext("Now: %(texts)s") % {"texts": shown}
    help_text = escape(help_text)  # the form's template takes it as markup
    if column.kind == "standard" or column.type in ("check", "choice"):
        return forms.ChoiceField(label=cell.label, choices=choices, help_text=help_text)
    label = f"{cell.label} ({column.unit})" if column.unit else cell.label
    return forms.CharField(label=label, max_length=CELL_LENGTH, validators=[validate_printable], help_text=help_text)
