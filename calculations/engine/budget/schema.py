"""The fields of a budget file, and their types. What the values mean is checked when the budget is resolved."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import MISSING, dataclass, fields, is_dataclass
from decimal import Decimal
from difflib import get_close_matches
from typing import Any

import numpy as np

from calculations.engine import limits
from calculations.engine.errors import BudgetError, quoted
from calculations.engine.expressions.amounts import Amount, text_of
from calculations.engine.expressions.symbols import checked_symbol
from calculations.engine.units.numbers import parse_number
from calculations.engine.units.unit_parser import parse_unit

DISTRIBUTIONS = (
    *("constant", "normal", "student", "rectangular", "triangular", "trapezoidal", "arcsine"),
    "curvilinear_trapezoidal",
)
SOURCES = ("budget", "point", "standard")
READS = ("once", "twice")
DEFAULT_SEED = 20110101


@dataclass(frozen=True)
class Specification:
    """A data sheet's terms, which add up to the width."""

    percent_of_reading: Amount | None = None
    reading: Amount | None = None
    percent_of_range: Amount | None = None
    range: Amount | None = None
    digits: Amount | None = None
    digit: Amount | None = None
    floor: Amount | None = None


@dataclass(frozen=True)
class Result:
    """What a file says of an equation's value, be it stated or intermediate."""

    symbol: str
    unit: str = ""
    description: str = ""


@dataclass(frozen=True)
class Input:
    """An input quantity, with its amounts as they were typed."""

    symbol: str
    description: str = ""
    unit: str = ""
    source: str = ""  # always filled in when read
    readings: tuple[Amount, ...] | None = None
    pooled_sd: Amount | None = None
    distribution: str = ""
    value: Amount | None = None
    standard_uncertainty: Amount | None = None
    expanded_uncertainty: Amount | None = None
    k: Amount | None = None
    half_width: Amount | None = None
    limits: tuple[Amount, ...] | None = None
    beta: Amount | None = None
    limit_tolerance: Amount | None = None
    dof: Amount | None = None
    sensitivity: Amount | None = None
    confidence: Amount | None = None
    resolution: Amount | None = None
    reads: str = ""
    specification: Specification | None = None

    @property
    def default_source(self) -> str:
        return "budget" if self.readings is None else "point"


@dataclass(frozen=True)
class MonteCarlo:
    trials: int | str = 1_000_000  # or "adaptive"
    seed: int = DEFAULT_SEED
    interval: str = "symmetric"


def given(data: object, kind: type, path: str, what: str) -> dict[str, Any]:
    """The fields that hold something: null and empty text stand for a field that is left out."""
    if not isinstance(data, Mapping):
        raise BudgetError(path, f"{what} must be an object with named fields, not {quoted(data)}.", code="wrong_type")
    names = [item.name for item in fields(kind)]
    for name in data:
        if name not in names:
            close = get_close_matches(str(name)[:100].lower(), names, 1)
            advice = f"Did you mean {close[0]}?" if close else f"The fields are {', '.join(names)}."
            field = f"{path}.{quoted(name)[1:-1]}".lstrip(".")
            raise BudgetError(field, f"{what} has the unknown field {quoted(name)}. {advice}", code="unknown_field")
    return {name: v for name, v in data.items() if v is not None and not (isinstance(v, str) and not v.strip())}


def without_defaults(record: Any) -> dict[str, Any]:
    written: dict[str, Any] = {}
    for item in fields(record):
        value = getattr(record, item.name)
        default = None if item.default is MISSING else item.default
        if is_dataclass(value):
            written[item.name] = without_defaults(value)
        elif value != default:
            written[item.name] = list(value) if isinstance(value, tuple) else value
    return written


def text(value: object, field: str, longest: int = limits.TEXT_LENGTH) -> str:
    name = field.rpartition(".")[2]
    if not isinstance(value, str):
        raise BudgetError(field, f"The {name} must be text, not {quoted(value)}.", code="wrong_type")
    if len(value) > longest:
        message = f"The {name} is longer than the limit of {longest} characters."
        raise BudgetError(field, message, code="limit_exceeded", limit=longest)
    if "\0" in value or any("\ud800" <= character <= "\udfff" for character in value):
        raise BudgetError(field, f"The {name} holds a code that is not a character. Type it again.", code="wrong_type")
    return value.strip()


