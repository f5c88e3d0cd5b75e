"""A reference standard's certificate, with its table of certified values."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import zip_longest

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations.calibration import same_nominal, with_default_unit
from calculations.engine import amount_in, parse_number, parse_unit, split_amount
from uncertainty_app.common.forms import PlateauForm, validate_printable
from uncertainty_app.common.stale_forms import SeenRows
from uncertainty_app.registry.models import CertifiedValue, StandardCertificate

COLUMNS = {
    "nominal": gettext_lazy("Nominal"),
    "value": gettext_lazy("Value"),
    "U": "U",
    "k": "k",
    "unit": gettext_lazy("Unit"),
}
MOST_VALUES = 500
LEAST_ROWS_SHOWN = 5
_MAY_BE_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2}([.,])[0-9]{3}(?![0-9.,])")


class StandardCertificateForm(PlateauForm, forms.ModelForm[StandardCertificate]):
    reason = forms.CharField(
        label=gettext_lazy("Reason for the correction"),
        help_text=gettext_lazy("It goes on record, and shows on the page of each certificate that is affected."),
        widget=forms.Textarea({"rows": 2}),
        required=False,
        max_length=2000,
        initial="",
    )

    class Meta:
        model = StandardCertificate
        fields = ["number", "issuer", "valid_from", "valid_until"]

    def __init__(self, data: QueryDict | None, instance: StandardCertificate) -> None:
        super().__init__(data, instance=instance)
        self.fields["values_seen"] = SeenRows(CertifiedValue.history.filter(certificate_id=instance.pk or 0))

    def clean(self) -> None:
        start, end = self.cleaned_data.get("valid_from"), self.cleaned_data.get("valid_until")
        if start and end and end < start:
            self.add_error("valid_until", _("The validity ends before it starts."))


@dataclass
class CertifiedValueRow:
    typed: dict[str, str]
    errors: dict[str, str] = field(default_factory=dict)

    @property
    def cells(self) -> list[tuple[str, object, str, str]]:
        return [(name, label, self.typed[name], self.errors.get(name, "")) for name, label in COLUMNS.items()]


class ValuesTable:
    """The certified values as typed. An empty k or unit repeats the one above it."""

    def __init__(self, rows: Iterable[Mapping[str, str]]) -> None:
        tidy = ({name: row.get(name, "").strip() for name in COLUMNS} for row in rows)
        self.rows = [CertifiedValueRow(typed) for typed in tidy if any(typed.values())]
        self.error = ""

    @classmethod
    def posted(cls, data: QueryDict) -> "ValuesTable":
        lines = zip_longest(*(data.getlist(name) for name in COLUMNS), fillvalue="")
        return cls(dict(zip(COLUMNS, line, strict=True)) for line in lines)

    @property
    def shown_rows(self) -> list[CertifiedValueRow]:
        spare = max(1, LEAST_ROWS_SHOWN - len(self.rows))
        return self.rows + [CertifiedValueRow(dict.fromkeys(COLUMNS, ""))] * spare

    @property
    def values(self) -> list[dict[str, str]]:
        filled: list[dict[str, str]] = []
        for row in self.rows:
            above = filled[-1] if filled else row.typed
            filled.append(row.typed | {name: row.typed[name] or above[name] for name in ("k", "unit")})
        return filled

    def is_valid(self) -> bool:
        if len(self.rows) > MOST_VALUES:
            self.error = _("A certificate may have at most %(most)d values.") % {"most": MOST_VALUES}
            return False
        marks = {mark for row in self.rows for name in ("value", "U", "k") for mark in _decimal_marks(row.typed[name])}
        nominals: list[str] = []
        for row, values in zip(self.rows, self.values, strict=True):
            row.errors = _errors(values, marks)
            nominal = with_default_unit(values["nominal"], values["unit"])
            if "nominal" not in row.errors and any(same_nominal(nominal, earlier) for earlier in nominals):
                row.errors["nominal"] = _("This nominal is already in the table. Tell twins apart, as in 200 g*.")
            nominals.append(nominal)
        return not any(row.errors for row in self.rows)


def _decimal_marks(text: str) -> list[str]:
    """The mark in a number where it can only be a decimal mark."""
    return [] if _MAY_BE_THOUSANDS.match(text) else re.findall(r"[.,](?=[0-9])", text)[-1:]


def _errors(row: dict[str, str], decimal_marks: set[str]) -> dict[str, str]:
    errors: dict[str, str] = {}
    for name in ("unit", "nominal", "value", "U", "k"):
        try:
            _check_text(name, row[name], decimal_marks)
            if name != "U" or not errors.keys() & {"unit", "value"}:
                _check_meaning(name, row)
        except forms.ValidationError as error:
            errors[name] = error.messages[0]
        except ValueError as cause:
            errors[name] = str(cause)
    return errors


def _check_text(name: str, text: str, decimal_marks: set[str]) -> None:
    validate_printable(text)
    most = getattr(CertifiedValue, name).field.max_length
    if len(text) > most:
        raise ValueError(_("At most %(most)d characters fit here.") % {"most": most})
    if not text and name != "unit":
        raise ValueError(_("Fill this in, or remove the row."))
    doubtful = _MAY_BE_THOUSANDS.match(text)
    if doubtful and decimal_marks and doubtful[1] not in decimal_marks:
        raise ValueError(
            _("Is “%(mark)s” a decimal mark here? The other numbers use another. Use one, and group no digits.")
            % {"mark": doubtful[1]}
        )


def _check_meaning(name: str, row: dict[str, str]) -> None:
    if name == "unit":
        parse_unit(row["unit"])
    elif name == "k" and not 1 <= parse_number(row["k"]) <= 100:
        raise ValueError(_("A coverage factor lies between 1 and 100; most certificates give 2."))
    elif name == "value":
        parse_unit(split_amount(row["value"])[1])
        _require_unit(row, "value", like="nominal")
    elif name == "U":
        split_amount(row["U"])
        _require_unit(row, "U", like="value")
        value, unit = split_amount(with_default_unit(row["value"], row["unit"]))
        if amount_in(with_default_unit(row["U"], row["unit"]), unit, percent_of=value) <= 0:
            raise ValueError(_("U must be above zero."))


def _require_unit(row: dict[str, str], name: str, like: str) -> None:
    """A bare number would later be taken in whatever unit the budget's input has."""
    has_unit = with_default_unit(row[like], "m") == row[like] and re.match(r"[-+−]?[0-9.,]", row[like])
    if has_unit and not row["unit"] and not split_amount(row[name])[1]:
        raise ValueError(_("Give its unit, here or in the last column. For a plain number, the unit is 1."))
