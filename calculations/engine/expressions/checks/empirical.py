"""Empirical formulas, such as those for the density of water and air, which are written for a temperature in degrees.

Such a formula has the temperature only in polynomials, in exponents and beside constants of its own. A law that needs
kelvins has it as a bare factor or divisor, as in p/(R*t).
"""

from dataclasses import dataclass, field, replace
from decimal import Decimal

from calculations.engine.expressions.checks.powers import trace
from calculations.engine.expressions.graph import Graph, GraphStep
from calculations.engine.units.unit import TEMPERATURE
from calculations.engine.units.unit_parser import parse_unit

_ICE_POINT = Decimal("273.15")
_LEAST_OWN_ZERO = 100  # in kelvins, as copper's 234.5 °C
# Per kelvin: that of a metal's resistance or of a gas, which is referred to 0 °C. A standard's is far smaller.
_LARGE_COEFFICIENT = Decimal("0.002")


@dataclass(frozen=True)
class _Factor:
    """The temperatures that a step is a multiple of."""

    leaves: frozenset[int] = frozenset()
    power: float = 0.0
    is_quotient: bool = False

    def times(self, other: "_Factor", power: int) -> "_Factor":
        is_quotient = self.is_quotient or other.is_quotient or (power < 0 and bool(other.leaves))
        return _Factor(self.leaves | other.leaves, self.power + power * other.power, is_quotient)


@dataclass
class Uses:
    """How a formula uses its temperatures on one scale. The sets are of their steps."""

    graph: Graph
    scale: str
    factors: list[_Factor] = field(default_factory=list)  # one a step
    bare: set[int] = field(default_factory=set)
    linear: set[int] = field(default_factory=set)  # as in a + b*t
    expansions: dict[int, Decimal] = field(default_factory=dict)  # as in 1 + b*t, each with its b
    measured: set[int] = field(default_factory=set)  # those of them whose b is uncertain
    own_zeros: list[Decimal] = field(default_factory=list)
    forms: set[tuple[float, Decimal]] = field(default_factory=set)  # a power, and the constant that it stands beside
    is_explicit: bool = False  # as in t/1 [°C], exp(a*t) or a quotient of polynomials

    @property
    def suspects(self) -> set[int] | None:
        """The temperatures that stand outside an empirical formula. None if there is no such formula."""
        if self.is_explicit or len(self.forms) > 1 or len(set(self.own_zeros)) < len(self.own_zeros):
            return self.bare | self.measured
        if self.linear and self._is_referred_to_zero():
            return self.bare
        return None

    def _is_referred_to_zero(self) -> bool:
        """Lengths, volumes and electrical standards are referred to room temperature; densities and sensors are not."""
        density = parse_unit("kg/m³").dimension
        if self.graph.result.dimension == density or trace(self.graph, lambda leaf: leaf.dimension == density)[-1] > 0:
            return True
        return all(self.expansions.get(leaf, 0) >= _LARGE_COEFFICIENT for leaf in self.linear)

    def factor_of(self, index: int) -> _Factor:
        step = self.graph.steps[index]
        parts = [self.factors[argument] for argument in step.arguments]
        if not parts:
            is_temperature = step.symbol and parse_unit(step.unit).scale == self.scale
            return _Factor(frozenset([index]), 1) if is_temperature else _Factor()
        if not any(part.leaves for part in parts):
            return _Factor()
        last = self.graph.steps[step.arguments[-1]]
        match step.operation:
            case "+":
                return self._of_sum(step, parts)
            case "*":
                return parts[0].times(parts[1], 1)
            case "/" if self._is_reference(last):
                self.is_explicit = True
                return parts[0]
            case "/":
                return parts[0].times(parts[1], -1)
            case "exp" | "^" if parts[-1].power > 0:
                self.is_explicit = True
                return _Factor()
            case "^" if not parts[-1].leaves:
                return replace(parts[0], power=parts[0].power * float(last.value))
            case "abs":
                return parts[0]
        self.bare.update(*(part.leaves for part in parts))
        return _Factor()

    def _is_reference(self, divisor: GraphStep) -> bool:
        if divisor.arguments or divisor.degree or divisor.dimension != TEMPERATURE:
            return False
        unit = parse_unit(divisor.unit)
        return divisor.value == _ICE_POINT or (unit.scale == self.scale and divisor.value == unit.factor)

    def _of_sum(self, step: GraphStep, parts: list[_Factor]) -> _Factor:
        terms = [self.graph.steps[index] for index in step.arguments]
        leaves = frozenset[int]().union(*(part.leaves for part in parts))
        powers = {part.power for part in parts if part.leaves}
        if powers == {1} and step.dimension == TEMPERATURE:
            return _Factor() if self._is_difference(step, terms, parts) else _Factor(leaves, 1)
        others = [term for term, part in zip(terms, parts, strict=True) if not part.leaves]
        if not others and len(powers) == 1:
            return _Factor(leaves, powers.pop())
        self.bare.update(*(part.leaves for part in parts if part.power <= 0))
        self.is_explicit |= any(part.is_quotient and part.power > 1 for part in parts)
        if powers == {1}:
            self.linear |= leaves
            if any(term.value == 1 and not term.dimension and not term.degree for term in others):
                self._note_expansion(terms, parts)
        if not leaves <= self.measured or powers != {1}:
            constant = others[0].value if others else Decimal(0)
            self.forms |= {(power, constant) for power in powers}
        return _Factor()

    def _is_difference(self, step: GraphStep, terms: list[GraphStep], parts: list[_Factor]) -> bool:
        """Whether a constant or another temperature gives this sum of temperatures a zero of its own."""
        signed = [sign * term.value for sign, term in zip(step.signs, terms, strict=True)]
        constants = [value for value, term in zip(signed, terms, strict=True) if not term.degree and abs(value) >= 1]
        if len(terms) > 1 and constants and -_ICE_POINT not in constants:
            zero = sum(constants, Decimal(0))
            self.forms.add((1, zero))
            if zero >= _LEAST_OWN_ZERO and abs(zero - _ICE_POINT) > 1:
                self.own_zeros.append(zero)
            return True
        signs = {sign for sign, term, part in zip(step.signs, terms, parts, strict=True) if part.leaves and term.value}
        return len(signs) == 2

    def _note_expansion(self, terms: list[GraphStep], parts: list[_Factor]) -> None:
        """1 + alpha*t. With a measured alpha it is no part of an empirical formula, and may have lost its reference."""
        for term, part in zip(terms, parts, strict=True):
            factors = (self.graph.steps[index] for index in term.arguments)
            if any(factor.symbol and factor.degree and factor.dimension != TEMPERATURE for factor in factors):
                self.measured |= part.leaves
            degrees = sum(self.graph.steps[leaf].value for leaf in part.leaves)
            self.expansions |= dict.fromkeys(part.leaves, abs(term.value / degrees) if degrees else Decimal(1))


def uses_of_temperatures(graph: Graph, scale: str) -> Uses:
    uses = Uses(graph, scale)
    for index in range(len(graph.steps)):
        uses.factors.append(uses.factor_of(index))
    uses.bare |= uses.factors[-1].leaves
    return uses
