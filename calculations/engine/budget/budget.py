"""A budget: what the file says, kept as it was typed."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from calculations.engine import limits
from calculations.engine.budget import schema
from calculations.engine.budget.schema import Input, MonteCarlo
from calculations.engine.errors import BudgetError, quoted
from calculations.engine.expressions.amounts import Amount, is_formula, text_of

FORMAT = 1


@dataclass(frozen=True)
class BudgetData:
    inputs: tuple[Input, ...]
    format: int = FORMAT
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

    def to_dict(self) -> dict[str, Any]:
        """The budget file, without the fields that are at their defaults."""
        data: dict[str, Any] = {"format": self.format} | schema.without_defaults(self)
        data["inputs"] = [schema.without_defaults(entry) for entry in self.inputs]
        for entry, written in zip(self.inputs, data["inputs"], strict=True):
            if entry.source == entry.default_source:
                del written["source"]
        data["parameters"] = dict(self.parameters)
        data["correlations"] = [list(entry) for entry in self.correlations]
        data["paired"] = [list(group) for group in self.paired]
        data["monte_carlo"] = schema.without_defaults(self.monte_carlo)
        data["inputs"] = data.pop("inputs")
        return {name: value for name, value in data.items() if value not in ({}, [])}


def read_fields(data: Mapping[str, Any], methods: Collection[str]) -> dict[str, Any]:
    """The fields of a BudgetData, each of the right type. `methods` are the names that it may choose from."""
    if isinstance(data, Mapping):  # first, as a newer format explains its unknown fields
        _check_format(data.get("format"))
    values = schema.given(data, BudgetData, "", "The budget")
    values.setdefault("inputs", [])
    return {name: _field(name, value, methods) for name, value in values.items()}


def _check_format(version: object) -> None:
    if version is not None and (isinstance(version, bool) or version not in (FORMAT, str(FORMAT))):
        message = f"This version of Plateau reads budgets of format {FORMAT}, not {quoted(version)}. Update Plateau."
        raise BudgetError("format", message, code="unsupported_format", supported=FORMAT)


def _field(name: str, value: Any, methods: Collection[str]) -> Any:
    match name:
        case "format":
            return FORMAT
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
    if not entries:
        raise BudgetError("inputs", "The budget has no inputs. Add at least one input quantity.", code="missing")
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
    typed = (part for entry in inputs for v in vars(entry).values() for part in (v if isinstance(v, tuple) else [v]))
    if sum(len(text) for text in typed if isinstance(text, str) and is_formula(text)) > limits.FORMULAS_LENGTH:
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
