"""Decimal commas in formulas. A budget file keeps the comma for a function's arguments; the editor need not."""

import re
from dataclasses import replace

from uncertainty_app.budgets.draft import Draft, TypedFields

# Inside these a comma may separate arguments, so a formula that uses one is left as it is.
_TAKES_SEVERAL = re.compile(r"\b(?:atan2|min|max)\s*\(")
# 1,000 is left for the engine to refuse: in a formula it is as likely a thousand.
_DECIMAL_COMMA = re.compile(r"(?<![\w.,])(?![1-9][0-9]{0,2},[0-9]{3}(?![0-9]))([0-9]+),(?=[0-9])")
_WORDS = ("description", "symbol", "name")


def with_decimal_points(draft: Draft) -> Draft:
    """The same draft, with a point for each decimal comma in the equation and in amounts that are formulas."""
    settings = draft.settings | {"model": _pointed(draft.settings["model"])}
    inputs, parameters = ([_row(row) for row in rows] for rows in (draft.inputs, draft.parameters))
    return replace(draft, settings=settings, inputs=inputs, parameters=parameters)


def _row(row: TypedFields) -> TypedFields:
    formulas = (name for name, text in row.items() if name not in _WORDS and text.lstrip().startswith("="))
    return row | {name: _pointed(row[name]) for name in formulas}


def _pointed(formula: str) -> str:
    return formula if _TAKES_SEVERAL.search(formula) else _DECIMAL_COMMA.sub(r"\1.", formula)
