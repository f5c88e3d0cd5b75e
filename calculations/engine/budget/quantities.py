"""An input as typed becomes a quantity: an estimate, a standard uncertainty and a shape (JCGM 100 4.2, 4.3)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from scipy.special import ndtri, stdtrit

from calculations.engine import limits
from calculations.engine.budget import schema
from calculations.engine.budget.input_reader import InputReader
from calculations.engine.budget.schema import Input
from calculations.engine.budget.shapes import Shape
from calculations.engine.budget.specification import Term, resolution_half_width, specification_terms
from calculations.engine.errors import BudgetError, BudgetWarning
from calculations.engine.expressions import amounts
from calculations.engine.expressions.graph import SymbolValue
from calculations.engine.expressions.symbols import symbol_key
from calculations.engine.units.decimal_marks import ambiguous_numbers
from calculations.engine.units.numbers import plain_numbers, tidied
from calculations.engine.units.unit import Unit
from calculations.engine.units.unit_parser import parse_unit

WIDTHS = ("standard_uncertainty", "expanded_uncertainty", "half_width", "limits", "resolution", "specification")
_FACTORS = ("k", "confidence")
_NORMAL_DOF = 1e17  # beyond it, Student's quantile is the normal one to the last digit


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
    width: Decimal = Decimal(0)  # as given: u, U or the half-width
    k: Decimal | None = None  # that divides U, typed or from the confidence
    confidence: float | None = None
    terms: list[Term] = field(default_factory=list)  # of a specification
    residuals: list[Decimal] = field(default_factory=list, repr=False)  # of the readings from their mean
    warnings: list[BudgetWarning] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.symbol = self.typed.symbol
        self.key = symbol_key(self.symbol)
        try:
            self.unit = parse_unit(self.typed.unit)
            self._reader = InputReader(self.typed, self.unit, self.path, self.parameters, self.warnings)
            if self.typed.resolution is None:
                self._reader.refuse(("reads",), "It says how often a resolution counts.")
            if self.typed.readings is not None:
                self._from_readings(self.typed.readings)
            else:
                self._from_distribution()
            self._reader.check_commas()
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
        self._reader.refuse(
            ("value", *WIDTHS, *_FACTORS, "beta", "limit_tolerance"), "Readings give the estimate and its spread."
        )
        if self.typed.distribution not in ("", "student"):
            self._reader.refuse(("distribution",), "The mean of readings has Student's distribution.")
        if len(readings) < (2 if self.typed.pooled_sd is None else 1):
            message = "Give at least two readings, or one with a pooled standard deviation from earlier work."
            raise BudgetError("readings", message, code="missing")
        texts = list(map(str, readings))
        for index, message in ambiguous_numbers(texts).items():
            raise BudgetError("readings", f"Reading {index + 1}: {message}", code="ambiguous_number", reading=index + 1)
        values = plain_numbers(texts) or []
        try:
            for reading in readings[len(values) :]:
                values.append(self._reader.position("readings", reading))
        except BudgetError as error:
            raise error.at("readings", f"Reading {len(values) + 1}: ", reading=len(values) + 1) from None
        n = len(values)
        self.estimate = mean_of(values)
        if self.typed.pooled_sd is not None:
            self.u = self._reader.width("pooled_sd", self.estimate) / Decimal(n).sqrt()
            self.dof = self._reader.dof()
        else:
            self._reader.refuse(
                ("dof",), "Readings have n − 1 degrees of freedom, unless a pooled standard deviation is given."
            )
            self.residuals = [value - self.estimate for value in values]
            self.dof = n - 1.0
            if min(values) < max(values):
                self.u = (sum((r * r for r in self.residuals), Decimal(0)) / (n * (n - 1))).sqrt()
            else:
                self._reader.warn(
                    "zero_spread",
                    "readings",
                    f"All readings of {self.symbol} are equal, so they add no uncertainty. Make sure that the "
                    "resolution is in the budget, or give a pooled standard deviation.",
                )
        self.distribution = "student" if self.dof < math.inf else "normal"

    def _from_distribution(self) -> None:
        typed = self.typed
        kind = self.distribution = self._kind()
        if not kind:
            message = f"Give readings, or one of {', '.join(schema.DISTRIBUTIONS)}."
            raise BudgetError("distribution", message, code="missing")
        self._reader.refuse(("pooled_sd",), "A pooled standard deviation goes with readings.")
        if kind != "trapezoidal":
            self._reader.refuse(("beta",), "Only a trapezoidal distribution has a beta.")
        if kind != "curvilinear_trapezoidal":
            self._reader.refuse(
                ("limit_tolerance",), "Only a curvilinear trapezoidal distribution has a limit tolerance."
            )
        if typed.value is not None:
            self.estimate = self._reader.position("value", typed.value)
        if kind == "constant":
            self._reader.refuse((*WIDTHS, *_FACTORS, "dof"), "A constant has no uncertainty.")
            return
        self.dof = self._reader.dof()
        if kind == "student" and typed.dof is None:
            raise BudgetError("dof", "Student's distribution needs its degrees of freedom.", code="missing")
        if kind in ("normal", "student"):
            self._reader.refuse(
                ("half_width", "limits"),
                f"A {kind} distribution takes a standard uncertainty, or an expanded one with k.",
            )
            self.distribution = "student" if self.dof < math.inf else "normal"
        if kind == "trapezoidal":
            self.beta = self._reader.plain("beta", "A trapezoid needs beta, its top over its base.")
            if not 0 <= self.beta <= 1:
                message = "It is the trapezoid's top over its base: give a number from 0 to 1."
                raise BudgetError("beta", message, code="out_of_range", least=0, most=1)
        self._spread()

    def _kind(self) -> str:
        """A resolution sets its distribution, and a specification has a usual one."""
        typed = self.typed
        if typed.resolution is not None:
            kind = "triangular" if typed.reads == "twice" else "rectangular"
            if typed.distribution != kind:
                self._reader.refuse(("distribution",), f"A resolution that is read {typed.reads or 'once'} is {kind}.")
            return kind
        if typed.specification is not None and not typed.distribution:
            return "normal" if self._has_factor else "rectangular"
        return typed.distribution

    @property
    def _has_factor(self) -> bool:
        return any(getattr(self.typed, name) is not None for name in _FACTORS)

    def _spread(self) -> None:
        widths = [name for name in WIDTHS if getattr(self.typed, name) is not None]
        if not widths and self.distribution in ("normal", "student"):
            message = "Give a standard uncertainty, or an expanded one with k."
            raise BudgetError("standard_uncertainty", message, code="missing")
        if not widths:
            raise BudgetError("half_width", "Give a half-width, limits, or a standard uncertainty.", code="missing")
        name = widths[0]
        self._reader.refuse(tuple(widths[1:]), f"The {name.replace('_', ' ')} already gives the width.")
        size = self.width = self._width(name)
        is_expanded = name == "expanded_uncertainty"
        if name == "specification":
            is_expanded = self._has_factor or self.distribution in ("normal", "student")
        if is_expanded:
            self.k = self._coverage_factor()
            size /= self.k
        else:
            for factor in _FACTORS:
                self._reader.refuse((factor,), f"{factor} goes only with an expanded uncertainty.")
        is_half_width = not is_expanded and name != "standard_uncertainty"
        if self.distribution == "curvilinear_trapezoidal":
            self._curvilinear(size, is_half_width)
        elif is_half_width:
            squares = {"rectangular": Decimal(3), "arcsine": Decimal(2)}  # a triangle is a trapezoid with β = 0
            self.u = size / squares.get(self.distribution, 6 / (1 + self.beta**2)).sqrt()
        else:
            self.u = size

    def _width(self, name: str) -> Decimal:
        if name == "limits":
            return self._limits()
        if name == "resolution":
            return resolution_half_width(self._reader, self.estimate)
        if self.typed.specification is not None:
            self.terms = specification_terms(self._reader, self.typed.specification, self.estimate)
            return sum((term.size for term in self.terms), Decimal(0))
        return self._reader.width(name, self.estimate)

    def _coverage_factor(self) -> Decimal:
        if self.typed.confidence is not None:
            self._reader.refuse(("k",), "The confidence already gives the coverage factor.")
            if self.distribution not in ("normal", "student"):
                self._reader.refuse(("confidence",), "It needs a normal or Student distribution; others take k.")
            self.confidence = self._reader.confidence()
            tail = (1 - self.confidence) / 2
            quantile = ndtri(tail) if self.dof > _NORMAL_DOF else stdtrit(self.dof, tail)
            return Decimal(repr(float(-quantile)))
        k = self._reader.plain("k", "An expanded uncertainty needs its coverage factor k, or its confidence.")
        if k <= 0:
            raise BudgetError("k", "The coverage factor must be above zero.", code="out_of_range", least=0)
        return k

    def _curvilinear(self, size: Decimal, is_half_width: bool) -> None:
        """u² = a²/3 + d²/9 (JCGM 101 6.4.3)."""
        if self.typed.limit_tolerance is None:
            raise BudgetError("limit_tolerance", "Say how far each limit may be off.", code="missing")
        tolerance = self._reader.width("limit_tolerance", self.estimate)
        square = size**2 if is_half_width else 3 * size**2 - tolerance**2 / 3
        if tolerance**2 > square:
            raise BudgetError("limit_tolerance", "It cannot be larger than the half-width.", code="out_of_range")
        self.u = (square / 3 + tolerance**2 / 9).sqrt()
        self.tolerance_ratio = tolerance / square.sqrt() if square else Decimal(0)

    def _limits(self) -> Decimal:
        for message in ambiguous_numbers(list(map(str, self.typed.limits or ()))).values():
            raise BudgetError("limits", message, code="ambiguous_number")
        ends = [self._reader.position("limits", end) for end in self.typed.limits or ()]
        if len(ends) != 2 or ends[0] > ends[1]:
            raise BudgetError("limits", "Give two limits, the lower one first.", code="out_of_range")
        middle = tidied((ends[0] + ends[1]) / 2)
        if self.typed.value is not None and self.estimate != middle:
            message = "The limits set the value to their middle. Remove the value."
            raise BudgetError("value", message, code="not_allowed")
        self.estimate = middle
        return (ends[1] - ends[0]) / 2


def mean_of(readings: Sequence[Decimal]) -> Decimal:
    """Callers set the precise context."""
    return tidied(sum(readings, Decimal(0)) / len(readings))
