"""The engine's functions, as the editor offers and recognises them."""

import re
from typing import Any

from calculations.engine import function_help

_FUNCTIONS = {entry["name"]: entry for entry in function_help()}
_OF_FORMAT_1 = (
    *("sqrt", "exp", "ln", "log10", "abs", "sin", "cos", "tan", "asin", "acos", "atan", "atan2"),
    *("sinh", "cosh", "tanh", "min", "max"),
)
_CALL = re.compile(r"(?<!\w)(\w+)\s*\(")


def offered_functions() -> list[dict[str, Any]]:
    """Each with the call to put into an equation. Those of metrology come first, as their names are less known."""
    entries = sorted(_FUNCTIONS.values(), key=lambda entry: entry["name"] in _OF_FORMAT_1)
    return [entry | {"call": _call(entry)} for entry in entries]


def _call(entry: dict[str, Any]) -> str:
    names = [argument["name"] for argument in entry["arguments"]]
    required = names[: len(names) - entry["optional"]]
    return f"{entry['name']}({', '.join(required)})"


def takes_several(name: str) -> bool:
    return name in _FUNCTIONS and len(_FUNCTIONS[name]["arguments"]) > 1


def calls_a_newer_function(formula: str) -> bool:
    return any(name in _FUNCTIONS and name not in _OF_FORMAT_1 for name in _CALL.findall(formula))
