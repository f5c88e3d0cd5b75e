"""Form parts that every app uses."""

import re
from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext as _

from uncertainty_app.common.changes import recent_changes
from uncertainty_app.common.characters import invisible_character_error
from uncertainty_app.common.history import Record

# XML cannot carry these and a PDF cannot print them, so they are refused where they are typed.
CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def validate_printable(text: str) -> None:
    if found := CONTROL_CHARACTERS.search(text):
        message = _("This text holds an invisible control character (U+%(code)04X). Type it again instead of pasting.")
        raise forms.ValidationError(message % {"code": ord(found.group())}, code="control_character")
    if error := invisible_character_error(text):
        raise forms.ValidationError(error, code="invisible_character")


def seen_version(request: HttpRequest) -> int | None:
    """The version of the record that the posting page showed, if it says."""
    return _whole_number(request.POST.get("version", ""))


def _whole_number(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) < 10 else None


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

    @property
    def _edited_record(self) -> Record | None:
        record = getattr(self, "instance", None)
        return record if isinstance(record, Record) and record.pk is not None else None

    @property
    def seen(self) -> int:
        """The edited record's newest history entry, which the page sends back; 0 when there is no such record."""
        if (record := self._edited_record) is None:
            return 0
        return record.history.order_by("-history_id").values_list("history_id", flat=True).first() or 0

    def full_clean(self) -> None:
        super().full_clean()
        record, seen = self._edited_record, _whole_number(str(self.data.get("seen", "")))
        if record is None or seen is None:
            return
        missed = [
            _("%(who)s changed “%(label)s” to “%(new)s”.") % {"who": change.who, **vars(field)}
            for change in reversed(recent_changes([record.history.filter(history_id__gt=seen)]))
            for field in change.fields
        ]
        if missed:
            advice = _("Nothing is saved yet. Saving again replaces that with what this form holds.")
            self.add_error(None, " ".join([_("While you had this form open:"), *missed, advice]))
