"""Messages call a column by its heading, and an input by its description, as the technician sees them."""

from collections.abc import Mapping
from typing import Any

from calculations.calibration.procedures.schema import Column, Table
from calculations.engine import BudgetError, pieces_around_symbols, symbol_key


def called(part: Column | Table) -> str:
    words = part.title if isinstance(part, Table) else part.heading
    return f"“{words}”" if words else part.name


def descriptions_in(budget: Mapping[str, Any]) -> dict[str, str]:
    """By symbol key."""
    entries = [entry for part in ("inputs", "intermediates", "results") for entry in budget.get(part) or ()]
    return {symbol_key(one["symbol"]): f"“{one['description']}”" for one in entries if one.get("description")}


def with_names(message: str, names: Mapping[str, str]) -> str:
    """`names` take the place of the symbols that are their keys."""
    pieces = pieces_around_symbols(message, names)
    return "".join(names[symbol_key(text)] if is_symbol else text for text, is_symbol in pieces)


def outside_range(error: BudgetError, column: Column) -> BudgetError:
    """A function's complaint about its argument, for the cell in which that was typed."""
    found, allowed = error.values["found"], error.values["range"]
    message = (
        f"{called(column)} is {found}, but the calculation holds only from {allowed}. Check the value and its unit."
    )
    return BudgetError("", message, code=error.code, **error.values)
