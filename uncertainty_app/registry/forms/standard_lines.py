"""The table in which the lines of a standard's certificate are typed or pasted."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import zip_longest

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations.calibration import with_default_unit
from calculations.calibration.standards import (
    MOST_COEFFICIENTS,
    MOST_LINES,
    difference_of,
    errors_in,
    shifted,
    span_from,
    with_unit,
)
from calculations.engine import amount_in, has_letter_for_digit, not_a_number, parse_unit, split_amount
from uncertainty_app.common.forms import validate_printable
from uncertainty_app.registry.models import LINE_MODELS, CertifiedValue, StandardCertificate
from uncertainty_app.registry.standards import certified

_UNIT, _DRIFT, _RANGE = gettext_lazy("Unit"), gettext_lazy("Drift"), gettext_lazy("Range")
COLUMNS: dict[str, dict[str, object]] = {
    "values": {
        "nominal": gettext_lazy("Nominal"),
        "value": gettext_lazy("Value"),
        "U": "U",
        "k": "k",
        "unit": _UNIT,
        "mpe": gettext_lazy("MPE"),
        "drift": _DRIFT,
    },
    "corrections": {
        "at": gettext_lazy("Reading"),
        "correction": gettext_lazy("Correction"),
        "U": "U",
        "k": "k",
        "unit": _UNIT,
        "drift": _DRIFT,
    },
    "curve": {
        "span": _RANGE,
        "origin": gettext_lazy("Origin"),
        "coefficients": gettext_lazy("Coefficients"),
        "U": "U",
        "k": "k",
        "unit": _UNIT,
    },
    "specification": {
        "function": gettext_lazy("Function"),
        "span": _RANGE,
        "frequency": gettext_lazy("Frequency"),
        "width": gettext_lazy("Specification"),
        "coverage": gettext_lazy("Stated at"),
    },
}
# What the second column is called, by what it states.
FIGURE_HEADINGS = {
    "value": gettext_lazy("Value"),
    "deviation": gettext_lazy("Deviation"),
    "error": gettext_lazy("Error"),
    "correction": gettext_lazy("Correction"),
    "reference": gettext_lazy("True value"),
}
LEAST_ROWS_SHOWN = 5
_REPEATED = ("k", "unit", "function", "span", "coverage")
# The column in which a field of the calibration file is typed, where it has another name.
_COLUMN_OF_FIELD = {
    "from": "span",
    "up_to": "span",
    "frequency_from": "frequency",
    "frequency_to": "frequency",
    "U": "width",
    "limits": "width",
    "k": "coverage",
    "confidence": "coverage",
}
_MAY_BE_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2}([.,])[0-9]{3}(?![0-9.,])")


def _input_name(column: str) -> str:
    """The certificate has a drift of its own in the same form."""
    return "line_drift" if column == "drift" else column


@dataclass
class TypedLine:
    typed: dict[str, str]
    errors: dict[str, str] = field(default_factory=dict)


class LinesTable:
    """The lines as typed. An empty k, unit, function, range or coverage repeats the one above it."""

    def __init__(self, kind: str, rows: Iterable[Mapping[str, str]], stated_as: str | None = None) -> None:
        self.kind, self.model, self.columns = kind, LINE_MODELS[kind], dict(COLUMNS[kind])
        tidy = ({name: row.get(name, "").strip() for name in self.columns} for row in rows)
        self.rows = [TypedLine(typed) for typed in tidy if any(typed.values())]
        self.error = self.drift_error = ""
        self.meanings: dict[str, object] = {}
        if choices := getattr(self.model, "StatedAs", None):
            self.meanings = dict(choices.choices)
        self.stated_as = next(iter(self.meanings), "") if stated_as is None else stated_as
        if self.stated_as in self.meanings:
            self.columns[list(self.columns)[1]] = FIGURE_HEADINGS[self.stated_as]

    @classmethod
    def posted(cls, kind: str, data: QueryDict) -> "LinesTable":
        lines = zip_longest(*(data.getlist(_input_name(name)) for name in COLUMNS[kind]), fillvalue="")
        return cls(kind, (dict(zip(COLUMNS[kind], line, strict=True)) for line in lines), data.get("stated_as"))

    @classmethod
    def stored(cls, certificate: StandardCertificate, kind: str) -> "LinesTable":
        rows = list(getattr(certificate, kind).values())
        return cls(kind, rows, rows[0].get("stated_as") if rows else None)

    @property
    def shown_meanings(self) -> list[tuple[str, object, object]]:
        return [(name, words, FIGURE_HEADINGS[name]) for name, words in self.meanings.items()]

    @property
    def shown_rows(self) -> list[list[tuple[str, object, str, str]]]:
        """For each cell its input's name, its label, its text and its error."""
        spare = max(1, LEAST_ROWS_SHOWN - len(self.rows))
        if self.kind == "curve":
            spare = 0 if self.rows else 1
        rows = self.rows + [TypedLine(dict.fromkeys(self.columns, ""))] * spare
        columns = self.columns.items()
        return [
            [(_input_name(name), label, row.typed[name], row.errors.get(name, "")) for name, label in columns]
            for row in rows
        ]

    @property
    def values(self) -> list[dict[str, str]]:
        filled: list[dict[str, str]] = []
        meaning = {"stated_as": self.stated_as} if self.meanings else {}
        for row in self.rows:
            above = filled[-1] if filled else row.typed
            repeated = {name: row.typed[name] or above[name] for name in _REPEATED if name in self.columns}
            filled.append(row.typed | repeated | meaning)
        return filled

    def name_of(self, values: Mapping[str, str]) -> str:
        """The nominal or the reading of a row, with its unit."""
        return with_unit(values[next(iter(self.columns))], values["unit"])

    def is_valid(self, drift: str = "") -> bool:
        """`drift` is that of the whole certificate."""
        self.error = self._error_of_the_whole()
        if self.error:
            return False
        figures = [name for name in ("value", "correction", "U", "k") if name in self.columns]
        marks = {mark for row in self.rows for name in figures for mark in _decimal_marks(row.typed[name])}
        readable = []
        for row, values in zip(self.rows, self.values, strict=True):
            row.errors = self._errors_as_typed(values, marks)
            if not row.errors:
                readable.append((row, self.model(**values)))
        certificate = certified(StandardCertificate(kind=self.kind, drift=drift), [line for _row, line in readable])
        for error in errors_in(certificate):
            if error.field == "drift":
                self.drift_error = error.message
                continue
            _kind, *index, name = error.field.split(".")
            if name not in self.columns:
                name = _COLUMN_OF_FIELD.get(name, next(iter(self.columns)))
            readable[int(index[0]) if index else 0][0].errors[name] = error.message
        return not self.drift_error and not any(row.errors for row in self.rows)

    def _error_of_the_whole(self) -> str:
        if self.kind == "curve" and len(self.rows) > 1:
            return _("A certificate has one curve. Remove the other rows.")
        if len(self.rows) > MOST_LINES:
            return _("A certificate may have at most %(most)d lines.") % {"most": MOST_LINES}
        if self.rows and self.meanings and self.stated_as not in self.meanings:
            return _("Choose what the second column gives. The certificate says how its sign is meant.")
        return ""

    def _errors_as_typed(self, row: dict[str, str], decimal_marks: set[str]) -> dict[str, str]:
        errors: dict[str, str] = {}
        for name in sorted(self.columns, key=lambda name: name != "unit"):
            try:
                self._check_text(name, row[name], decimal_marks)
                if name == "unit":
                    parse_unit(row["unit"])
                elif self.kind == "values" and not errors:
                    _check_value(name, row)
                elif self.kind == "corrections" and not errors:
                    _check_correction(name, row)
                elif self.kind == "curve":
                    _check_curve(name, row)
            except forms.ValidationError as error:
                errors[name] = error.messages[0]
            except ValueError as cause:
                errors[name] = str(cause)
        return errors

    def _check_text(self, name: str, text: str, decimal_marks: set[str]) -> None:
        validate_printable(text)
        stored_in = getattr(self.model, name).field
        if len(text) > stored_in.max_length:
            raise ValueError(_("At most %(most)d characters fit here.") % {"most": stored_in.max_length})
        if not text and name == "coverage":
            raise ValueError(_("Give a coverage factor such as 2, a confidence such as 99 %, or the word “limits”."))
        if not text and not stored_in.blank:
            raise ValueError(_("Fill this in, or remove the row."))
        doubtful = _MAY_BE_THOUSANDS.match(text)
        if doubtful and decimal_marks and doubtful[1] not in decimal_marks:
            raise ValueError(
                _("Is “%(mark)s” a decimal mark here? The other numbers use another. Use one, and group no digits.")
                % {"mark": doubtful[1]}
            )


