from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations import calibration
from calculations.calibration import CONSTANTS, Column, Table, TypedCalibration, TypedRow
from uncertainty_app.budgets import forms as budgets
from uncertainty_app.common.forms import PlateauForm, validate_printable
from uncertainty_app.procedures.designer.form import as_text
from uncertainty_app.procedures.instrument_models import Cells, kept_columns, set_cell_errors, set_up
from uncertainty_app.procedures.models import InstrumentModel, Procedure
from uncertainty_app.procedures.workflow import usable_revisions

SPARE_ROWS = 2


class NewProcedureForm(PlateauForm, forms.Form):
    title = forms.CharField(label=_("Title"), max_length=200, help_text=_("What is calibrated, such as “Hygrometer”."))


class ImportForm(PlateauForm, forms.Form):
    file = forms.FileField(label=_("The procedure's file"), widget=forms.FileInput({"accept": ".json"}))


class DecisionForm(budgets.DecisionForm):
    version = forms.CharField(widget=forms.HiddenInput)  # type: ignore[assignment]


class NewModelForm(PlateauForm, forms.ModelForm[InstrumentModel]):
    class Meta:
        model = InstrumentModel
        fields = ["manufacturer", "model", "procedure"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choice: Any = self.fields["procedure"]
        choice.queryset = Procedure.objects.filter(pk__in=usable_revisions().values("procedure_id"))
        choice.help_text = gettext("Only approved procedures are offered. The points come next.")


@dataclass(frozen=True)
class FormRow:
    cells: list[forms.BoundField]
    remove: forms.BoundField | None  # None in a spare row


class SetUpForm(PlateauForm, forms.ModelForm[InstrumentModel]):
    """A field for each set cell and standard, and spare rows under each table."""

    class Meta:
        model = InstrumentModel
        fields = ["manufacturer", "model"]

    def __init__(self, data: Any, instance: InstrumentModel, procedure: calibration.Procedure) -> None:
        super().__init__(data, instance=instance)
        self.procedure = procedure
        stored = set_up(procedure, instance)
        self.fields |= _fields(CONSTANTS, "", procedure.constants, stored.constants)
        self.row_counts = {}
        for table in procedure.tables:
            rows = stored.tables[table.name]
            # A form that comes back keeps its rows, whatever someone else has stored meanwhile.
            posted = (data or {}).get(f"{table.name}-rows", "")
            count = int(posted) if posted.isdecimal() and len(posted) < 5 else len(rows)
            self.row_counts[table.name] = count
            for place in range(count + SPARE_ROWS):
                cells = rows[place].cells if place < len(rows) else {}
                self.fields |= _fields(table.name, str(place), table.columns, cells)
            for place in range(count):
                label = gettext("Remove row %(number)d") % {"number": place + 1}
                self.fields[f"{table.name}-{place}"] = _remove_field(label)

    @property
    def is_too_large(self) -> bool:
        """To be posted. A few fields are not the form's own."""
        return len(self.fields) + len(self.row_counts) >= settings.DATA_UPLOAD_MAX_NUMBER_FIELDS

    def constant_fields(self) -> list[forms.BoundField]:
        return [self[_name(CONSTANTS, "", column.name)] for column in kept_columns(self.procedure.constants)]

    def table_fields(self) -> Iterator[dict[str, Any]]:
        for table in self.procedure.tables:
            count = self.row_counts[table.name]
            columns = kept_columns(table.columns)
            rows = []
            for place in range(count + SPARE_ROWS):
                cells = [self[_name(table.name, str(place), column.name)] for column in columns]
                rows.append(FormRow(cells, self[f"{table.name}-{place}"] if place < count else None))
            yield {"table": table, "count": count, "headings": list(map(heading_of, columns)), "rows": rows}

    def typed(self) -> TypedCalibration:
        tables = {table.name: list(self._rows(table)) for table in self.procedure.tables}
        return TypedCalibration(self._cells(CONSTANTS, "", self.procedure.constants), tables)

    def clean(self) -> dict[str, Any]:
        super().clean()
        for error in set_cell_errors(self.procedure, self.typed()):
            table, row, column = error.address
            self.add_error(_name(table, "" if table == CONSTANTS else row, column), error.message)
        return self.cleaned_data

    def _rows(self, table: Table) -> Iterator[TypedRow]:
        count = self.row_counts[table.name]
        for place in range(count + SPARE_ROWS):
            cells = self._cells(table.name, str(place), table.columns)
            if (cells or place < count) and not self.cleaned_data.get(f"{table.name}-{place}"):
                yield TypedRow(str(place), cells)

    def _cells(self, table: str, row: str, columns: Sequence[Column]) -> Cells:
        cells: Cells = {}
        for column in kept_columns(columns):
            if text := self.cleaned_data.get(_name(table, row, column.name)):
                cells[column.name] = [part.strip() for part in text.split(";")] if column.type == "series" else text
        return cells


def heading_of(column: Column) -> str:
    heading = str(column.heading or column.name)
    has_own_unit = column.kind == "set" and column.unit and not column.unit_from and not column.any_unit
    return f"{heading} ({column.unit})" if has_own_unit else heading


def _name(table: str, row: str, column: str) -> str:
    return f"{table}-{row}-{column}" if table else f"constant--{column}"


def _fields(table: str, row: str, columns: Sequence[Column], cells: Any) -> dict[str, forms.Field]:
    fields: dict[str, forms.Field] = {}
    for column in kept_columns(columns):
        text = as_text(cells.get(column.name, ""))
        label = heading_of(column)
        default = _default_in_words(column)
        widget: forms.Widget = forms.TextInput({"class": "form-control", "placeholder": default})
        if column.type == "choice":
            choices = {"": default} | {one.name: str(one.heading or one.name) for one in column.choices}
            choices.setdefault(text, text)
            widget = forms.Select({"class": "form-select"}, choices=list(choices.items()))
        if table:
            widget.attrs["aria-label"] = gettext("%(column)s, row %(row)d") % {"column": label, "row": int(row) + 1}
        fields[_name(table, row, column.name)] = forms.CharField(
            label=label, required=False, initial=text, widget=widget, max_length=2000, validators=[validate_printable]
        )
    return fields


def _default_in_words(column: Column) -> str:
    """A formula and a choice's name are the designer's, and say nothing to a technician."""
    if column.default.startswith("="):
        return gettext("automatic")
    headings = {choice.name: str(choice.heading) for choice in column.choices}
    return headings.get(column.default) or column.default


def _remove_field(label: str) -> forms.BooleanField:
    widget = forms.CheckboxInput({"class": "form-check-input", "aria-label": label})
    return forms.BooleanField(label=label, required=False, widget=widget)
