"""A draft's validation: its result if it has one, each input's u, and every error and warning beside its cause."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from django.utils.translation import gettext as _

from calculations import engine
from calculations.engine import (
    ANALYTICAL,
    BudgetError,
    Evaluation,
    Quantity,
    SymbolValue,
    in_unit,
    parse_model,
    precise,
    read_amount,
    read_input,
    read_parameters,
    symbol_end,
    symbol_key,
)
from uncertainty_app.budgets.budget_file import counted_rows, input_document, paired_symbols, to_document
from uncertainty_app.budgets.commas import with_decimal_points
from uncertainty_app.budgets.draft import SETTINGS, Draft, TypedFields, filled
from uncertainty_app.budgets.kinds import NEEDS, Kind, answers
from uncertainty_app.budgets.typed_inputs import specification_formula, split_readings, unsigned
from uncertainty_app.budgets.warnings import draft_warnings

Level = Literal["missing", "error", "warning"]

# The engine names a budget file's fields; these kinds of row keep that field under another name.
_FIELD_IN_ROW = {
    (Kind.RESOLUTION.value, "half_width"): "resolution",
    (Kind.SPECIFICATION.value, "half_width"): "percent_of_reading",
    (Kind.RANGE.value, "limits"): "low",
}


@dataclass(frozen=True)
class ValidationMessage:
    """`place` is a setting ("model"), a list ("inputs") or a row's field ("inputs.KEY.k", "parameters.0.value")."""

    level: Level
    place: str
    message: str
    subject: str = ""

    @property
    def sentence(self) -> str:
        """For reading away from the field."""
        return f"{self.subject}: {self.message}" if self.subject else self.message


@dataclass
class Validation:
    evaluation: Evaluation | None = None
    messages: list[ValidationMessage] = field(default_factory=list)
    quantities: dict[str, Quantity] = field(default_factory=dict)  # by row key, for each row that is complete
    symbols: tuple[str, ...] | None = None  # of the equation; None while it cannot be read

    @property
    def errors(self) -> list[ValidationMessage]:
        """The messages that stand in the way of a result."""
        return [each for each in self.messages if each.level != "warning"]


@precise
def validate(draft: Draft) -> Validation:
    """The engine stops at the first error, so each part is tried alone before the whole is evaluated."""
    found, draft = Validation(), with_decimal_points(draft)
    model = draft.settings["model"].strip()
    try:
        found.symbols = parse_model(model).symbols if model else ()
    except BudgetError as error:
        found.messages.append(ValidationMessage("error", "model", error.message))

    parameters = _parameters(draft, found.messages)
    for row in counted_rows(draft):
        _validate_row(row, bool(model), parameters, found)
    found.messages += _unfinished_lists(draft)
    if not model and not counted_rows(draft):
        found.messages.append(ValidationMessage("missing", "model", _("Type the equation, or add an input.")))
    if not found.messages:
        try:
            found.evaluation = engine.evaluate(to_document(draft), methods=ANALYTICAL)
        except BudgetError as error:
            found.messages.append(placed("error", error.field, error.message, draft))
        else:
            found.messages += warnings_of(found.evaluation, draft)
    return found


def warnings_of(evaluation: Evaluation, draft: Draft) -> list[ValidationMessage]:
    found = [*((warning.field, warning.message) for warning in evaluation.warnings), *draft_warnings(draft, evaluation)]
    return [placed("warning", path, message, draft) for path, message in found]


def _parameters(draft: Draft, messages: list[ValidationMessage]) -> dict[str, SymbolValue] | None:
    typed: dict[str, str] = {}
    for place, row in filled(draft.parameters):
        if not row["name"]:
            messages.append(ValidationMessage("missing", f"parameters.{place}.name", _("Give the parameter a name.")))
        elif row["name"] in typed:
            message = _("The parameter %(name)s is given twice. Remove one.") % row
            messages.append(ValidationMessage("error", f"parameters.{place}.name", message))
        elif not row["value"]:
            message = _("Give %(name)s a typical value, with its unit.") % row
            messages.append(ValidationMessage("missing", f"parameters.{place}.value", message))
        else:
            typed[row["name"]] = row["value"]
    try:
        known = read_parameters(typed)
    except BudgetError as error:
        messages.append(placed("error", error.field, error.message, draft))
        return None
    return known if len(typed) == len(filled(draft.parameters)) else None


