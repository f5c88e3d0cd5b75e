"""A budget: what the file says, kept as it was typed."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from calculations.engine import limits
from calculations.engine.budget import schema
from calculations.engine.budget.fits.schema import Fit, read_fits
from calculations.engine.budget.schema import Input, MonteCarlo, Result
from calculations.engine.errors import BudgetError, quoted
from calculations.engine.expressions.amounts import Amount, is_formula, text_of
from calculations.engine.expressions.equations import split_equations
from calculations.engine.expressions.functions.table import is_physical

FORMATS = (1, 2)
_CALL = re.compile(r"\b(\w+)\s*\(")
_INPUT_FIELDS_OF_FORMAT_2 = ("confidence", "resolution", "reads", "specification")


@dataclass(frozen=True)
class BudgetData:
    inputs: tuple[Input, ...]
    format: int = 1  # the least that can hold it
    title: str = ""
    description: str = ""
    model: str = ""
    unit: str = ""
    coverage_probability: float = 0.95
    method: str = "auto"
    k: float = 2.0
    second_order: bool = False
    rounding: str = "nearest"
    parameters: Mapping[str, Amount] = field(default_factory=dict)
    correlations: tuple[tuple[str, str, Amount], ...] = ()
    paired: tuple[tuple[str, ...], ...] = ()
    monte_carlo: MonteCarlo = field(default_factory=MonteCarlo)
    results: tuple[Result, ...] = ()  # with any, `unit` is the first one's
    intermediates: tuple[Result, ...] = ()
    fits: tuple[Fit, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The budget file, without the fields that are at their defaults."""
        data: dict[str, Any] = {"format": self.format} | schema.without_defaults(self)
        data["inputs"] = [schema.without_defaults(entry) for entry in self.inputs]
        for entry, written in zip(self.inputs, data["inputs"], strict=True):
            if entry.source == entry.default_source:
                del written["source"]
        data["results"] = [schema.without_defaults(entry) for entry in self.results]
        data["intermediates"] = [schema.without_defaults(entry) for entry in self.intermediates]
        data["fits"] = [fit.to_dict() for fit in self.fits]
        if self.results:
            data.pop("unit", None)
        data["parameters"] = dict(self.parameters)
        data["correlations"] = [list(entry) for entry in self.correlations]
        data["paired"] = [list(group) for group in self.paired]
        data["monte_carlo"] = schema.without_defaults(self.monte_carlo)
        data["inputs"] = data.pop("inputs")
        return {name: value for name, value in data.items() if value not in ({}, []) or name == "inputs"}


def read_fields(data: Mapping[str, Any], methods: Collection[str]) -> dict[str, Any]:
    """The fields of a BudgetData, each of the right type. `methods` are the names that it may choose from."""
    # First, as a newer format explains its unknown fields.
    declared = _declared_format(data.get("format")) if isinstance(data, Mapping) else None
    values = schema.given(data, BudgetData, "", "The budget")
    values.setdefault("inputs", [])
    values = {name: _field(name, value, methods) for name, value in values.items()}
    if not values["inputs"] and not values.get("fits"):
        raise BudgetError("inputs", "The budget has no inputs. Add at least one input quantity.", code="missing")
    newer = next(_parts_of_format_2(values), None)
    if newer and declared == 1:
        path, what = newer
        message = f'The file says format 1, but {what} belongs to format 2. Write "format": 2.'
        raise BudgetError(path, message, code="unsupported_format", needed=2)
    values["format"] = 2 if newer or _calls_newer_function(values) else 1
    if values.get("results"):
        values["results"] = _with_unit(values["results"], values.get("unit", ""))
        values["unit"] = values["results"][0].unit
    return values


def _declared_format(version: object) -> int | None:
    if version is None:
        return None
    for known in FORMATS:
        if version in (known, str(known)) and not isinstance(version, bool):
            return known
    message = f"This version of Plateau reads up to format {FORMATS[-1]}, not {quoted(version)}. Update Plateau."
    raise BudgetError("format", message, code="unsupported_format", supported=FORMATS[-1])


