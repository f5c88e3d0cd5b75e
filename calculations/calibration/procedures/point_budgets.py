"""A budget filled from a row. What the row lacks is missing: the budget's examples never fill in."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from calculations.calibration.nominals import place_of
from calculations.calibration.procedures.cells import Address, StandardUse
from calculations.calibration.procedures.naming import descriptions_in, outside_range, with_names
from calculations.calibration.procedures.plan import stated_result_of
from calculations.calibration.procedures.rows import RowView
from calculations.calibration.procedures.values import (
    Blocked,
    Number,
    Obstacles,
    Series,
    Value,
    as_number,
    require_same_places,
    working_text,
)
from calculations.calibration.shared_values import with_correlated_groups
from calculations.engine import (
    BudgetError,
    amount_in,
    convert,
    is_formula,
    plain_text,
    split_amount,
    symbol_key,
    text_of,
)

_WIDTHS = ("standard_uncertainty", "expanded_uncertainty", "half_width", "resolution")
_PLAIN_NUMBERS = ("k", "dof", "beta")
INPUT_FIELDS = ("value", *_WIDTHS, "pooled_sd", "limit_tolerance", *_PLAIN_NUMBERS)
FIT_FIELDS = (
    *("x", "y", "origin", "u_x", "u_y"),
    *("u_x_common", "u_y_common", "u_x_common_relative", "u_y_common_relative"),
)
_OF_EVERY_INPUT = ("symbol", "description", "unit", "source", "sensitivity")


def with_one_result(budget: Mapping[str, Any], symbol: str, unit: str) -> dict[str, Any]:
    """The budget with only this result stated, in this unit."""
    document = dict(budget)
    if document.get("results"):
        document["results"] = [stated_result_of(document, symbol) | {"unit": unit}]
        document.pop("unit", None)
    elif unit != (document.get("unit") or ""):
        document["unit"] = unit
    return document


class PointBudget:
    """Its methods raise Blocked. Callers set the precise context."""

    def __init__(self, row: RowView, unit: str) -> None:
        self.row = row
        self.example = with_one_result(row.plan.procedure.budgets[row.column.budget], row.column.result, unit)
        self.parameters: dict[str, Any] = dict(self.example.get("parameters") or {})
        self.inputs = {symbol_key(entry["symbol"]): dict(entry) for entry in self.example.get("inputs") or ()}
        self.fits = [dict(fit) for fit in self.example.get("fits") or ()]
        self.filled: dict[str, Value] = {}  # by target
        self._standards: dict[str, StandardUse] = {}  # by the input's symbol
        self._parameter_names = {symbol_key(name): name for name in self.parameters}
        self.names = descriptions_in(self.example)
        self._targets = row.plan.fill_of(row.planned)

    def fill_parameters(self) -> None:
        self._fill([target for target in self._targets if symbol_key(target) in self._parameter_names])

    def fill_inputs(self) -> None:
        """Whole inputs come first, so that a field can then refine one."""
        targets = [target for target in self._targets if symbol_key(target) not in self._parameter_names]
        self._fill(sorted(targets, key=lambda target: ("." in target, target.endswith(".k"))))
        by_key = {symbol_key(target): value for target, value in self.filled.items()}
        with self.row.blaming():
            for group in self.example.get("paired") or ():
                together = [by_key.get(symbol_key(symbol)) for symbol in group]
                require_same_places([value for value in together if isinstance(value, Series)])
            for index in range(len(self.fits)):
                together = [value for target, value in by_key.items() if target.startswith(f"fits.{index}.")]
                require_same_places([value for value in together if isinstance(value, Series)])

    def document(self) -> dict[str, Any]:
        with self.row.blaming():
            for target, value in self.filled.items():
                self._centre(target, value)
        document = {**self.example, "parameters": self.parameters, "inputs": list(self.inputs.values())}
        if self.fits:
            document["fits"] = self.fits
        return with_correlated_groups(document, self._sharing_a_value())

    def address_of(self, field: str) -> Address:
        """The cell that filled this field of the budget, or else the result's own."""
        part, _dot, rest = field.partition(".")
        index = rest.partition(".")[0]
        name = rest if part == "parameters" else ""
        if part == "inputs" and index.isdigit() and int(index) < len(self.inputs):
            name = list(self.inputs)[int(index)]
        value = next((value for target, value in self.filled.items() if symbol_key(target) == symbol_key(name)), None)
        if isinstance(value, Series):
            value = next(iter(value.numbers.values()))
        return value.address if isinstance(value, Number) and value.address else self.row.address

    def blocked_by(self, error: BudgetError) -> Blocked:
        """An error of the filled budget, at the cell in which it can be mended."""
        argument = symbol_key(error.values.get("argument", ""))
        value = next((value for target, value in self.filled.items() if symbol_key(target) == argument), None)
        if isinstance(value, Number) and value.address:
            column = self.row.plan.named(value.address.table, value.address.column).column
            return Blocked.by_error(outside_range(error, column), value.address)
        named = BudgetError("", with_names(error.message, self.names), code=error.code, **error.values)
        return Blocked.by_error(named, self.address_of(error.field))

    def _fill(self, targets: list[str]) -> None:
        obstacles = Obstacles()
        for target in targets:
            name = self.names.get(symbol_key(target).partition(".")[0], target)
            obstacles.attempt(self.fill_target, target, name)
        obstacles.check()

    def fill_target(self, target: str, called: str = "") -> None:
        with self.row.blaming(opening=f"Filling {called or target}: "):
            value = self.filled[target] = self.row.formula(f"fill.{target}")
            name, _dot, field = symbol_key(target).partition(".")
            if name in self._parameter_names:
                self._set_parameter(self._parameter_names[name], as_number(value, "It"))
            elif "." in field:
                index, _dot, field = field.partition(".")
                _set_in_fit(self.fits[int(index)], field, value)
            elif field:
                self._set_field(self.inputs[name], field, as_number(value, "It"))
            else:
                self._set_input(name, value)

    def _set_parameter(self, name: str, number: Number) -> None:
        example = text_of(self.parameters[name])
        unit = number.unit_text if is_formula(example) else split_amount(example)[1]
        self.parameters[name] = f"{working_text(number.to(unit))} {unit}".strip()

    def _set_input(self, key: str, value: Value) -> None:
        entry = self.inputs[key]
        unit = entry.get("unit") or ""
        if isinstance(value, Number) and value.cell and value.cell.standard:
            self.inputs[key] = _from_standard(entry, value, value.cell.standard)
            self._standards[entry["symbol"]] = value.cell.standard
        elif not entry.get("readings"):
            entry["value"] = working_text(as_number(value, "Its value").to(unit))
        elif isinstance(value, Series):
            entry["readings"] = [working_text(number.to(unit)) for number in value.numbers.values()]
            if len(value.numbers) == 1 and entry.get("pooled_sd") is None:
                alone = {"distribution": "constant", "value": entry["readings"][0]}
                self.inputs[key] = {name: entry[name] for name in _OF_EVERY_INPUT if name in entry} | alone
        elif entry.get("pooled_sd") is None:
            raise BudgetError("", "The budget takes its spread from readings, so give it a series.", code="wrong_type")
        else:
            entry["readings"] = [working_text(as_number(value, "Its reading").to(unit))]

    def _set_field(self, entry: dict[str, Any], field: str, number: Number) -> None:
        unit = "" if field in _PLAIN_NUMBERS else entry.get("unit") or ""
        text = working_text(number.to(unit, is_size=field != "value"))
        if field in _WIDTHS:
            self._without_limits(entry)
            replaced = [*_WIDTHS, "specification"]
            replaced += [] if field == "expanded_uncertainty" else ["k", "confidence"]
            replaced += [] if field == "resolution" else ["reads"]
            for name in replaced:
                entry.pop(name, None)
        if field == "k":
            entry.pop("confidence", None)
        entry[field] = text

    def _centre(self, target: str, value: Value) -> None:
        name, _dot, field = symbol_key(target).partition(".")
        if name in self.inputs and field in ("", "value") and isinstance(value, Number):
            self._without_limits(self.inputs[name])

    def _without_limits(self, entry: dict[str, Any]) -> None:
        """Limits say where an input lies as well as how wide it is, and a row may replace either."""
        if limits := entry.pop("limits", None):
            lower, upper = (amount_in(end, entry.get("unit") or "", self.parameters) for end in limits)
            entry["half_width"] = plain_text((upper - lower) / 2)
            entry.setdefault("value", plain_text((upper + lower) / 2))

    def _sharing_a_value(self) -> list[list[str]]:
        """The pieces of a sum are fully correlated, so two sums that share a piece are too."""
        groups: list[tuple[set[object], list[str]]] = []
        for symbol, use in self._standards.items():
            taken = _taken(use)
            joined = [group for group in groups if group[0] & taken]
            groups = [group for group in groups if group not in joined]
            symbols = [earlier for group in joined for earlier in group[1]]
            groups.append((taken.union(*(group[0] for group in joined)), [*symbols, symbol]))
        return [symbols for _pieces, symbols in groups]


