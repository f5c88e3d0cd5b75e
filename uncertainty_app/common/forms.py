"""Form parts that every app uses."""

import re
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from uncertainty_app.common.characters import invisible_character_error
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.history import Record
from uncertainty_app.common.stale_forms import Seen, SeenRecord

# XML cannot carry these and a PDF cannot print them, so they are refused where they are typed.
CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def validate_printable(text: str) -> None:
    if found := CONTROL_CHARACTERS.search(text):
        message = _("This text holds an invisible control character (U+%(code)04X). Type it again instead of pasting.")
        raise forms.ValidationError(message % {"code": ord(found.group())}, code="control_character")
    if error := invisible_character_error(text):
        raise forms.ValidationError(error, code="invisible_character")


def required_text(text: str, message: str) -> str:
    """A reason or a comment, fit to be stored. Raises Refused with `message` if it is blank."""
    if text := CONTROL_CHARACTERS.sub(" ", text).strip():
        return text
    raise Refused(message)


def require_clean(record: Record, **options: Any) -> None:
    """The model's `full_clean`, for a workflow. Raises Refused with the first error, after its field's name."""
    try:
        record.full_clean(**options)
    except forms.ValidationError as error:
        name, causes = next(iter(error.message_dict.items()))
        label = getattr(record._meta.get_field(name), "verbose_name", name)
        raise Refused(f"{capfirst(str(label))}: {causes[0]}") from None


class PlateauForm(forms.BaseForm):
    """Mix into every form: date pickers, short text areas, no invisible characters, and no blind overwriting."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            if isinstance(field, forms.CharField):
                field.validators = [*field.validators, validate_printable]
            if isinstance(field.widget, forms.DateInput):
                field.widget.input_type = "date"
                field.widget.format = "%Y-%m-%d"
            if isinstance(field.widget, forms.Textarea) and str(field.widget.attrs["rows"]) == "10":
                field.widget.attrs["rows"] = 3
        record = getattr(self, "instance", None)
        if isinstance(record, Record) and record.pk is not None:
            self.fields["seen"] = SeenRecord(record.history.all())

    def full_clean(self) -> None:
        super().full_clean()
        typed = getattr(self, "cleaned_data", {})  # an unbound form has none
        for name, field in self.fields.items():
            if isinstance(field, Seen) and (seen := typed.pop(name, None)) is not None:
                for place, message in field.conflicts(seen, typed):
                    self.add_error(place, message)


class ReasonForm(PlateauForm, forms.Form):
    reason = forms.CharField(label=gettext_lazy("Reason"), max_length=2000, widget=forms.Textarea)