def _decimal_marks(text: str) -> list[str]:
    """The mark in a number where it can only be a decimal mark."""
    return [] if _MAY_BE_THOUSANDS.match(text) else re.findall(r"[.,](?=[0-9])", text)[-1:]


def _check_value(name: str, row: dict[str, str]) -> None:
    """A budget's input takes the value and U as they stand, so both are plain amounts."""
    line = CertifiedValue(**row)
    if name == "nominal" and has_letter_for_digit(line.nominal):  # it would pass for a name
        raise ValueError(not_a_number(line.nominal))
    if name == "value":
        if line.stated_as != CertifiedValue.StatedAs.VALUE:
            _require_small(line.certified().nominal, line.figure_text)
        parse_unit(split_amount(line.value_text)[1])
        _require_unit(line.value_text, row["unit"], like=line.nominal)
    elif name == "U":
        split_amount(line.U_text)
        _require_unit(line.U_text, row["unit"], like=line.value)
        value, unit = split_amount(line.value_text)
        if amount_in(line.U_text, unit, percent_of=value) <= 0:
            raise ValueError(_("U must be above zero."))


def _require_small(nominal: str, difference: str) -> None:
    size = split_amount(shifted(nominal, "0"))[0]
    if size and abs(split_amount(shifted(nominal, difference))[0] - size) > abs(size) / 2:
        raise ValueError(_("This is over half of the nominal. Check its unit, and what the second column gives."))


def _require_unit(text: str, row_unit: str, like: str) -> None:
    """A bare number would later be taken in whatever unit the budget's input has."""
    has_unit = with_default_unit(like, "m") == like and re.match(r"[-+−]?[0-9.,]", like)
    if has_unit and not row_unit and not split_amount(text)[1]:
        raise ValueError(_("Give its unit, here or in the column of units. For a plain number, the unit is 1."))


def _check_correction(name: str, row: dict[str, str]) -> None:
    if name == "at" and not row["unit"] and not split_amount(row["at"])[1]:
        raise ValueError(_("Give its unit, here or in the column of units. For a plain number, the unit is 1."))
    if name == "correction" and row["stated_as"] == "reference":
        difference_of(with_default_unit(row["correction"], row["unit"]), with_default_unit(row["at"], row["unit"]))


def _check_curve(name: str, row: dict[str, str]) -> None:
    if name == "span" and not span_from(row["span"])[0]:
        raise ValueError(_("Give both ends, as in 0 to 200 °C."))
    if name == "coefficients" and row["coefficients"].strip("; ").count(";") >= MOST_COEFFICIENTS:
        raise ValueError(_("A curve may have at most %(most)d coefficients.") % {"most": MOST_COEFFICIENTS})
