"""What is wrong with a draft, placed at the page's fields, and the figures that its example gives."""

from collections import defaultdict
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from calculations.calibration import (
    CONSTANTS,
    CalibrationFile,
    Procedure,
    Results,
    TypedCalibration,
    TypedRow,
    procedure_errors,
)
from calculations.calibration.standards import Certificate, read_certificate
from calculations.engine import BudgetError
from uncertainty_app.procedures.designer import example, fields
from uncertainty_app.procedures.designer.documents import Document, Written
from uncertainty_app.procedures.designer.form import Entry, Form

_MOST_ROUNDS = 8


@dataclass
class Checked:
    errors: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))  # by a field's name or a key
    paths: dict[str, str] = field(default_factory=dict)  # of the procedure's own errors, by the same
    file: CalibrationFile | None = None  # without the columns that have errors
    results: Results | None = None


def check(written: Written) -> Checked:
    """A budget that needs Monte Carlo waits here, so that typing stays quick."""
    checked = Checked()
    document = deepcopy(written.document) | {"budgets": dict(written.budgets.documents)}
    errors = procedure_errors(document)
    for error in errors:
        place = written.place_of(error.field)
        checked.errors[place].append(_sentence(error, written, place))
        checked.paths[place] = error.field
    standards = _standards(written.form, checked)
    if procedure := _sound_part(document, errors):
        checked.file = CalibrationFile(procedure, _typed(written.form), standards)
        try:
            checked.results = checked.file.evaluate(monte_carlo=lambda _budget: None)
        except BudgetError as error:
            checked.errors[written.form.example.key].append(error.message)
    return checked


def _sentence(error: BudgetError, written: Written, place: str) -> str:
    """The engine's sentences suit a file. Beside a field, some are better said in the page's own terms."""
    key, _dot, name = place.partition(".")
    text = Entry(written.form, key)[name].strip()
    if name == "name" and not text:
        return _("Give it a short name, such as t_ref.")
    if name == "budget" and not text:
        return _("Choose a budget, or start a new one.")
    if name == "budget" and error.field.startswith("budgets."):
        return _("The budget is not finished. %(reason)s") % {"reason": error.message.partition(": ")[2]}
    if error.code == "missing" and ".fill." in error.field:
        return _("Say what fills %(name)s.") % {"name": Entry(written.form, key)["target"]}
    if error.code == "wrong_type" and name in ("count", "fewest", "digits"):
        return _("Type a whole number.")
    if error.code == "missing" and ".conditions." in error.field:
        return _("A condition needs a formula and a message.")
    return error.reason


def _sound_part(document: Document, errors: list[BudgetError]) -> Procedure | None:
    """The example goes on while a column is half typed: that one is left out, and then those that need it."""
    for _round in range(_MOST_ROUNDS):
        if not errors:
            return Procedure.model_validate(document)
        wrong = [_wrong_part(document, error.field.split(".")) for error in errors]
        for holder, part in wrong:
            if isinstance(holder, dict):
                holder.pop(part, None)
            else:
                holder[:] = [one for one in holder if one is not part]
        for table in document.get("tables", ()):
            names = [column["name"] for column in table.get("columns", ())]
            table["rows"] = [{name: row[name] for name in row if name in names} for row in table.get("rows", ())]
        errors = procedure_errors(document)
    return None


def _wrong_part(document: Document, path: list[str]) -> tuple[Any, Any]:
    """The innermost list of the path with the entry in it, or else the dictionary with the name."""
    if path[0] == "budgets":
        return document["budgets"], path[1]
    found: tuple[Any, Any] = (document, path[0])
    owner = document
    for listed, place in zip(path[:4:2], path[1:4:2], strict=False):
        if not place.isdecimal() or not isinstance(owner, dict):
            break
        found = (owner[listed], owner[listed][int(place)])
        owner = found[1]
        if listed == "constants":
            break
    return found


def _standards(form: Form, checked: Checked) -> dict[str, Certificate]:
    standards = {}
    for standard in form.example.entries("standards"):
        if standard.name in standards:
            checked.errors[standard.name_of("name")].append(_("Another sample standard has this name."))
        try:
            standards[standard.name] = read_certificate(example.written_standard(standard))
        except BudgetError as error:
            message = _("This is needed.") if error.code == "missing" else error.message
            checked.errors[_place_in_standard(standard, error.field.split("."))].append(message)
    return standards


def _place_in_standard(standard: Entry, path: list[str]) -> str:
    lines = example.filled_lines(standard)
    names = [part for part in path[1:] if part in example.line_fields(standard)]
    if not lines or not names:
        return standard.name_of("drift" if path == ["drift"] else "holds")
    place = int(path[1]) if path[1].isdecimal() else 0
    return lines[place].name_of(names[0])


def _typed(form: Form) -> TypedCalibration:
    constants = example.typed_cells(form.example, form.procedure.entries("constants"))
    tables = {}
    for table in form.procedure.entries("tables"):
        columns = table.entries("columns")
        rows = [TypedRow(row.key, example.typed_cells(row, columns)) for row in table.entries("samples")]
        if table.name != CONSTANTS:
            tables[table.name] = [row for row in rows if row.cells]
    rule = form.example["decision_rule"]
    return TypedCalibration(constants, tables, rule if rule in fields.EXAMPLE[0].options else "simple")
