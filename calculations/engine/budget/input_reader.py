"""Reading the fields of one input as numbers in its unit, with warnings about how they are typed."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from calculations.engine import limits
from calculations.engine.budget.schema import Input
from calculations.engine.errors import BudgetError, BudgetWarning
from calculations.engine.expressions import amounts
from calculations.engine.expressions.checks.pressures import check_pressures
from calculations.engine.expressions.graph import SymbolValue
from calculations.engine.expressions.symbols import symbol_end
from calculations.engine.units.decimal_marks import comma_among_points
from calculations.engine.units.unit import DECIBEL, Unit
from calculations.engine.units.unit_parser import parse_unit
from calculations.engine.units.unit_table import STRAINS

_INFINITE = ("inf", "infinite", "infinity", "∞")
_NO_SHARE = {
    "k": "Give the coverage factor, such as 2, not the coverage probability.",
    "dof": "An uncertainty that is reliable to 25 % has 1/(2 × 0.25²) = 8 degrees of freedom.",
}
_LEAST_CONFIDENCE = 0.5  # below it, 0.95 % or a significance level such as 0.05 is a slip
_PLUS_MINUS = re.compile(r"^\s*(?:±|\+/?[-−])")


def _as_formula(text: str) -> str:
    """A parameter's name may stand alone."""
    name = text.strip()
    return f"= {name}" if name and symbol_end(name, 0) == len(name) else text


