"""A draft: a revision's text exactly as it was typed, valid or not. The editor sends and receives this."""

import secrets
from dataclasses import dataclass, field, replace
from typing import Any

TypedFields = dict[str, str]

SETTINGS = (
    *("title", "description", "quantity", "model", "unit", "coverage_probability", "method", "k", "second_order"),
    *("rounding", "trials", "seed", "interval"),
)
LISTS = {
    "parameters": ("name", "value"),
    "correlations": ("first", "second", "coefficient"),
    "paired": ("symbols",),
    "results": ("symbol", "unit", "description"),
    "intermediates": ("symbol", "unit", "description"),
    "fits": (
        *("name", "degree", "coefficients", "points", "x_unit", "y_unit", "origin", "u_y", "u_x", "u_y_common"),
        *("u_x_common", "u_y_common_relative", "u_x_common_relative", "basis", "slope", "covariance_y", "description"),
    ),
}
INPUT_FIELDS = (
    *("symbol", "description", "unit", "sensitivity", "kind", "value", "readings", "pooled_sd"),
    *("expanded_uncertainty", "k", "half_width", "low", "high", "resolution", "reads", "percent_of_reading", "reading"),
    *("percent_of_range", "range", "digits", "digit", "floor", "standard_uncertainty", "distribution", "beta"),
    *("limit_tolerance", "dof", "source", "confidence"),
)
TERMS = ("percent_of_reading", "reading", "percent_of_range", "range", "digits", "digit", "floor")  # of a data sheet
DEFAULTS = {
    "coverage_probability": "95 %",
    "method": "auto",
    "second_order": "no",
    "rounding": "nearest",
    "interval": "symmetric",
}


def new_row(**typed: str) -> TypedFields:
    """An input's row. Its key follows it through renaming, reordering and later revisions."""
    return {"key": secrets.token_hex(8), **dict.fromkeys(INPUT_FIELDS, ""), **typed}


@dataclass(frozen=True)
class Draft:
    settings: TypedFields = field(default_factory=lambda: dict.fromkeys(SETTINGS, "") | DEFAULTS)
    inputs: list[TypedFields] = field(default_factory=list)
    parameters: list[TypedFields] = field(default_factory=list)
    correlations: list[TypedFields] = field(default_factory=list)
    paired: list[TypedFields] = field(default_factory=list)
    results: list[TypedFields] = field(default_factory=list)  # with none, the first equation is the result
    intermediates: list[TypedFields] = field(default_factory=list)  # only those given a unit or a description
    fits: list[TypedFields] = field(default_factory=list)

    def with_settings(self, **settings: str) -> "Draft":
        return replace(self, settings=self.settings | settings)

    def to_dict(self) -> dict[str, Any]:
        return dict(vars(self))


def filled(rows: list[TypedFields]) -> list[tuple[int, TypedFields]]:
    """The rows of a list that hold any text, each with its place in the list and without surrounding spaces."""
    stripped = [{name: text.strip() for name, text in row.items()} for row in rows]
    return [(place, row) for place, row in enumerate(stripped) if any(row.values())]