def _parts_of_format_2(values: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """The path of each, and words for it."""
    if len(split_equations(values.get("model", ""))) > 1:
        yield "model", "a model of several equations"
    for name in ("results", "intermediates", "fits"):
        if values.get(name):
            yield name, f"the field {name}"
    for index, entry in enumerate(values["inputs"]):
        for name in _INPUT_FIELDS_OF_FORMAT_2:
            if getattr(entry, name) not in (None, ""):
                yield f"inputs.{index}.{name}", f"the field {name} of input {entry.symbol}"


def _calls_newer_function(values: Mapping[str, Any]) -> bool:
    """Release 1.0.0 has none such as water_density. They are no fields, so a file of format 1 may call them."""
    texts = [values.get("model", ""), *values.get("parameters", {}).values(), *_formulas(values["inputs"])]
    return any(is_physical(name) for text in texts if isinstance(text, str) for name in _CALL.findall(text))


def _formulas(inputs: Sequence[Input]) -> Iterator[str]:
    records = [*inputs, *(entry.specification for entry in inputs if entry.specification)]
    typed = (part for each in records for v in vars(each).values() for part in (v if isinstance(v, tuple) else [v]))
    return (text for text in typed if isinstance(text, str) and is_formula(text))


def _with_unit(results: tuple[Result, ...], unit: str) -> tuple[Result, ...]:
    """The budget's own unit may stand for the first result's."""
    first = results[0]
    if unit and first.unit and unit != first.unit:
        message = f"The budget's unit is {unit}, but its first result, {first.symbol}, is in {first.unit}. Remove one."
        raise BudgetError("unit", message, code="not_allowed", symbol=first.symbol)
    return (replace(first, unit=first.unit or unit), *results[1:])


def _field(name: str, value: Any, methods: Collection[str]) -> Any:
    match name:
        case "fits":
            return read_fits(value)
        case "results":
            return _results(value, name, "Result", limits.RESULTS)
        case "intermediates":
            return _results(value, name, "Intermediate result", limits.EQUATIONS)
        case "title" | "description" | "unit":
            return schema.text(value, name)
        case "model":
            return schema.text(value, name, limits.MODEL_LENGTH)
        case "coverage_probability":
            return _probability(value)
        case "method":
            return schema.choice(value, name, ("auto", *methods))
        case "k":
            return _coverage_factor(value)
        case "second_order" if not isinstance(value, bool):
            raise BudgetError(name, f"second_order must be true or false, not {quoted(value)}.", code="wrong_type")
        case "rounding":
            return schema.choice(value, name, ("nearest", "up"))
        case "parameters":
            return _parameters(value)
        case "inputs":
            return _inputs(value)
        case "correlations":
            entries = schema.items(value, name, "The list of correlations", limits.INPUTS * (limits.INPUTS - 1) // 2)
            return tuple(_correlation(entry, f"{name}.{index}") for index, entry in enumerate(entries))
        case "paired":
            groups = schema.items(value, name, "The list of paired groups", limits.INPUTS)
            return tuple(_group(group, f"{name}.{index}") for index, group in enumerate(groups))
        case "monte_carlo":
            return schema.read_monte_carlo(value)
    return value


def _results(value: object, name: str, what: str, most: int) -> tuple[Result, ...]:
    entries = schema.items(value, name, f"The list of {name}", most)
    return tuple(schema.read_result(entry, f"{name}.{at}", f"{what} {at + 1}") for at, entry in enumerate(entries))


def _probability(value: object) -> float:
    try:
        typed = text_of(value).strip()
        p = schema.number(typed.removesuffix("%"), "") / (100 if typed.endswith("%") else 1)
    except BudgetError:
        p = Decimal(0)
    least = Decimal(str(limits.LEAST_PROBABILITY))
    if not least <= p <= 1 - least:
        raise BudgetError(
            "coverage_probability",
            f"The coverage probability must lie between {least:f} and {1 - least}, such as 0.95 or 95 %, "
            f"not {quoted(value)}.",
            code="out_of_range",
            least=float(least),
            most=float(1 - least),
        )
    return float(p)


def _coverage_factor(value: object) -> float:
    try:
        k = schema.number(value, "k")
    except BudgetError:
        k = Decimal(0)
    if not 0 < k <= 1000:
        message = f"The coverage factor k must be a number above 0 and up to 1000, not {quoted(value)}."
        raise BudgetError("k", message, code="out_of_range", least=0, most=1000)
    return float(k)


def _parameters(value: object) -> dict[str, Amount]:
    if not isinstance(value, Mapping):
        message = 'The parameters must be names with amounts, such as {"reading": "100 V"}.'
        raise BudgetError("parameters", message, code="wrong_type")
    # Resolving reports an error in an amount, with the parameter's name.
    return {name: str(amount) if isinstance(amount, Decimal) else amount for name, amount in value.items()}


def _inputs(value: object) -> tuple[Input, ...]:
    entries = schema.items(value, "inputs", "The list of inputs", limits.INPUTS)
    readings = 0
    for index, entry in enumerate(entries):
        if isinstance(entry, Mapping) and isinstance(entry.get("readings"), list | tuple):
            readings += len(entry["readings"])
        if readings > limits.READINGS:
            message = (
                f"With input {quoted(entry.get('symbol'))} the budget passes the limit of {limits.READINGS} readings."
            )
            raise BudgetError(f"inputs.{index}.readings", message, code="limit_exceeded", limit=limits.READINGS)
    inputs = tuple(schema.read_input(entry, f"inputs.{index}", index) for index, entry in enumerate(entries))
    if sum(map(len, _formulas(inputs))) > limits.FORMULAS_LENGTH:
        message = f"The inputs' formulas pass the limit of {limits.FORMULAS_LENGTH} characters in all. Give numbers."
        raise BudgetError("inputs", message, code="limit_exceeded", limit=limits.FORMULAS_LENGTH)
    return inputs


def _correlation(entry: Any, path: str) -> tuple[str, str, Amount]:
    match entry:
        case [str(first), str(second), coefficient]:
            return first.strip(), second.strip(), str(coefficient) if isinstance(coefficient, Decimal) else coefficient
    message = 'A correlation is two symbols and a coefficient, such as ["a", "b", 0.9].'
    raise BudgetError(path, message, code="wrong_type")


def _group(group: object, path: str) -> tuple[str, ...]:
    if isinstance(group, list | tuple) and len(group) > 1 and all(isinstance(symbol, str) for symbol in group):
        return tuple(symbol.strip() for symbol in group)
    message = 'A paired group is a list of two or more symbols, as in "paired": [["V", "I"]].'
    raise BudgetError(path, message, code="wrong_type")
