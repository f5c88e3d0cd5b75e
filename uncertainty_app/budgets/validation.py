"""A draft's validation: its result if it has one, each input's u, and every error and warning beside its cause."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from django.utils.translation import gettext as _

from calculations import engine
from calculations.engine import BudgetError, BudgetWarning, Curve, Evaluation, Quantity, SymbolValue
from uncertainty_app.budgets.budget_file import counted_rows, input_document, paired_symbols, to_document
from uncertainty_app.budgets.commas import with_decimal_points
from uncertainty_app.budgets.draft import LISTS, SETTINGS, Draft, TypedFields, filled
from uncertainty_app.budgets.fits.checking import place_in_draft, tried_fits
from uncertainty_app.budgets.kinds import NEEDS, Kind, answers
from uncertainty_app.budgets.typed_inputs import split_readings, unsigned
from uncertainty_app.budgets.warnings import doubtful_commas, draft_warnings

Level = Literal["missing", "error", "warning"]

# The engine names a budget file's fields; a row keeps these under another name.
_FIELD_IN_ROW = {
    "specification": "percent_of_reading",
    "limits": "low",
}


@dataclass(frozen=True)
class ValidationMessage:
    """`place` is a setting ("model"), one of several equations by its line ("model.3"), a list ("inputs") or a
    row's field ("inputs.KEY.k", "parameters.0.value").
    """

    level: Level
    code: str
    place: str
    message: str
    subject: str = ""
    values: dict[str, Any] = field(default_factory=dict)

    @property
    def sentence(self) -> str:
        """For reading away from the field."""
        return f"{self.subject}: {self.message}" if self.subject else self.message


@dataclass
class Validation:
    evaluation: Evaluation | None = None
    messages: list[ValidationMessage] = field(default_factory=list)
    quantities: dict[str, Quantity] = field(default_factory=dict)  # by row key, for each row that is complete
    curves: list[Curve] = field(default_factory=list)  # of each fit that is complete
    symbols: tuple[str, ...] | None = None  # that no equation defines; None while the model cannot be read

    @property
    def errors(self) -> list[ValidationMessage]:
        """The messages that stand in the way of a result."""
        return [each for each in self.messages if each.level != "warning"]


@engine.precise
def validate(draft: Draft) -> Validation:
    """The engine stops at the first error, so each part is tried alone before the whole is evaluated."""
    found, draft = Validation(), with_decimal_points(draft)
    model = draft.settings["model"].strip()
    doubts = [
        placed(BudgetError(each.field, each.message, code=each.code, **each.values), draft)
        for each in doubtful_commas(draft)
    ]
    try:
        equations = engine.parse_equations(model) if model else ()
        found.symbols = engine.free_symbols(equations)
        engine.in_working_order(equations)
    except BudgetError as error:
        found.messages.append(placed(error, draft))

    parameters = _parameters(draft, found.messages)
    for row in counted_rows(draft):
        _validate_row(row, bool(model), parameters, found)
    _validate_fits(draft, parameters, found)
    found.messages += _unfinished_lists(draft)
    if not model and not counted_rows(draft):
        found.messages.append(_missing("model", _("Type the equation, or add an input.")))
    # A doubtful comma is the cause of whatever else is wrong in its place.
    doubted = {doubt.place for doubt in doubts}
    found.messages = doubts + [each for each in found.messages if each.place not in doubted]
    if not found.messages:
        try:
            found.evaluation = engine.evaluate(to_document(draft), methods=engine.ANALYTICAL)
        except BudgetError as error:
            found.messages.append(placed(error, draft))
        else:
            found.messages += warnings_of(found.evaluation, draft)
    return found


def warnings_of(evaluation: Evaluation, draft: Draft) -> list[ValidationMessage]:
    return [placed(warning, draft) for warning in (*evaluation.all_warnings, *draft_warnings(draft, evaluation))]


def _missing(place: str, message: str) -> ValidationMessage:
    return ValidationMessage("missing", "missing", place, message)


def _parameters(draft: Draft, messages: list[ValidationMessage]) -> dict[str, SymbolValue] | None:
    typed: dict[str, str] = {}
    for place, row in filled(draft.parameters):
        if not row["name"]:
            messages.append(_missing(f"parameters.{place}.name", _("Give the parameter a name.")))
        elif row["name"] in typed:
            message = _("The parameter %(name)s is given twice. Remove one.") % row
            messages.append(ValidationMessage("error", "duplicate", f"parameters.{place}.name", message))
        elif not row["value"]:
            message = _("Give %(name)s a typical value, with its unit.") % row
            messages.append(_missing(f"parameters.{place}.value", message))
        else:
            typed[row["name"]] = row["value"]
    try:
        known = engine.read_parameters(typed)
    except BudgetError as error:
        messages.append(placed(error, draft))
        return None
    return known if len(typed) == len(filled(draft.parameters)) else None


def _validate_fits(draft: Draft, parameters: dict[str, SymbolValue] | None, found: Validation) -> None:
    for outcome in tried_fits(draft, parameters or {}):
        if isinstance(outcome, Curve):
            found.curves.append(outcome)
        elif parameters is not None:
            level: Level = "missing" if outcome.code == "missing" else "error"
            found.messages.append(replace(placed(outcome, draft), level=level))


def _validate_row(
    row: TypedFields, has_model: bool, parameters: dict[str, SymbolValue] | None, found: Validation
) -> None:
    asked = answers(row)
    needed = ["symbol", "kind", *NEEDS.get(asked["kind"], ())]
    if asked["kind"] == Kind.CERTIFICATE and not asked["confidence"]:
        needed.append("k")
    if not has_model:
        needed.append("sensitivity")
    if name := next((name for name in needed if not asked[name]), None):
        found.messages.append(_of_row("missing", row, name, BudgetError(name, _requests()[name], code="missing")))
        return
    try:
        if asked["kind"] == Kind.RANGE:
            _try_limits(asked, parameters or {})
        elif asked["kind"] == Kind.RESOLUTION:
            _try_resolution(asked["resolution"])
        elif asked["kind"] == Kind.READINGS:
            _try_single_line(asked)
        item = input_document(row, has_model=has_model)
        found.quantities[row["key"]] = Quantity(engine.read_input(item, "row", 0), "row", parameters or {})
    except BudgetError as error:
        # While a parameter is wrong, a formula that uses it would only repeat the complaint.
        if parameters is not None:
            name = _field_in_row(error.field.removeprefix("row."))
            level: Level = "missing" if asked.get(name) == "" else "error"
            found.messages.append(_of_row(level, row, name, error))


def _try_limits(asked: TypedFields, parameters: dict[str, SymbolValue]) -> None:
    """The document joins these fields into one, and the engine could not say which of them is wrong."""
    for name in ("low", "high"):
        try:
            engine.in_unit(engine.read_amount(asked[name], parameters), asked["unit"])
        except BudgetError as error:
            raise error.at(name) from None


def _try_resolution(text: str) -> None:
    if unsigned(text) != text:
        message = _("A resolution is the whole step, without ±. For ±a, choose Limits ±a.")
        raise BudgetError("resolution", message, code="not_allowed")


def _try_single_line(asked: TypedFields) -> None:
    readings = split_readings(asked["readings"])
    if len(readings) == 1 and not asked["pooled_sd"] and re.search(r"\s[-+−]?[0-9]|,.*,|\..*\.", readings[0]):
        message = _("This line cannot be split into readings without guessing. Put each on a line of its own.")
        raise BudgetError("readings", message, code="ambiguous_number")


def _requests() -> dict[str, str]:
    return {
        "symbol": _("Give this input a symbol."),
        "kind": _("Choose what you know about it."),
        "sensitivity": _("Without an equation, each input needs its sensitivity."),
        "readings": _("Type or paste the readings, one a line."),
        "expanded_uncertainty": _("Type the certificate's U."),
        "k": _("Type the certificate's k, which is often 2, or its level of confidence."),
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
            yield _missing(f"correlations.{place}.{name}", message)
    for place, row in filled(draft.paired):
        if len(paired_symbols(row)) < 2:
            yield _missing(f"paired.{place}.symbols", _("Name two or more inputs, such as V, I."))


def placed(cause: BudgetError | BudgetWarning, draft: Draft) -> ValidationMessage:
    """An error or a warning, moved from its place in the budget file to its place in the draft."""
    level: Level = "error" if isinstance(cause, BudgetError) else "warning"
    place = "model"
    match cause.field.split(".", 2):
        case ["inputs", index, *name]:
            return _of_row(level, counted_rows(draft)[int(index)], "".join(name), cause)
        case ["parameters", *name] if name:
            numbers = {row["name"]: number for number, row in filled(draft.parameters)}
            numbers |= {engine.symbol_key(typed): number for typed, number in numbers.items()}
            number = numbers.get(".".join(name))
            place = "parameters" if number is None else f"parameters.{number}.value"
        case ["correlations" | "paired" as rows, index, *_rest]:
            number, _row = filled(getattr(draft, rows))[int(index)]
            column = "coefficient" if rows == "correlations" else "symbols"
            place = f"{rows}.{number}.{column}"
        case ["results" | "intermediates" as rows, index, *name]:
            number, row = filled(getattr(draft, rows))[int(index)]
            column = "".join(name)
            place = f"{rows}.{number}.{column if column in row else 'symbol'}"
        case ["fits", index, *name]:
            place = place_in_draft(draft, int(index), "".join(name))
        case ["model"] if "line" in cause.values:
            place = f"model.{cause.values['line']}"
        case ["unit"] if filled(draft.results):
            number, _row = filled(draft.results)[0]
            place = f"results.{number}.unit"
        case ["monte_carlo", setting] | [setting] if setting in (*SETTINGS, "inputs", *LISTS):
            place = setting
    return ValidationMessage(level, cause.code, place, cause.message, values=cause.values)


def _field_in_row(name: str) -> str:
    return _FIELD_IN_ROW.get(name, name).removeprefix("specification.")


def _of_row(level: Level, row: TypedFields, name: str, cause: BudgetError | BudgetWarning) -> ValidationMessage:
    asked = answers(row)
    name = _field_in_row(name)
    if name not in asked:
        name = "symbol"
    message, subject = cause.message, ""
    # A warning names its input itself, and so does the error of two inputs with one symbol.
    if isinstance(cause, BudgetError) and cause.code != "duplicate_symbol":
        message, subject = cause.reason, asked["symbol"]
    return ValidationMessage(level, cause.code, f"inputs.{row['key']}.{name}", message, subject, cause.values)