def _taken(use: StandardUse) -> set[object]:
    """The pieces of a set, or the place in a table or a specification."""
    reference = use.reference
    if reference.kind == "values":
        return {(use.certificate_ids[piece.standard], piece.line) for piece in reference.pieces}
    return {(whose, place_of(reference.nominal, reference.unit)) for whose in use.certificate_ids.values()}


def _from_standard(entry: Mapping[str, Any], number: Number, use: StandardUse) -> dict[str, Any]:
    unit, reference = entry.get("unit") or "", use.reference
    value = working_text(number.to(unit))
    U: Decimal = convert(reference.U, reference.unit, unit)
    kept = list(_OF_EVERY_INPUT)
    if reference.distribution == "rectangular":
        certified = {"distribution": "rectangular", "value": value, "half_width": working_text(U)}
    else:
        certified = {"distribution": "normal", "value": value, "expanded_uncertainty": working_text(U)}
        certified["k"] = working_text(reference.k)
        if entry.get("distribution") in ("normal", "student"):
            kept += ["distribution", "dof"]
    return certified | {name: entry[name] for name in kept if name in entry}


def _set_in_fit(fit: dict[str, Any], field: str, value: Value) -> None:
    axis = "y" if "y" in field.split("_") else "x"
    unit = "" if field.endswith("_relative") else fit.get(f"{axis}_unit") or ""
    is_size = field.startswith("u_")
    if isinstance(value, Series):
        fit[field] = [working_text(number.to(unit, is_size=is_size)) for number in value.numbers.values()]
    else:
        fit[field] = working_text(as_number(value, "It").to(unit, is_size=is_size))
