from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from uncertainty_app.labels.formats import FORMATS, LabelFormat


def _described(label_format: LabelFormat) -> str:
    text = f"{label_format.products}: {round(label_format.width, 1):g} × {round(label_format.height, 1):g} mm"
    if label_format.sheet:
        return gettext("%(format)s, %(count)d on a sheet") % {"format": text, "count": label_format.labels_a_page}
    return text


def _choices() -> list[tuple[str, Any]]:
    rolls = [(name, _described(one)) for name, one in FORMATS.items() if not one.sheet]
    sheets = [(name, _described(one)) for name, one in FORMATS.items() if one.sheet]
    return [("", gettext("Choose a roll or a sheet")), (gettext("Rolls"), rolls), (gettext("A4 sheets"), sheets)]


class FormatForm(forms.Form):
    format = forms.ChoiceField(
        label=_("Roll or sheet"),
        choices=_choices,
        error_messages={"required": _("Choose the roll or sheet that is in your printer.")},
        widget=forms.Select({"data-sheets": " ".join(name for name, one in FORMATS.items() if one.sheet)}),
    )
    first_position = forms.IntegerField(
        label=_("First free position"),
        help_text=_("Count along the rows from the top left. On a new sheet it is 1."),
        min_value=1,
        initial=1,
        required=False,
    )

    def clean(self) -> dict[str, Any]:
        chosen = self.cleaned_data
        label_format = FORMATS.get(chosen.get("format", ""))
        if label_format is None:
            return chosen
        if not label_format.sheet:  # the field is hidden, so whatever it holds is no error
            self.errors.pop("first_position", None)
            return chosen | {"first_position": 1}
        chosen["first_position"] = chosen.get("first_position") or 1
        if chosen["first_position"] > label_format.labels_a_page:
            message = gettext("This sheet has %(count)d labels.") % {"count": label_format.labels_a_page}
            self.add_error("first_position", message)
        return chosen
