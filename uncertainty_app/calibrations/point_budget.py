"""A point's typed cells put into its budget. What the point lacks is missing: the budget's examples never fill in."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from calculations.calibration import (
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
    amount_in,
    convert,
    doubtful_numbers,
    parse_unit,
    plain_text,
    precise,
    quoted,
    split_amount,
)
from calculations.tables import OVERLOAD
from uncertainty_app.calibrations.columns import NOMINAL, Layout, Slot
from uncertainty_app.calibrations.models import Point
from uncertainty_app.calibrations.point_result import Amount, StandardUsed
from uncertainty_app.calibrations.reference_values import ReferenceValues
from uncertainty_app.common.characters import invisible_character_error
from uncertainty_app.registry.capabilities import Scope

UNREADABLE = "\N{REPLACEMENT CHARACTER}"


class PointBudget:
    """`document` is the point's own budget, or None while `missing` or `errors` (by cell) holds anything."""

    def __init__(self, point: Point, layout: Layout, reference_values: ReferenceValues, scope: Scope) -> None:
        self.point, self.layout = point, layout
        self.errors: dict[str, str] = {}
        self.missing: list[str] = []
        self.warnings: list[PointWarning] = []
        self.nominal: Decimal | None = None
        self.nominal_unit = layout.nominal_unit
        self.parameters: list[Amount] = []
        self.means: list[Amount] = []
        self.standards: list[StandardUsed] = []
        self.supplied: list[Supplied] = []
        self.tolerance: Interval | None = None
        self.cmc: Decimal | None = None
        self._amounts = dict(layout.document.get("parameters", {}))
        self._inputs = [dict(entry) for entry in layout.document["inputs"]]

        self._take_nominal()
        for slot in layout.parameters:
            self._take_parameter(slot)
        is_placed = not self.errors and not self.missing
        for slot in layout.readings:
            self._take_readings(slot)
        self._check_pairs()
        for slot in layout.standards:
            self._take_standard(slot, reference_values)
        if is_placed:
            self._take_limits(scope)
        if UNREADABLE in point.label:
            self.errors["label"] = _("This holds a character that cannot be printed. Type it again.")
        elif error := invisible_character_error(point.label):
            self.errors["label"] = error
        self.document: dict[str, Any] | None = None
        if not self.errors and not self.missing:
            filled = {**layout.document, "parameters": self._amounts, "inputs": self._inputs}
            self.document = with_shared_values(filled, self.standards)

    def cell_of(self, field: str) -> str:
        """The cell that fills this field of the budget, or "" for the row."""
        part, _dot, rest = field.partition(".")
        if part == "parameters":
            known = {slot.symbol for slot in self.layout.parameters}
            if rest == NOMINAL:
                return NOMINAL
            return field if rest in known else ""
        index = rest.partition(".")[0] if part == "inputs" else ""
        cells = {str(slot.index): f"readings.{slot.symbol}.0" for slot in self.layout.readings}
        cells |= {str(slot.index): f"standards.{slot.symbol}" for slot in self.layout.standards}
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
            number, unit = _read(self.point.nominal, self.layout.nominal_unit)
            unit = unit or self.layout.nominal_unit
            if self.layout.takes_nominal:
                converted = convert_nominal(number, unit, self.layout.nominal_unit)
                self._amounts[NOMINAL] = f"{plain_text(converted)} {self.layout.nominal_unit}".strip()
            self.nominal, self.nominal_unit = number, unit

    def _take_parameter(self, slot: Slot) -> None:
        if not (typed := self.point.parameters.get(slot.symbol)):
            self.missing.append(slot.symbol)
            return
        with self._cell(f"parameters.{slot.symbol}"):
            number, unit = _read(typed, slot.unit)
            _in_unit(number, unit, slot.unit)
            self._amounts[slot.symbol] = f"{digits(number)} {unit or slot.unit}".strip()
            self.parameters.append(Amount(slot.symbol, digits(number), unit or slot.unit))

    def _take_readings(self, slot: Slot) -> None:
        typed = {place: text for place, text in enumerate(self.point.readings.get(slot.symbol, [])) if text}
        doubtful = _doubtful_readings(typed, slot.unit)
        values = []
        for place, text in typed.items():
            cell = f"readings.{slot.symbol}.{place}"
            with self._cell(cell):
                number, unit = _read(text, slot.unit)
                if place in doubtful:
                    raise ValueError(doubtful[place])
                if abs(float(number)) >= OVERLOAD:
                    raise ValueError(_("This is a meter’s overload marker, not a reading."))
                values.append(_in_unit(number, unit, slot.unit))
                as_typed = f"{digits(number)} {unit or slot.unit}".strip()
                self.supplied.append(Supplied(cell, slot.symbol, values[-1], as_typed))
        if len(typed) < slot.fewest:
            two = _("two readings of %(symbol)s") % {"symbol": slot.symbol}
            self.missing.append(two if slot.fewest == 2 else slot.symbol)
        elif len(values) == len(typed):
            self.means.append(Amount(slot.symbol, _mean(values), slot.unit, slot.description, len(values)))
            entry = self._inputs[slot.index]
            if slot.single:
                self._centre(entry, digits(values[0]))
            else:
                entry["readings"] = [digits(value) for value in values]
            if len(values) < slot.usual:
                counts = {"symbol": slot.symbol, "typed": len(values), "usual": slot.usual}
                message = _("%(symbol)s has %(typed)s of the budget’s %(usual)s readings.") % counts
                empty = min(set(range(slot.usual)) - set(typed))
                self.warnings.append(PointWarning("few_readings", message, f"readings.{slot.symbol}.{empty}"))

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
        for group in self.layout.document.get("paired", []):
            filled = {
                slot.symbol: {place for place, text in enumerate(self.point.readings.get(slot.symbol, [])) if text}
                for slot in self.layout.readings
                if slot.symbol in group
            }
            everywhere = set().union(*filled.values())
            for symbol, places in filled.items():
                if (lacking := everywhere - places) and len(places) >= 2:
                    names = {"number": min(lacking) + 1, "symbol": symbol}
                    self.missing.append(_("paired reading %(number)s of %(symbol)s") % names)

    def _take_standard(self, slot: Slot, reference_values: ReferenceValues) -> None:
        if not (typed := self.point.standards.get(slot.symbol)):
            self.missing.append(_("the standard for %(symbol)s") % {"symbol": slot.symbol})
            return
        if self.nominal is None:
            return
        with self._cell(f"standards.{slot.symbol}"):
            used = reference_values.value_for(slot.symbol, typed, digits(self.nominal), self.nominal_unit)
            if slot.unit and not split_amount(used.value)[1]:
                raise ValueError(_("Certificate %(number)s gives this value no unit.") % {"number": used.certificate})
            self.supplied.append(supplied_by(used, slot.unit, self.nominal_unit))
            entry = self._inputs[slot.index]
            kept = ["symbol", "description", "unit", "source", "sensitivity"]
            if entry.get("distribution") in ("normal", "student"):
                kept += ["distribution", "dof"]
            certified = {"distribution": "normal", "value": used.value, "expanded_uncertainty": used.U, "k": used.k}
            self._inputs[slot.index] = certified | {name: entry[name] for name in kept if name in entry}
            self.standards.append(used)

    def _take_limits(self, scope: Scope) -> None:
        assert self.nominal is not None
        place = self.nominal, self.nominal_unit
        if self.point.tolerance:
            with self._cell("tolerance"):
                self.tolerance = read_tolerance(self.point.tolerance, self.layout.unit, *place, self._amounts)
                self.warnings += about_typed_tolerance(self.point.tolerance, self.layout.unit, *place, self._amounts)
        with self._cell(""):
            self.cmc = scope.cmc_at(self.layout.revision.quantity, *place, self.layout.unit)


def supplied_by(used: StandardUsed, unit: str, nominal_unit: str) -> Supplied:
    """A certified value in its input's `unit`. Raises ValueError if it does not convert."""
    value = _in_unit(*split_amount(used.value), unit)
    try:
        number, typed_unit = _read(used.nominal, nominal_unit)
        certified_at = Nominal(number, typed_unit or nominal_unit)
    except ValueError:  # a name, such as "200 g*"
        certified_at = None
    return Supplied(f"standards.{used.symbol}", used.symbol, value, used.value, True, certified_at)


def _doubtful_readings(typed: dict[int, str], unit: str) -> dict[int, str]:
    """By place, those whose comma or point may group thousands. Only readings in one unit tell about each other."""
    places_by_unit = defaultdict(list)
    for place, text in typed.items():
        with suppress(ValueError):  # its cell reports that
            places_by_unit[split_amount(text)[1] or unit].append(place)
    doubtful = {}
    for places in places_by_unit.values():
        for index, message in doubtful_numbers([typed[place] for place in places]).items():
            doubtful[places[index]] = message
    return doubtful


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