@dataclass
class InputReader:
    """Its errors name a field of the input, such as "half_width"."""

    typed: Input
    unit: Unit
    path: str
    parameters: Mapping[str, SymbolValue]
    warnings: list[BudgetWarning]  # it adds to these

    def check_commas(self) -> None:
        widths = ("standard_uncertainty", "expanded_uncertainty", "half_width", "resolution", "pooled_sd")
        names = ("value", *widths, "sensitivity")
        fields = {name: str(getattr(self.typed, name)) for name in names}
        if self.typed.readings:
            fields["readings"] = str(self.typed.readings[0])
        fields |= {f"limits.{index}": str(end) for index, end in enumerate(self.typed.limits or ())}
        for place, message in comma_among_points(fields).items():
            name = place.partition(".")[0]
            # A calibration writes the value and the readings with points, however they were typed.
            if name in ("value", "readings") or self.typed.source in ("", "budget"):
                self.warn("decimal_mark", name, f"In {self.typed.symbol}, {message}")

    def dof(self) -> float:
        if self.typed.dof is None or str(self.typed.dof).strip().lower() in _INFINITE:
            return math.inf
        dof = float(self.plain("dof", ""))
        if dof < limits.LEAST_DOF:
            message = f"Degrees of freedom must be at least {limits.LEAST_DOF}, or left out if infinite."
            raise BudgetError("dof", message, code="out_of_range", least=limits.LEAST_DOF)
        return dof

    def plain(self, name: str, missing: str) -> Decimal:
        if getattr(self.typed, name) is None:
            raise BudgetError(name, missing, code="missing")
        value, typed = self._amount(name, getattr(self.typed, name), "")
        if typed.unit and name in _NO_SHARE:
            message = f"It is a plain number, never in {typed.unit}. {_NO_SHARE[name]}"
            raise BudgetError(name, message, code="dimension_mismatch", unit=typed.unit, expected_unit="")
        return value

    def width(self, name: str, estimate: Decimal) -> Decimal:
        symbol, unit = self.typed.symbol, self.typed.unit
        amount = _PLUS_MINUS.sub("", str(getattr(self.typed, name)))
        if name == "resolution":
            amount = _as_formula(amount)
        width, typed = self._amount(name, amount, unit, estimate)
        if typed.value < 0:
            message = "It cannot be negative. Give its size, without a sign."
            raise BudgetError(name, message, code="out_of_range", least=0)
        if typed.value and not width:
            self.warn("zero_spread", name, f"The width of {symbol} is a share of its estimate, which is zero.")
        if estimate and self.unit.is_relative and typed.unit == "%" != unit:
            self.warn(
                "plain_number",
                name,
                f"{symbol} is in the relative unit {unit}, so {typed.value} % is {float(width):g} "
                f"{unit}, not a share of the estimate. If a share is meant, give it in {unit}.",
            )
        if typed.value and parse_unit(typed.unit).is_relative:
            self._check_share(name, typed, width)
        return width

    def term(self, name: str, amount: amounts.Amount, unit: str) -> tuple[Decimal, amounts.TypedAmount]:
        """A part of a specification."""
        return self._amount(name, _as_formula(_PLUS_MINUS.sub("", str(amount))), unit)

    def own_reading(self, estimate: Decimal) -> Decimal:
        """For a specification that names no reading. On a correction, the share would vanish in silence."""
        if not estimate and not amounts.is_formula(str(self.typed.value)):
            message = f"The percentage is taken of {self.typed.symbol} itself, which is zero. Give the reading."
            self.warn("zero_spread", "specification.reading", message)
        return abs(estimate)

    def confidence(self) -> float:
        """A probability, typed as 0.99 or 99 %."""
        p, _ = self.term("confidence", str(self.typed.confidence), "")
        if not _LEAST_CONFIDENCE <= p <= 1 - limits.LEAST_PROBABILITY / 2:
            message = f"Give a level of confidence such as 95 % or 0.95, from 50 % to 99.9999 %, not {float(p):g}."
            raise BudgetError("confidence", message, code="out_of_range", least=0.5, most=1 - limits.LEAST_PROBABILITY)
        return float(p)

    def _check_share(self, name: str, typed: amounts.TypedAmount, width: Decimal) -> None:
        """A width such as 1 % is a share of the estimate, which beside some units is seldom intended."""
        symbol, unit = self.typed.symbol, self.typed.unit
        taken = f"{typed.value} {typed.unit} is taken as a share of {symbol}, which makes {float(width):g} {unit}."
        is_strain_in_ppm = typed.unit == "ppm" and self.unit.names & STRAINS
        if (typed.unit == "%" and self.unit.is_percentage_label) or is_strain_in_ppm:
            self.warn("plain_number", name, f"{taken} Give the width in {unit}, to show whether that is meant.")
        elif self.unit.level:
            message = f"{taken} A share of a level has no meaning. Give it in dB: 1 % of a power is 0.043 dB."
            self.warn("levels", name, message, unit=unit)
        elif self.unit.dimension == DECIBEL:
            message = f"{taken} Give it in dB, to show whether that is meant: 1 % of a power is 0.043 dB."
            self.warn("levels", name, message, unit=unit)

    def position(self, name: str, amount: amounts.Amount) -> Decimal:
        """An amount that says where the quantity lies, so that a temperature scale's zero matters."""
        value, typed = self._amount(name, amount, self.typed.unit)
        if typed.unit and not amounts.is_formula(str(amount)) and parse_unit(typed.unit).level != self.unit.level:
            message = f"It is in {typed.unit} but the input is in {self.typed.unit}. Give it in the input's unit."
            raise BudgetError(name, message, code="mixed_references", unit=typed.unit, expected_unit=self.typed.unit)
        if typed.graph:
            for warning in check_pressures(typed.graph, self.unit):
                self.warn(warning.code, name, warning.message)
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
                self.warn(
                    "temperature_scale",
                    name,
                    f"{self.typed.symbol} is in {self.typed.unit} but is given in {typed.unit}. That is taken as a "
                    "difference, with no offset. If it is a temperature, give it on the input's scale.",
                    unit=typed.unit,
                    expected_unit=self.typed.unit,
                )
        return value

    def _amount(
        self, name: str, amount: amounts.Amount, unit: str, percent_of: Decimal | None = None
    ) -> tuple[Decimal, amounts.TypedAmount]:
        try:
            typed = amounts.read(amount, self.parameters, unit)
            value = amounts.in_unit(typed, unit, percent_of)
        except BudgetError as error:
            raise error.at(name) from None
        for message in typed.repeated_conversions(parse_unit(unit)):
            self.warn("plain_number", name, message)
        return value, typed

    def refuse(self, names: tuple[str, ...], reason: str) -> None:
        for name in names:
            if getattr(self.typed, name) not in (None, ""):
                raise BudgetError(name, f"{reason} Remove this field.", code="not_allowed")

    def warn(self, code: str, name: str, message: str, **values: object) -> None:
        if all(warning.code != code for warning in self.warnings):
            self.warnings.append(
                BudgetWarning(code, message, f"{self.path}.{name}", {"input": self.typed.symbol} | values)
            )
