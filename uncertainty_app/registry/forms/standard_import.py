"""Uploading a digital certificate, and saying which of its results is taken and what its figures mean."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations.tables import MAX_DIGITAL_BYTES, DigitalCertificate, DigitalResult, TableError, read_digital
from uncertainty_app.common.forms import PlateauForm
from uncertainty_app.registry.forms.standard_lines import LinesTable

_MEANINGS = {
    "corrections.error": gettext_lazy("Errors of its readings: true value = reading − figure"),
    "corrections.correction": gettext_lazy("Corrections to its readings: true value = reading + figure"),
    "values.value": gettext_lazy("The values of its pieces"),
    "values.deviation": gettext_lazy("Deviations of its pieces: value = nominal + figure"),
    "values.error": gettext_lazy("Errors of its pieces’ nominals: value = nominal − figure"),
}


class UploadForm(PlateauForm, forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Digital calibration certificate"),
        help_text=gettext_lazy("An XML file in PTB’s DCC format. Nothing is saved until you have checked it."),
        widget=forms.FileInput({"accept": ".xml"}),
    )

    def clean_file(self) -> DigitalCertificate:
        try:
            return read_digital(self.cleaned_data["file"].read(MAX_DIGITAL_BYTES + 1))
        except TableError as error:
            raise forms.ValidationError(error.message, code=error.code) from None


class PreviewForm(PlateauForm, forms.Form):
    """The sign is never chosen beforehand, nor the result where there are several."""

    result = forms.TypedChoiceField(coerce=int, error_messages={"required": gettext_lazy("Choose one result.")})
    meaning = forms.ChoiceField(
        label=gettext_lazy("What are the figures?"),
        widget=forms.RadioSelect,
        error_messages={"required": gettext_lazy("Confirm the sign of the figures.")},
    )

    def __init__(self, document: DigitalCertificate, data: QueryDict | None = None) -> None:
        super().__init__(data, initial={"result": 0} if len(document.results) == 1 else {})
        self.document = document
        possible = {meaning for result in document.results for meaning in result.meanings}
        choices: dict[str, list[tuple[Any, Any]]] = {
            "result": [(index, result.name) for index, result in enumerate(document.results)],
            "meaning": [(name, words) for name, words in _MEANINGS.items() if name in possible],
        }
        for name, field in self.fields.items():
            assert isinstance(field, forms.ChoiceField)
            field.choices = choices[name]

    @property
    def chosen(self) -> DigitalResult:
        index: int = self.cleaned_data["result"]
        return self.document.results[index]

    def clean(self) -> None:
        if self.errors:
            return
        meaning = self.cleaned_data["meaning"]
        if meaning not in self.chosen.meanings:
            self.add_error("meaning", _("The result that you chose does not have the columns for this."))
        elif meaning.startswith("corrections.") and self.chosen.evident_sign not in ("", meaning.split(".")[1]):
            self.add_error("meaning", _("The file’s own readings and reference values show the opposite sign."))

    def table(self) -> LinesTable:
        kind, stated_as = self.cleaned_data["meaning"].split(".")
        return LinesTable(kind, self.chosen.rows(kind, stated_as), stated_as)
