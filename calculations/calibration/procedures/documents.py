"""Pydantic's complaints about a document, as the engine's errors."""

from difflib import get_close_matches
from typing import Any

from pydantic import ValidationError

from calculations.engine import BudgetError, quoted

_CODES = {"missing": "missing", "literal_error": "unknown_choice", "too_long": "limit_exceeded"}
_CODES |= {"string_too_long": "limit_exceeded", "greater_than_equal": "out_of_range", "less_than_equal": "out_of_range"}
_OWNERS = {"tables": "Table", "columns": "column", "constants": "Constant", "lookups": "Look-up table"}


def errors_of(invalid: ValidationError, document: Any, known_fields: list[str]) -> list[BudgetError]:
    errors = []
    for found in invalid.errors():
        path = [quoted(part)[1:-1] for part in found["loc"]]
        name = next((part for part in reversed(path) if not part.isdigit()), "document")
        code = _CODES.get(found["type"], "wrong_type")
        if found["type"] == "extra_forbidden":
            close = get_close_matches(name, known_fields, 1)
            code, message = "unknown_field", f"There is no field {quoted(name)}."
            message += f" Did you mean {close[0]}?" if close else ""
        elif code == "missing":
            message = f"The field {name} is missing."
        elif found["type"] == "model_type":
            message = f"An object with named fields is needed for {name}."
        else:
            message = f"The field {name} cannot be read: {found['msg'][0].lower()}{found['msg'][1:]}."
        errors.append(BudgetError("", message, code=code).at(".".join(path), _opening(document, found["loc"])))
    return errors


def _opening(document: Any, path: tuple[int | str, ...]) -> str:
    """Such as "Table errors, column E: "."""
    owners = []
    for group, index in zip(path[::2], path[1::2], strict=False):
        entries = document.get(group) if isinstance(document, dict) else None
        if group not in _OWNERS or not isinstance(entries, list) or not isinstance(index, int):
            break
        document = entries[index]
        name = document.get("name") if isinstance(document, dict) else None
        owners.append(f"{_OWNERS[str(group)]} {quoted(name or index + 1)[1:-1]}")
    return f"{', '.join(owners)}: " if owners else ""