def _validate_row(
    row: TypedFields, has_model: bool, parameters: dict[str, SymbolValue] | None, found: Validation
) -> None:
    asked = answers(row)
    needed = ["symbol", "kind", *NEEDS.get(asked["kind"], ()), *([] if has_model else ["sensitivity"])]
    if name := next((name for name in needed if not asked[name]), None):
        found.messages.append(_of_row("missing", row, name, _requests()[name]))
        return
    try:
        if asked["kind"] == Kind.SPECIFICATION:
            specification_formula(asked)
            terms = {name: unsigned(asked[name]) for name in ("reading", "range", "digit", "floor")}
            _try_amounts(asked | terms, tuple(terms), parameters or {})
        elif asked["kind"] == Kind.RANGE:
            _try_amounts(asked, ("low", "high"), parameters or {})
        elif asked["kind"] == Kind.RESOLUTION:
            _try_resolution(asked["resolution"], parameters or {})
        elif asked["kind"] == Kind.READINGS:
            _try_single_line(asked)
        item = input_document(row, has_model=has_model)
        found.quantities[row["key"]] = Quantity(read_input(item, "row", 0), "row", parameters or {})
    except BudgetError as error:
        # While a parameter is wrong, a formula that uses it would only repeat the complaint.
        if parameters is not None:
            name = error.field.removeprefix("row.")
            found.messages.append(_of_row("missing" if asked.get(name) == "" else "error", row, name, error.message))


def _try_amounts(asked: TypedFields, names: tuple[str, ...], parameters: dict[str, SymbolValue]) -> None:
    """The document joins these fields into one, and the engine could not say which of them is wrong."""
    for name in filter(asked.get, names):
        text = asked[name]
        names_parameter = asked["kind"] == Kind.SPECIFICATION and symbol_end(text, 0) == len(text)
        try:
            in_unit(read_amount(f"= {text}" if names_parameter else text, parameters), asked["unit"])
        except BudgetError as error:
            raise BudgetError(name, error.message) from None


def _try_resolution(text: str, parameters: dict[str, SymbolValue]) -> None:
    if unsigned(text) != text:
        raise BudgetError("resolution", _("A resolution is the whole step, without ±. For ±a, choose Limits ±a."))
    try:
        read_amount(text, parameters)
    except BudgetError as error:
        raise BudgetError("resolution", error.message) from None


def _try_single_line(asked: TypedFields) -> None:
    readings = split_readings(asked["readings"])
    if len(readings) == 1 and not asked["pooled_sd"] and re.search(r"\s[-+−]?[0-9]|,.*,|\..*\.", readings[0]):
        message = _("This line cannot be split into readings without guessing. Put each on a line of its own.")
        raise BudgetError("readings", message)


def _requests() -> dict[str, str]:
    return {
        "symbol": _("Give this input a symbol."),
        "kind": _("Choose what you know about it."),
        "sensitivity": _("Without an equation, each input needs its sensitivity."),
        "readings": _("Type or paste the readings, one a line."),
        "expanded_uncertainty": _("Type the certificate's U."),
        "k": _("Type the certificate's k, which is often 2."),
        "half_width": _("Type how far the value may be off either way."),
        "low": _("Type the low limit."),
        "high": _("Type the high limit."),
        "resolution": _("Type the smallest step that can be read."),
        "standard_uncertainty": _("Type the standard uncertainty."),
    }


def _unfinished_lists(draft: Draft) -> Iterator[ValidationMessage]:
    for place, row in filled(draft.correlations):
        if name := next((name for name, text in row.items() if not text), None):
            message = _("A correlation needs two symbols and a coefficient from −1 to 1.")
            yield ValidationMessage("missing", f"correlations.{place}.{name}", message)
    for place, row in filled(draft.paired):
        if len(paired_symbols(row)) < 2:
            yield ValidationMessage("missing", f"paired.{place}.symbols", _("Name two or more inputs, such as V, I."))


def placed(level: Level, path: str, message: str, draft: Draft) -> ValidationMessage:
    """One of the engine's messages, moved from its place in the document to its place in the draft."""
    match path.split(".", 2):
        case ["inputs", index, *name]:
            return _of_row(level, counted_rows(draft)[int(index)], "".join(name), message)
        case ["parameters", *name] if name:
            places = {row["name"]: place for place, row in filled(draft.parameters)}
            places |= {symbol_key(typed): place for typed, place in places.items()}
            place = places.get(".".join(name))
            return ValidationMessage(level, "parameters" if place is None else f"parameters.{place}.value", message)
        case ["correlations" | "paired" as rows, index, *_rest]:
            column = "coefficient" if rows == "correlations" else "symbols"
            return ValidationMessage(level, f"{rows}.{filled(getattr(draft, rows))[int(index)][0]}.{column}", message)
        case ["monte_carlo", name] | [name] if name in (*SETTINGS, "inputs", "parameters", "correlations", "paired"):
            return ValidationMessage(level, name, message)
    return ValidationMessage(level, "model", message)


def _of_row(level: Level, row: TypedFields, name: str, message: str) -> ValidationMessage:
    asked = answers(row)
    message = message.removeprefix(f"Input {asked['symbol']}, {name.replace('_', ' ')}: ")
    name = _FIELD_IN_ROW.get((asked["kind"], name), name)
    subject = "" if level == "warning" or message.startswith("Input ") else asked["symbol"]
    return ValidationMessage(level, f"inputs.{row['key']}.{name if name in asked else 'symbol'}", message, subject)