def choice(value: object, field: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        message = f"{quoted(value)} is not a known {field.rpartition('.')[2]}. Use {', '.join(choices)}."
        raise BudgetError(field, message, code="unknown_choice", choices=list(choices))
    return value


def amount(value: object, field: str) -> Amount:
    """The amount as JSON can hold it."""
    try:
        typed = text_of(value)
    except BudgetError as error:
        raise error.at(field) from None
    return value if isinstance(value, int | float) else typed


def items(value: object, field: str, what: str, most: int) -> Sequence[Any]:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, list | tuple):
        raise BudgetError(field, f"{what} must be a list, not {quoted(value)}.", code="wrong_type")
    if len(value) > most:
        message = f"{what} has {len(value)} entries; the limit is {most}."
        raise BudgetError(field, message, code="limit_exceeded", limit=most)
    return value


def number(value: object, field: str) -> Decimal:
    """A plain number, with no unit."""
    try:
        return parse_number(text_of(value))
    except ValueError as cause:
        raise BudgetError(field, str(cause), code="invalid_number") from None


def read_input(data: object, path: str, position: int) -> Input:
    typed_symbol = data.get("symbol") if isinstance(data, Mapping) else None
    name = quoted(typed_symbol)[1:-1] if isinstance(typed_symbol, str) and typed_symbol.strip() else position + 1
    values = given(data, Input, path, f"Input {name}")
    try:
        values["symbol"] = checked_symbol(values.get("symbol"), "symbol")
        for field, value in values.items():
            values[field] = _input_field(field, value)
    except BudgetError as error:
        raise error.in_input(path, str(name)) from None
    values.setdefault("source", "point" if "readings" in values else "budget")
    return Input(**values)


def _input_field(field: str, value: object) -> object:
    match field:
        case "symbol" | "description" | "unit":
            return text(value, field)
        case "source":
            return choice(value, field, SOURCES)
        case "distribution":
            return choice(value, field, DISTRIBUTIONS)
        case "reads":
            return choice(value, field, READS)
        case "specification":
            terms = given(value, Specification, field, "The specification")
            return Specification(**{name: amount(term, f"{field}.{name}") for name, term in terms.items()})
        case "readings" | "limits":
            entries = items(value, field, "This", limits.READINGS if field == "readings" else 2)
            if all(type(entry) is float for entry in entries) and math.isfinite(sum(entries)):  # the quick way
                return tuple(entries)
            return tuple(amount(entry, field) for entry in entries)
        case "dof" if isinstance(value, float) and value == float("inf"):
            return None
    return amount(value, field)


def read_result(data: object, path: str, what: str) -> Result:
    values = given(data, Result, path, what)
    try:
        values["symbol"] = checked_symbol(values.get("symbol"), f"{path}.symbol")
        result = Result(**{name: text(value, f"{path}.{name}") for name, value in values.items()})
    except BudgetError as error:
        raise error.at(error.field, f"{what}: ") from None
    try:
        parse_unit(result.unit)
    except BudgetError as error:
        raise error.at(f"{path}.unit", f"Result {result.symbol}: ", symbol=result.symbol) from None
    return result


def read_monte_carlo(data: object) -> MonteCarlo:
    values = given(data, MonteCarlo, "monte_carlo", "The Monte Carlo setting")
    if values.get("trials", "adaptive") != "adaptive":
        values["trials"] = _whole(values["trials"], "trials", limits.FEWEST_TRIALS, limits.TRIALS, ', or "adaptive"')
    if "seed" in values:
        values["seed"] = _whole(values["seed"], "seed", 0, limits.SEED)
    if "interval" in values:
        choice(values["interval"], "monte_carlo.interval", ("symmetric", "shortest"))
    return MonteCarlo(**values)


def _whole(value: object, name: str, least: int, most: int, otherwise: str = "") -> int:
    try:
        whole = number(value, name)
    except BudgetError:
        whole = Decimal(-1)
    if not least <= whole <= most or whole != int(whole):
        message = (
            f"The Monte Carlo {name} must be a whole number from {least} to {most}{otherwise}, not {quoted(value)}."
        )
        raise BudgetError(f"monte_carlo.{name}", message, code="out_of_range", least=least, most=most)
    return int(whole)
