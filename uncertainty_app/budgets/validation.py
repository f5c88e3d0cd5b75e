"""What typed content amounts to: its result if it has one, each input's u, and every problem beside its cause."""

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
from uncertainty_app.budgets.draft import SETTINGS, Content, Row, filled
from uncertainty_app.budgets.kinds import NEEDS, Kind, answers
from uncertainty_app.budgets.typed_inputs import specification_formula, split_readings, unsigned
from uncertainty_app.budgets.warnings import slips

Level = Literal["missing", "error", "warning"]

# The engine names a budget file's fields; these kinds of row keep that field under another name.
_FIELD_IN_ROW = {
    (Kind.RESOLUTION.value, "half_width"): "resolution",
    (Kind.SPECIFICATION.value, "half_width"): "percent_of_reading",
    (Kind.RANGE.value, "limits"): "low",
}


@dataclass(frozen=True)
class Problem:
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
class Assessment:
    evaluation: Evaluation | None = None
    problems: list[Problem] = field(default_factory=list)
    quantities: dict[str, Quantity] = field(default_factory=dict)  # by row key, for each row that is complete
    symbols: tuple[str, ...] | None = None  # of the equation; None while it cannot be read

    @property
    def faults(self) -> list[Problem]:
        """The problems that stand in the way of a result."""
        return [problem for problem in self.problems if problem.level != "warning"]


@precise
def assess(content: Content) -> Assessment:
    """The engine stops at the first fault, so each part is tried alone before the whole is evaluated."""
    found, content = Assessment(), with_decimal_points(content)
    model = content.settings["model"].strip()
    try:
        found.symbols = parse_model(model).symbols if model else ()
    except BudgetError as error:
        found.problems.append(Problem("error", "model", error.message))

    parameters = _parameters(content, found.problems)
    for row in counted_rows(content):
        _assess_row(row, bool(model), parameters, found)
    found.problems += _unfinished_lists(content)
    if not model and not counted_rows(content):
        found.problems.append(Problem("missing", "model", _("Type the equation, or add an input.")))
    if not found.problems:
        try:
            found.evaluation = engine.evaluate(to_document(content), methods=ANALYTICAL)
        except BudgetError as error:
            found.problems.append(placed("error", error.field, error.message, content))
        else:
            found.problems += warnings_of(found.evaluation, content)
    return found


def warnings_of(evaluation: Evaluation, content: Content) -> list[Problem]:
    found = [*((warning.field, warning.message) for warning in evaluation.warnings), *slips(content, evaluation)]
    return [placed("warning", path, message, content) for path, message in found]


def _parameters(content: Content, problems: list[Problem]) -> dict[str, SymbolValue] | None:
    typed: dict[str, str] = {}
    for place, row in filled(content.parameters):
        if not row["name"]:
            problems.append(Problem("missing", f"parameters.{place}.name", _("Give the parameter a name.")))
        elif row["name"] in typed:
            message = _("The parameter %(name)s is given twice. Remove one.") % row
            problems.append(Problem("error", f"parameters.{place}.name", message))
        elif not row["value"]:
            message = _("Give %(name)s a typical value, with its unit.") % row
            problems.append(Problem("missing", f"parameters.{place}.value", message))
        else:
            typed[row["name"]] = row["value"]
    try:
        known = read_parameters(typed)
    except BudgetError as error:
        problems.append(placed("error", error.field, error.message, content))
        return None
    return known if len(typed) == len(filled(content.parameters)) else None


def _assess_row(row: Row, has_model: bool, parameters: dict[str, SymbolValue] | None, found: Assessment) -> None:
    asked = answers(row)
    needed = ["symbol", "kind", *NEEDS.get(asked["kind"], ()), *([] if has_model else ["sensitivity"])]
    if name := next((name for name in needed if not asked[name]), None):
        found.problems.append(_of_row("missing", row, name, _requests()[name]))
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
        # While a parameter is at fault, a formula that uses it would only repeat the complaint.
        if parameters is not None:
            name = error.field.removeprefix("row.")
            found.problems.append(_of_row("missing" if asked.get(name) == "" else "error", row, name, error.message))


def _try_amounts(asked: Row, names: tuple[str, ...], parameters: dict[str, SymbolValue]) -> None:
    """The document joins these fields into one, and the engine could not say which of them is at fault."""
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


def _try_single_line(asked: Row) -> None:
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


def _unfinished_lists(content: Content) -> Iterator[Problem]:
    for place, row in filled(content.correlations):
        if name := next((name for name, text in row.items() if not text), None):
            message = _("A correlation needs two symbols and a coefficient from −1 to 1.")
            yield Problem("missing", f"correlations.{place}.{name}", message)
    for place, row in filled(content.paired):
        if len(paired_symbols(row)) < 2:
            yield Problem("missing", f"paired.{place}.symbols", _("Name two or more inputs, such as V, I."))


def placed(level: Level, path: str, message: str, content: Content) -> Problem:
    """One of the engine's messages, moved from its place in the document to its place in the content."""
    match path.split(".", 2):
        case ["inputs", index, *name]:
            return _of_row(level, counted_rows(content)[int(index)], "".join(name), message)
        case ["parameters", *name] if name:
            places = {row["name"]: place for place, row in filled(content.parameters)}
            places |= {symbol_key(typed): place for typed, place in places.items()}
            place = places.get(".".join(name))
            return Problem(level, "parameters" if place is None else f"parameters.{place}.value", message)
        case ["correlations" | "paired" as rows, index, *_rest]:
            column = "coefficient" if rows == "correlations" else "symbols"
            return Problem(level, f"{rows}.{filled(getattr(content, rows))[int(index)][0]}.{column}", message)
        case ["monte_carlo", name] | [name] if name in (*SETTINGS, "inputs", "parameters", "correlations", "paired"):
            return Problem(level, name, message)
    return Problem(level, "model", message)


def _of_row(level: Level, row: Row, name: str, message: str) -> Problem:
    asked = answers(row)
    message = message.removeprefix(f"Input {asked['symbol']}, {name.replace('_', ' ')}: ")
    name = _FIELD_IN_ROW.get((asked["kind"], name), name)
    subject = "" if level == "warning" or message.startswith("Input ") else asked["symbol"]
    return Problem(level, f"inputs.{row['key']}.{name if name in asked else 'symbol'}", message, subject)
