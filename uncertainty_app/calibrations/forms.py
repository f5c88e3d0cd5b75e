from typing import Any

from django import forms
from django.db.models import Model, Q, QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from uncertainty_app.accounts.models import Role, User
from uncertainty_app.budgets.models import Revision
from uncertainty_app.calibrations.drafts import DETAILS, approved_revisions, has_readings
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.common.forms import PlateauForm
from uncertainty_app.common.stale_forms import SeenFields
from uncertainty_app.procedures.instrument_models import starting_cells
from uncertainty_app.procedures.models import BudgetLink, ProcedureRevision
from uncertainty_app.procedures.workflow import usable_revisions
from uncertainty_app.registry.forms.pickers import InstrumentField
from uncertainty_app.registry.models import Instrument, Language


class DetailsForm(PlateauForm, forms.ModelForm[Calibration]):
    """What a calibration records beside its points. It validates only: the workflow saves."""

    class Meta:
        model = Calibration
        fields = DETAILS
        widgets = {
            "guard_factor": forms.TextInput({"inputmode": "decimal"}),
            **{name: forms.Textarea({"rows": 2}) for name in ("method", "deviations", "conditions", "remarks")},
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["calibrated_on"].show_hidden_initial = False

    def clean(self) -> dict[str, Any]:
        # Browsers send line breaks as CR LF, which would count as a change to text that was stored with LF.
        typed = self.cleaned_data.items()
        self.cleaned_data |= {name: text.replace("\r\n", "\n") for name, text in typed if isinstance(text, str)}
        return self.cleaned_data


class _SetUpForm(DetailsForm):
    revisions = forms.ModelMultipleChoiceField(
        Revision.objects.none(),
        label=_("Budgets"),
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text=_("In place of a procedure, tick one for each function of the instrument."),
        error_messages={
            "invalid_choice": _("That revision is no longer approved. Choose again."),
        },
    )
    standards = forms.ModelMultipleChoiceField(
        Instrument.objects.none(),
        label=_("Further standards"),
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text=_("Those that the certificate should list besides the ones you name at the points."),
    )

    def offer(self, revisions: QuerySet[Revision], standards: Q) -> None:
        self._choose_from("revisions", revisions)
        self._choose_from("standards", Instrument.objects.filter(standards))

    def _choose_from(self, name: str, records: QuerySet[Any]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ModelChoiceField)
        field.queryset = records


class NewCalibrationForm(_SetUpForm):
    instrument = InstrumentField(Instrument.objects.filter(retired=False), label=_("Instrument"))
    procedure = forms.ModelChoiceField(
        ProcedureRevision.objects.none(),
        label=_("Procedure"),
        required=False,
        empty_label=_("That of the instrument’s model, or the budgets ticked below"),
        error_messages={"invalid_choice": _("That revision is no longer approved. Choose again.")},
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        revisions = _tickable_revisions()
        self.offer(revisions, Q(is_standard=True, retired=False))
        self._choose_from("procedure", usable_revisions())
        languages = [("", _("English, unless its job says otherwise")), *Language.choices]
        self.fields["language"] = forms.ChoiceField(
            choices=languages, label=self.fields["language"].label, required=False
        )
        self.initial["language"] = ""
        self.offers_budgets = revisions.exists()
        if not self.offers_budgets:
            procedure = self.fields["procedure"]
            assert isinstance(procedure, forms.ModelChoiceField)
            procedure.empty_label = _("Choose one, or leave it to the instrument’s model")

    def clean(self) -> dict[str, Any]:
        typed = super().clean()
        if self.errors.keys() & {"procedure", "revisions"}:
            return typed
        has_model = "instrument" in typed and starting_cells(typed["instrument"])
        if typed["procedure"] and typed["revisions"]:
            self.add_error("revisions", gettext("Choose a procedure or tick budgets, not both."))
        elif not (typed["procedure"] or typed["revisions"] or has_model):
            if self.offers_budgets:
                self.add_error("revisions", gettext("Choose at least one budget, or a procedure."))
            else:
                self.add_error("procedure", gettext("Choose a procedure."))
        return typed


class ChangeForm(_SetUpForm):
    """Saves only what this user changed, and tells them where someone else has changed the same field."""

    technician = forms.ModelChoiceField(
        User.objects.none(), label=_("Calibrated by"), empty_label=None, help_text=_("The certificate names them.")
    )
    amendment_reason = forms.CharField(label=_("Reason for the amendment"), max_length=2000, widget=forms.Textarea)
    reason = forms.CharField(
        label=_("Why the decision rule changes"),
        max_length=500,
        required=False,
        help_text=_("Needed only if you change it now that there are readings. It is kept in the history."),
    )

    def __init__(self, data: Any, calibration: Calibration) -> None:
        super().__init__(data, instance=calibration)
        self.initial["revisions"] = [use.revision for use in calibration.budget_uses.select_related("revision")]
        self.initial["standards"] = [row.standard for row in calibration.auxiliary_standards.select_related("standard")]
        self.initial["amendment_reason"] = calibration.amendment_reason
        used = Q(pk__in=[revision.pk for revision in self.initial["revisions"]])
        self.offer(
            Revision.objects.filter(used | Q(pk__in=_tickable_revisions())).order_by("title", "number"),
            Q(is_standard=True, retired=False) | Q(pk__in=[standard.pk for standard in self.initial["standards"]]),
        )
        self.initial["technician"] = calibration.technician
        able = Q(is_active=True) & ~Q(role=Role.VIEWER) | Q(pk=calibration.technician_id)
        self._choose_from("technician", User.objects.filter(able).order_by("full_name"))
        if calibration.procedure_revision_id:
            del self.fields["revisions"]
        else:
            self.fields["revisions"].required = True
            self.fields["revisions"].error_messages["required"] = _("Choose at least one budget.")
        if not calibration.amends_id:
            del self.fields["amendment_reason"]
        stored = {name: self.initial.get(name) for name in self.fields if name not in ("reason", "seen")}
        self.fields["seen"] = self._seen = SeenFields(stored, _text)
        self.changes: dict[str, Any] = {}
        if not has_readings(calibration):
            del self.fields["reason"]

    def clean(self) -> dict[str, Any]:
        typed = super().clean()
        self.changes = self._seen.changes(typed.get("seen"), typed)
        changes_rule = self.changes.keys() & {"decision_rule", "guard_factor"}
        if changes_rule and "reason" in self.fields and not typed.get("reason"):
            self.add_error("reason", gettext("The decision rule is chosen before measuring. Say why it changes now."))
        return typed


class ReturnForm(PlateauForm, forms.Form):
    comment = forms.CharField(label=_("What should change"), max_length=2000, widget=forms.Textarea)


def _tickable_revisions() -> QuerySet[Revision]:
    """A starter procedure fills its budgets' inputs. Ticked alone, they would put sample figures on a certificate."""
    links = BudgetLink.objects.exclude(revision__procedure__starter="")
    return approved_revisions().exclude(budget__in=links.values("budget_revision__budget"))


def _text(value: Any) -> str:
    if isinstance(value, User):
        return f"{value} ({value.username})"  # two people may share a name
    if isinstance(value, list | QuerySet):
        return "; ".join(sorted(str(record) for record in value if isinstance(record, Model)))
    return "" if value is None else str(value).replace("\r\n", "\n")
