"""Makes an entry of the table from a physical formula: its value, derivatives and trials all follow from that."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache, partial
from itertools import combinations_with_replacement

import numpy as np

from calculations.engine.expressions.functions.definition import (
    Derivatives,
    Estimates,
    Function,
    Parameter,
    Rule,
    Undefined,
    by_arguments,
)
from calculations.engine.expressions.functions.local_polynomial import LocalPolynomial
from calculations.engine.expressions.functions.series import ZERO, Real, Series
from calculations.engine.units.numbers import tidied
from calculations.engine.units.unit import SCALE_ZEROS
from calculations.engine.units.unit_parser import parse_unit

# Below this share of an argument, a difference of two values in floating point has lost more than a parabola has.
_TINY = 1e-7


def physical(
    name: str,
    parameters: Sequence[Parameter],
    result: Parameter,
    formula: Callable[..., Real],
    *,
    help: str,
    group: str,
    source: str,
    optional: int = 0,
) -> Function:
    """`formula` takes and gives numbers in the parameters' units, and is written with the operations of `series`."""
    written = _Formula(tuple(parameters), result, formula)
    return Function(
        name,
        tuple(parameters),
        help,
        written.value,
        written.derivatives,
        written.deviations,
        "declared",
        result,
        optional,
        group=group,
        source=source,
        outside="an argument far outside its range",
    )


def scale_of(parameter: Parameter) -> str:
    """The scale on which it is a temperature, or nothing."""
    return "" if parameter.is_difference else parse_unit(parameter.unit).scale


def in_own_unit(parameter: Parameter, value: Decimal) -> Decimal:
    """From SI units, in which a temperature is thermodynamic."""
    return tidied((value - SCALE_ZEROS.get(scale_of(parameter), ZERO)) / parse_unit(parameter.unit).factor)


@dataclass(frozen=True, eq=False)
class _Formula:
    parameters: tuple[Parameter, ...]
    result: Parameter
    formula: Callable[..., Real]

    def value(self, *arguments: Decimal) -> Decimal:
        return tidied(_expanded(self, arguments, 0).value + SCALE_ZEROS.get(scale_of(self.result), ZERO))

    def derivatives(self, _: Decimal, *arguments: Decimal) -> Derivatives:
        series = _expanded(self, arguments, 3)
        places = range(len(arguments))
        first, second, third = (
            tuple(map(series.derivative, combinations_with_replacement(places, order))) for order in (1, 2, 3)
        )
        return first, second, third

    def deviations(self, at: Estimates) -> Rule:
        own = [float(in_own_unit(*pair)) for pair in zip(self.parameters, at.arguments, strict=False)]
        sizes = [float(parse_unit(parameter.unit).factor) for parameter in self.parameters]
        size = float(parse_unit(self.result.unit).factor)
        value = float(in_own_unit(self.result, at.value))
        spans = [parameter.range[1] - parameter.range[0] if parameter.range else 0 for parameter in self.parameters]
        tiny = [_TINY * max(abs(x), span) * unit for x, span, unit in zip(own, spans, sizes, strict=False)]

        def directly(*changes: Real) -> Real:
            if all(np.all(np.abs(change) <= limit) for change, limit in zip(changes, tiny, strict=True)):
                return _parabola(at.derivatives, changes)
            moved = (x + np.float64(change) / unit for x, change, unit in zip(own, changes, sizes, strict=False))
            return (self.formula(*moved) - value) * size

        if sum(at.moving) > 1:
            return directly
        place = at.moving.index(True)
        local = LocalPolynomial(partial(_along_one, directly, at.moving))
        return lambda *changes: local(changes[place])


@lru_cache(maxsize=1024)
def _expanded(written: _Formula, arguments: tuple[Decimal, ...], order: int) -> Series:
    """In SI units, but with a temperature still on the formula's own scale."""
    variables = []
    for number, (parameter, argument) in enumerate(zip(written.parameters, arguments, strict=False)):
        change = Series.variable(ZERO, number, order) / parse_unit(parameter.unit).factor
        variables.append(change + in_own_unit(parameter, argument))
    try:
        with np.errstate(all="ignore"):
            series: Series = written.formula(*variables) * parse_unit(written.result.unit).factor
    except ArithmeticError:
        raise Undefined("arguments for which the function has no value") from None
    return series


def _along_one(rule: Rule, moving: tuple[bool, ...], change: Real) -> Real:
    return rule(*(change if moves else 0.0 for moves in moving))


def _parabola(derivatives: Derivatives, changes: Sequence[Real]) -> Real:
    total = sum(float(slope) * change for slope, change in zip(derivatives[0], changes, strict=True))
    for (i, j), bend in by_arguments(derivatives[1], len(changes), 2).items():
        total = total + float(bend) / (2 if i == j else 1) * changes[i] * changes[j]
    return total
