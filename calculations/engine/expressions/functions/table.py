"""The one table of the functions that a formula may call. A module of entries is added here and nowhere else."""

from decimal import Decimal
from typing import Any

from calculations.engine.expressions.functions import elementary, humidity, operators, thermometry, weighing
from calculations.engine.expressions.functions.definition import Derivatives, Function, Parameter

FUNCTIONS: dict[str, Function] = {
    function.name: function for module in (elementary, weighing, humidity, thermometry) for function in module.ENTRIES
}


def is_physical(operation: str) -> bool:
    """Whether it is a function whose arguments and value have units of their own."""
    return operation in FUNCTIONS and FUNCTIONS[operation].dimensions == "declared"


def value_of(operation: str, arguments: list[Decimal]) -> Decimal:
    """Of a function, or of *, / or ^. Raises Undefined."""
    if operation in FUNCTIONS:
        return FUNCTIONS[operation].value(*arguments)
    return operators.value_of(operation, *arguments)


def derivatives_of(operation: str, arguments: list[Decimal], value: Decimal) -> Derivatives | None:
    """None at a kink or where the slope is infinite."""
    if operation in FUNCTIONS:
        return FUNCTIONS[operation].derivatives(value, *arguments)
    return operators.derivatives_of(operation, value, *arguments)


def function_help() -> list[dict[str, Any]]:
    """What an editor says of each function, as JSON can hold it."""
    return [
        {
            "name": function.name,
            "signature": function.signature,
            "group": function.group,
            "help": function.help,
            "arguments": [_described(parameter) for parameter in function.parameters],
            "optional": function.optional,
            "result": _described(function.result),
            "range": _ranges(function),
            "source": function.source,
        }
        for function in FUNCTIONS.values()
    ]


def _described(parameter: Parameter) -> dict[str, str]:
    return {"name": parameter.name, "unit": parameter.unit, "range": parameter.range_text}


def _ranges(function: Function) -> str:
    limited = (parameter for parameter in (*function.parameters, function.result) if parameter.range)
    return ", ".join(f"{parameter.name} from {parameter.range_text}" for parameter in limited)
