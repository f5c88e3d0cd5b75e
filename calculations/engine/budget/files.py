"""A budget file's bytes as data, with every digit as it was typed."""

import json
from decimal import Decimal
from typing import Any

from calculations.engine.errors import BudgetError, quoted


def looks_like_json(data: bytes) -> bool:
    start = data[:200].decode(json.detect_encoding(data), "ignore")
    return start.lstrip().startswith("{")


def load_json(data: bytes | str) -> Any:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Raises BudgetError for the field "file"."""
    try:
        text = data if isinstance(data, str) else data.decode(json.detect_encoding(data))
        return json.loads(text.lstrip("\ufeff"), parse_float=_exact, parse_int=_whole, object_pairs_hook=_once_each)
    except UnicodeDecodeError:
        raise BudgetError("file", "The file is not Unicode text. Save it as UTF-8.", code="unreadable_file") from None
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        message = f"The file is not valid JSON at {place}: {error.msg}."
        raise BudgetError("file", message, code="unreadable_file", line=error.lineno, column=error.colno) from None
    except RecursionError:
        message = "The file's brackets are nested too deeply for a budget."
        raise BudgetError("file", message, code="unreadable_file") from None


def _exact(text: str) -> Decimal | str:
    """A number too large for a decimal stays text, to be refused where its field is known."""
    return Decimal(text) if len(text.lower().partition("e")[2]) < 8 else text


def _whole(text: str) -> int | str:
    return int(text) if len(text) < 100 else text


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            owner = f" in input {quoted(symbol)}" if (symbol := dict(pairs).get("symbol")) else ""
            message = f"The field {quoted(name)} is given twice{owner}. Remove one."
            raise BudgetError("file", message, code="duplicate", name=quoted(name)[1:-1])
        fields[name] = value
    return fields
