"""A point's typed cells put into its budget. What the point lacks is missing: the budget's examples never fill in."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from calculations.calibration import (
    Amount,
    Interval,
    Nominal,
    PointWarning,
    Supplied,
    about_typed_tolerance,
    convert_nominal,
    digits,
    read_tolerance,
    require_one_scale,
    with_shared_values,
)
from calculations.engine import (
    ambiguous_numbers,
    amount_in,
    convert,
    parse_unit,
    plain_text,
    precise,
    quoted,
    split_amount,
)
from calculations.tables import OVERLOAD
from uncertainty_app.calibrations.columns import NOMINAL, BudgetColumns, Column
from uncertainty_app.calibrations.models import Point
from uncertainty_app.calibrations.point_result import StandardUsed
from uncertainty_app.calibrations.reference_values import ReferenceValues
from uncertainty_app.common.characters import invisible_character_error
from uncertainty_app.registry.capabilities import Scope

UNREADABLE = "\N{REPLACEMENT CHARACTER}"


class PointBudget:
    """`document` is the point's own budget, or None while `missing` or `errors` (by cell) holds anything."""

    def __init__(self, point: Point, columns: BudgetColumns, reference_values: ReferenceValues, scope: Scope) -> None:
        self.point, self.columns = point, columns
        self.errors: dict[str, str] = {}
        self.missing: list[str] = []
        self.warnings: list[PointWarning] = []
        self.nominal: Decimal | None = None
        self.nominal_unit = columns.nominal_unit
        self.parameters: list[Amount] = []
        self.means: list[Amount] = []
        self.standards: list[StandardUsed] = []
        self.supplied: list[Supplied] = []
        self.tolerance: Interval | None = None
        self.cmc: Decimal | None = None
        self._amounts = dict(columns.document.get("parameters", {}))
        self._inputs = [dict(entry) for entry in columns.document["inputs"]]

        self._take_nominal()
        for column in columns.parameters:
            self._take_parameter(column)
        is_placed = not self.errors and not self.missing
        for column in columns.readings:
            self._take_readings(column)
        self._check_pairs()
        for column in columns.standards:
            self._take_standard(column, reference_values)
        if is_placed:
            self._take_limits(scope)
        if UNREADABLE in point.label:
            self.errors["label"] = _("This holds a character that cannot be printed. Type it again.")
        elif error := invisible_character_error(point.label):
            self.errors["label"] = error
        self.document: dict[str, Any] | None = None
        if not self.errors and not self.missing:
            filled = {**columns.document, "parameters": self._amounts, "inputs": self._inputs}
            self.document = with_shared_values(filled, self.standards)

    def cell_of(self, field: str) -> str:
        """The cell that fills this field of the budget, or "" for the row."""
        part, _dot, rest = field.partition(".")
        if part == "parameters":
            known = {column.symbol for column in self.columns.parameters}
            if rest == NOMINAL:
                return NOMINAL
            return field if rest in known else ""
        index = rest.partition(".")[0] if part == "inputs" else ""
        cells = {str(column.index): f"readings.{column.symbol}.0" for column in self.columns.readings}
        cells |= {str(column.index): f"standards.{column.symbol}" for column in self.columns.standards}
        return cells.get(index, "")

    @contextmanager
    def _cell(self, name: str) -> Iterator[None]:
        try:
            yield
        except ValueError as cause:
            self.errors[name] = str(cause)

    def _take_nominal(self) -> None:
        if not self.point.nominal:
            self.missing.append(_("the nominal value"))
            return
        with self._cell(NOMINAL):
            number, unit = _read(self.point.nominal, self.columns.nominal_unit)
            unit = unit or self.columns.nominal_unit
            if self.columns.takes_nominal:
                converted = convert_nominal(number, unit, self.columns.nominal_unit)
                self._amounts[NOMINAL] = f"{plain_text(converted)} {self.columns.nominal_unit}".strip()
            self.nominal, self.nominal_unit = number, unit

    def _take_parameter(self, column: Column) -> None:
        if not (typed := self.point.parameters.get(column.symbol)):
            self.missing.append(column.symbol)
            return
        with self._cell(f"parameters.{column.symbol}"):
            number, unit = _read(typed, column.unit)
            _in_unit(number, unit, column.unit)
            self._amounts[column.symbol] = f"{digits(number)} {unit or column.unit}".strip()
            self.parameters.append(Amount(symbol=column.symbol, value=digits(number), unit=unit or column.unit))

    def _take_readings(self, column: Column) -> None:
        typed = {place: text for place, text in enumerate(self.point.readings.get(column.symbol, [])) if text}
        parsed, errors = _parse_readings(typed, column.unit)
        values = []
        for place in typed:
            cell = f"readings.{column.symbol}.{place}"
            with self._cell(cell):
                if place in errors:
                    raise ValueError(errors[place])
                number, unit = parsed[place]
                if abs(float(number)) >= OVERLOAD:
                    raise ValueError(_("This is a meter’s overload marker, not a reading."))
                values.append(_in_unit(number, unit, column.unit))
                as_typed = f"{digits(number)} {unit or column.unit}".strip()
                self.supplied.append(Supplied(cell, column.symbol, values[-1], as_typed))
        if len(typed) < column.fewest:
            two = _("two readings of %(symbol)s") % {"symbol": column.symbol}
            self.missing.append(two if column.fewest == 2 else column.symbol)
        elif len(values) == len(typed):
            mean = Amount(
                symbol=column.symbol,
                value=_mean(values),
                unit=column.unit,
                description=column.description,
                count=len(values),
            )
            self.means.append(mean)
            entry = self._inputs[column.index]
            if column.single:
                self._centre(entry, digits(values[0]))
            else:
                entry["readings"] = [digits(value) for value in values]
            if len(values) < column.usual:
                counts = {"symbol": column.symbol, "typed": len(values), "usual": column.usual}
                message = _("%(symbol)s has %(typed)s of the budget’s %(usual)s readings.") % counts
                empty = min(set(range(column.usual)) - set(typed))
                self.warnings.append(PointWarning("few_readings", message, f"readings.{column.symbol}.{empty}", counts))

    @precise
    def _centre(self, entry: dict[str, Any], value: str) -> None:
        """Limits say where an input lies as well as how wide it is; a point keeps only the width."""
        if limits := entry.pop("limits", None):
            with self._cell(""):
                lower, upper = (amount_in(end, entry.get("unit", ""), self._amounts) for end in limits)
                entry["half_width"] = plain_text((upper - lower) / 2)
        entry["value"] = value

    def _check_pairs(self) -> None:
        """Closing up different gaps would pair readings that were not taken together."""
        for group in self.columns.document.get("paired", []):
            filled = {
                column.symbol: {place for place, text in enumerate(self.point.readings.get(column.symbol, [])) if text}
                for column in self.columns.readings
                if column.symbol in group
            }
            everywhere = set().union(*filled.values())
            for symbol, places in filled.items():
                if (lacking := everywhere - places) and len(places) >= 2:
                    names = {"number": min(lacking) + 1, "symbol": symbol}
                    self.missing.append(_("paired reading %(number)s of %(symbol)s") % names)

    def _take_standard(self, column: Column, reference_values: ReferenceValues) -> None:
        if not (typed := self.point.standards.get(column.symbol)):
            self.missing.append(_("the standard for %(symbol)s") % {"symbol": column.symbol})
            return
        if self.nominal is None:
            return
        with self._cell(f"standards.{column.symbol}"):
            used = reference_values.value_for(column.symbol, typed, digits(self.nominal), self.nominal_unit)
            if column.unit and not split_amount(used.value)[1]:
                raise ValueError(_("Certificate %(number)s gives this value no unit.") % {"number": used.certificate})
            self.supplied.append(supplied_by(used, column.unit, self.nominal_unit))
            entry = self._inputs[column.index]
            kept = ["symbol", "description", "unit", "source", "sensitivity"]
            if entry.get("distribution") in ("normal", "student"):
                kept += ["distribution", "dof"]
            certified = {"distribution": "normal", "value": used.value, "expanded_uncertainty": used.U, "k": used.k}
            self._inputs[column.index] = certified | {name: entry[name] for name in kept if name in entry}
            self.standards.append(used)

    def _take_limits(self, scope: Scope) -> None:
        assert self.nominal is not None
        place = self.nominal, self.nominal_unit
        if self.point.tolerance:
            with self._cell("tolerance"):
                self.tolerance = read_tolerance(self.point.tolerance, self.columns.unit, *place, self._amounts)
                self.warnings += about_typed_tolerance(self.point.tolerance, self.columns.unit, *place, self._amounts)
        with self._cell(""):
            self.cmc = scope.cmc_at(self.columns.revision.quantity, *place, self.columns.unit)


