"""An input as typed becomes a quantity: an estimate, a standard uncertainty and a shape (JCGM 100 4.2, 4.3)."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from calculations.engine import limits
from calculations.engine.budget import schema
from calculations.engine.budget.schema import Input
from calculations.engine.budget.shapes import Shape
from calculations.engine.errors import BudgetError, BudgetWarning
from calculations.engine.expressions import amounts
from calculations.engine.expressions.checks.pressures import check_pressures
from calculations.engine.expressions.graph import SymbolValue
from calculations.engine.expressions.symbols import symbol_key
from calculations.engine.units.decimal_marks import comma_among_points, doubtful_numbers
from calculations.engine.units.numbers import plain_numbers
from calculations.engine.units.unit import Unit, parse_unit, tidied
from calculations.engine.units.unit_table import STRAINS

WIDTHS = ("standard_uncertainty", "expanded_uncertainty", "half_width", "limits")
_INFINITE = ("inf", "infinite", "infinity", "∞")
_NO_SHARE = {
    "k": "Give the coverage factor, such as 2, not the coverage probability.",
    "dof": "An uncertainty that is reliable to 25 % has 1/(2 × 0.25²) = 8 degrees of freedom.",
}
_PLUS_MINUS = re.compile(r"^\s*(?:±|\+/?[-−])")


@dataclass
class Quantity:
    """Amounts are in the input's own unit. Callers set the precise context."""

    typed: Input
    path: str
    parameters: Mapping[str, SymbolValue] = field(repr=False)
    unit: Unit = field(default_factory=Unit)
    distribution: str = "constant"
    estimate: Decimal = Decimal(0)
    u: Decimal = Decimal(0)
    dof: float = math.inf
    beta: Decimal = Decimal(0)
    tolerance_ratio: Decimal = Decimal(0)
    residuals: list[Decimal] = field(default_factory=list, repr=False)  # of the readings from their mean
    warnings: list[BudgetWarning] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.symbol = self.typed.symbol
        self.key = symbol_key(self.symbol)
        try:
            self.unit = parse_unit(self.typed.unit)
            if self.typed.readings is not None:
                self._from_readings(self.typed.readings)
            else:
                self._from_distribution()
            self._check_commas()
            if self.u and abs(self.u.adjusted()) > limits.RESULT_EXPONENT:
                message = "It is too large or too small to calculate with."
                raise BudgetError("standard_uncertainty", message, code="overflow")
        except BudgetError as error:
            raise error.in_input(self.path, self.symbol) from None

    @property
    def u_in_si(self) -> float:
        return float(self.u) * float(self.unit.factor)

    def shape(self, u: float = 1.0) -> Shape:
        dof = self.dof if self.distribution == "student" else math.inf
        return Shape(self.distribution, u, dof, float(self.beta), float(self.tolerance_ratio))

    def _from_readings(self, readings: tuple[amounts.Amount, ...]) -> None:
        self._refuse(("value", *WIDTHS, "k", "beta", "limit_tolerance"), "Readings give the estimate and its spread.")
        if self.typed.distribution not in ("", "student"):
            self._refuse(("distribution",), "The mean of readings has Student's distribution.")
        if len(readings) < (2 if self.typed.pooled_sd is None else 1):
            message = "Give at least two readings, or one with a pooled standard deviation from earlier work."
            raise BudgetError("readings", message, code="missing")
        texts = list(map(str, readings))
        for index, message in doubtful_numbers(texts).items():
            raise BudgetError("readings", f"Reading {index + 1}: {message}", code="ambiguous_number", reading=index + 1)
        values = plain_numbers(texts) or []
        try:
            for reading in readings[len(values) :]:
                values.append(self._position("readings", reading))
        except BudgetError as error:
            raise error.at("readings", f"Reading {len(values) + 1}: ", reading=len(values) + 1) from None
        n = len(values)
        self.estimate = tidied(sum(values, Decimal(0)) / n)
        if self.typed.pooled_sd is not None:
            self.u = self._width("pooled_sd") / Decimal(n).sqrt()
            self.dof = self._dof()
        else:
            self._refuse(
                ("dof",), "Readings have n − 1 degrees of freedom, unless a pooled standard deviation is given."
            )
            self.residuals = [value - self.estimate for value in values]
            self.dof = n - 1.0
            if min(values) < max(values):
                self.u = (sum((r * r for r in self.residuals), Decimal(0)) / (n * (n - 1))).sqrt()
            else:
                self._warn(
                    "zero_spread",
                    "readings",
                    f"All readings of {self.symbol} are equal, so they add no uncertainty. Make sure that the "
                    "resolution is in the budget, or give a pooled standard deviation.",
                )
        self.distribution = "student" if self.dof < math.inf else "normal"

    def _from_distribution(self) -> None:
        typed = self.typed
        kind = self.distribution = typed.distribution
        if not kind:
            message = f"Give readings, or one of {', '.join(schema.DISTRIBUTIONS)}."
            raise BudgetError("distribution", message, code="missing")
        self._refuse(("pooled_sd",), "A pooled standard deviation goes with readings.")
        if kind != "trapezoidal":
            self._refuse(("beta",), "Only a trapezoidal distribution has a beta.")
        if kind != "curvilinear_trapezoidal":
            self._refuse(("limit_tolerance",), "Only a curvilinear trapezoidal distribution has a limit tolerance.")
        if typed.value is not None:
            self.estimate = self._position("value", typed.value)
        if kind == "constant":
            self._refuse((*WIDTHS, "k", "dof"), "A constant has no uncertainty.")
            return
        self.dof = self._dof()
        if kind == "student" and typed.dof is None:
            raise BudgetError("dof", "Student's distribution needs its degrees of freedom.", code="missing")
        if kind in ("normal", "student"):
            self._refuse(
                ("half_width", "limits"),
                f"A {kind} distribution takes a standard uncertainty, or an expanded one with k.",
            )
            self.distribution = "student" if self.dof < math.inf else "normal"
        if kind == "trapezoidal":
            self.beta = self._plain("beta", "A trapezoid needs beta, its top over its base.")
            if not 0 <= self.beta <= 1:
                message = "It is the trapezoid's top over its base: give a number from 0 to 1."
                raise BudgetError("beta", message, code="out_of_range", least=0, most=1)
        self._spread()

    def _spread(self) -> None:
        widths = [name for name in WIDTHS if getattr(self.typed, name) is not None]
        if not widths and self.distribution in ("normal", "student"):
            message = "Give a standard uncertainty, or an expanded one with k."
            raise BudgetError("standard_uncertainty", message, code="missing")
        if not widths:
            raise BudgetError("half_width", "Give a half-width, limits, or a standard uncertainty.", code="missing")
        name = widths[0]
        self._refuse(tuple(widths[1:]), f"The {name.replace('_', ' ')} already gives the width.")
        size = self._limits() if name == "limits" else self._width(name)
        if name == "expanded_uncertainty":
            k = self._plain("k", "An expanded uncertainty needs its coverage factor k.")
            if k <= 0:
                raise BudgetError("k", "The coverage factor must be above zero.", code="out_of_range", least=0)
            size /= k
        else:
            self._refuse(("k",), "k goes only with an expanded uncertainty.")
        is_half_width = name in ("half_width", "limits")
        if self.distribution == "curvilinear_trapezoidal":
            self._curvilinear(size, is_half_width)
        elif is_half_width:
            squares = {"rectangular": Decimal(3), "arcsine": Decimal(2)}  # a triangle is a trapezoid with β = 0
            self.u = size / squares.get(self.distribution, 6 / (1 + self.beta**2)).sqrt()
        else:
            self.u = size

    def _curvilinear(self, size: Decimal, is_half_width: bool) -> None:
        """u² = a²/3 + d²/9 (JCGM 101 6.4.3)."""
        if self.typed.limit_tolerance is None:
            raise BudgetError("limit_tolerance", "Say how far each limit may be off.", code="missing")
        tolerance = self._width("limit_tolerance")
        square = size**2 if is_half_width else 3 * size**2 - tolerance**2 / 3
        if tolerance**2 > square:
            raise BudgetError("limit_tolerance", "It cannot be larger than the half-width.", code="out_of_range")
        self.u = (square / 3 + tolerance**2 / 9).sqrt()
        self.tolerance_ratio = tolerance / square.sqrt() if square else Decimal(0)

    def _limits(self) -> Decimal:
        for message in doubtful_numbers(list(map(str, self.typed.limits or ()))).values():
            raise BudgetError("limits", message, code="ambiguous_number")
        ends = [self._position("limits", end) for end in self.typed.limits or ()]
        if len(ends) != 2 or ends[0] > ends[1]:
            raise BudgetError("limits", "Give two limits, the lower one first.", code="out_of_range")
        middle = tidied((ends[0] + ends[1]) / 2)
        if self.typed.value is not None and self.estimate != middle:
            message = "The limits set the value to their middle. Remove the value."
            raise BudgetError("value", message, code="not_allowed")
        self.estimate = middle
        return (ends[1] - ends[0]) / 2

    def _check_commas(self) -> None:
        names = ("value", "standard_uncertainty", "expanded_uncertainty", "half_width", "pooled_sd", "sensitivity")
        fields = {name: str(getattr(self.typed, name)) for name in names}
        if self.typed.readings:
            fields["readings"] = str(self.typed.readings[0])
        fields |= {f"limits.{index}": str(end) for index, end in enumerate(self.typed.limits or ())}
        for place, message in comma_among_points(fields).items():
            name = place.partition(".")[0]
            # A calibration writes the value and the readings with points, however they were typed.
            if name in ("value", "readings") or self.typed.source in ("", "budget"):
                self._warn("decimal_mark", name, f"In {self.symbol}, {message}")

    def _dof(self) -> float:
        if self.typed.dof is None or str(self.typed.dof).strip().lower() in _INFINITE:
            return math.inf
        dof = float(self._plain("dof", ""))
        if dof < limits.LEAST_DOF:
            message = f"Degrees of freedom must be at least {limits.LEAST_DOF}, or left out if infinite."
            raise BudgetError("dof", message, code="out_of_range", least=limits.LEAST_DOF)
        return dof

    def _plain(self, name: str, missing: str) -> Decimal:
        if getattr(self.typed, name) is None:
            raise BudgetError(name, missing, code="missing")
        value, typed = self._amount(name, getattr(self.typed, name), "")
        if typed.unit and name in _NO_SHARE:
            message = f"It is a plain number, never in {typed.unit}. {_NO_SHARE[name]}"
            raise BudgetError(name, message, code="dimension_mismatch", unit=typed.unit, expected_unit="")
        return value

    def _width(self, name: str) -> Decimal:
        amount = _PLUS_MINUS.sub("", str(getattr(self.typed, name)))
        width, typed = self._amount(name, amount, self.typed.unit, self.estimate)
        if typed.value < 0:
            message = "It cannot be negative. Give its size, without a sign."
            raise BudgetError(name, message, code="out_of_range", least=0)
        if typed.value and not width:
            self._warn("zero_spread", name, f"The width of {self.symbol} is a share of its estimate, which is zero.")
        if self.estimate and self.unit.is_relative and typed.unit == "%" != self.typed.unit:
            self._warn(
                "plain_number",
                name,
                f"{self.symbol} is in the relative unit {self.typed.unit}, so {typed.value} % is {float(width):g} "
                f"{self.typed.unit}, not a share of the estimate. If a share is meant, give it in {self.typed.unit}.",
            )
        if typed.value and parse_unit(typed.unit).is_relative:
            self._check_share(name, typed, width)
        return width

    def _check_share(self, name: str, typed: amounts.Typed, width: Decimal) -> None:
        """A width such as 1 % is a share of the estimate, which beside some units is seldom what is meant."""
        unit = self.typed.unit
        taken = f"{typed.value} {typed.unit} is taken as a share of {self.symbol}, which makes {float(width):g} {unit}."
        is_strain_in_ppm = typed.unit == "ppm" and self.unit.names & STRAINS
        if (typed.unit == "%" and self.unit.is_percentage_label) or is_strain_in_ppm:
            self._warn("plain_number", name, f"{taken} Give the width in {unit}, to show whether that is meant.")
        elif self.unit.level:
            message = f"{taken} A share of a level has no meaning. Give it in dB: 1 % of a power is 0.043 dB."
            self._warn("levels", name, message, unit=unit)

    def _position(self, name: str, amount: amounts.Amount) -> Decimal:
        """An amount that says where the quantity lies, so that a temperature scale's zero matters."""
        value, typed = self._amount(name, amount, self.typed.unit)
        if typed.unit and not amounts.is_formula(str(amount)) and parse_unit(typed.unit).level != self.unit.level:
            message = f"It is in {typed.unit} but the input is in {self.typed.unit}. Give it in the input's unit."
            raise BudgetError(name, message, code="mixed_references", unit=typed.unit, expected_unit=self.typed.unit)
        if typed.graph:
            for warning in check_pressures(typed.graph, self.unit):
                self._warn(warning.code, name, warning.message)
        if typed.unit and typed.value and self.unit.scale:
            scales = {parse_unit(typed.unit).scale, self.unit.scale}
            if scales == {"°C", "°F"}:
                raise BudgetError(
                    name,
                    f"It is in {typed.unit} but the input is in {self.typed.unit}, and no offset is added. "
                    "Give it on the input's scale: t/°C = (t/°F − 32) × 5/9.",
                    code="mixed_references",
                    unit=typed.unit,
                    expected_unit=self.typed.unit,
                )
            if len(scales - {""}) == 2:
                self._warn(
                    "temperature_scale",
                    name,
                    f"{self.symbol} is in {self.typed.unit} but is given in {typed.unit}. That is taken as a "
                    "difference, with no offset. If it is a temperature, give it on the input's scale.",
                    unit=typed.unit,
                    expected_unit=self.typed.unit,
                )
        return value

    def _amount(
        self, name: str, amount: amounts.Amount, unit: str, percent_of: Decimal | None = None
    ) -> tuple[Decimal, amounts.Typed]:
        try:
            typed = amounts.read(amount, self.parameters)
            value = amounts.in_unit(typed, unit, percent_of)
        except BudgetError as error:
            raise error.at(name) from None
        for message in typed.repeated_conversions(parse_unit(unit)):
            self._warn("plain_number", name, message)
        return value, typed

    def _refuse(self, names: tuple[str, ...], reason: str) -> None:
        for name in names:
            if getattr(self.typed, name) not in (None, ""):
                raise BudgetError(name, f"{reason} Remove this field.", code="not_allowed")

    def _warn(self, code: str, name: str, message: str, **values: object) -> None:
        if all(warning.code != code for warning in self.warnings):
            self.warnings.append(BudgetWarning(code, message, f"{self.path}.{name}", {"input": self.symbol} | values))