def supplied_by(used: StandardUsed, unit: str, nominal_unit: str) -> Supplied:
    """A certified value in its input's `unit`. Raises ValueError if it does not convert."""
    value = _in_unit(*split_amount(used.value), unit)
    try:
        number, typed_unit = _read(used.nominal, nominal_unit)
        certified_at = Nominal(number, typed_unit or nominal_unit)
    except ValueError:  # a name, such as "200 g*"
        certified_at = None
    return Supplied(f"standards.{used.symbol}", used.symbol, value, used.value, True, certified_at)


def _parse_readings(typed: dict[int, str], unit: str) -> tuple[dict[int, tuple[Decimal, str]], dict[int, str]]:
    """By place, each reading's number and typed unit, and the errors."""
    parsed, errors = {}, {}
    places_by_unit = defaultdict(list)
    for place, text in typed.items():
        try:
            parsed[place] = _read(text, unit)
        except ValueError as cause:
            errors[place] = str(cause)
        else:
            places_by_unit[parsed[place][1] or unit].append(place)
    # A comma or a point may group thousands. Only readings in one unit tell about each other.
    for places in places_by_unit.values():
        for index, message in ambiguous_numbers([typed[place] for place in places]).items():
            errors[places[index]] = message
    return parsed, errors


def _read(text: str, unit: str) -> tuple[Decimal, str]:
    """The engine takes any word after a number for a unit. In a cell, "1o" is a slip and not one of something."""
    number, typed_unit = split_amount(text)
    if set(parse_unit(typed_unit).labels) - set(parse_unit(unit).labels):
        raise ValueError(_("%(text)s is not a number, or its unit is not known.") % {"text": quoted(text)})
    return number, typed_unit


def _in_unit(number: Decimal, typed_unit: str, unit: str) -> Decimal:
    if not typed_unit or typed_unit == unit:
        return number
    require_one_scale(typed_unit, unit)
    converted = convert(number, typed_unit, unit)
    return converted if len(converted.as_tuple().digits) <= 30 else Decimal(plain_text(converted))


@precise
def _mean(values: list[Decimal]) -> str:
    """To one place more than the readings have; a single value as it was typed."""
    if len(values) == 1:
        return digits(values[0])
    mean = sum(values, Decimal(0)) / len(values)
    place = min(int(value.as_tuple().exponent) for value in values) - 1
    return digits(mean.quantize(Decimal(1).scaleb(max(place, mean.adjusted() - 19)), "ROUND_HALF_UP"))
