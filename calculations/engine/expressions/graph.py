"""A formula as a flat list of steps, each with its exact value at the estimates and its checked dimension.

Values are in coherent SI units. A step's arguments come before it, so nothing downstream needs recursion.
A step may serve several later ones, as an equation's value does.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal, DecimalException
from fractions import Fraction

from calculations.engine import limits
from calculations.engine.errors import BudgetError, quoted
from calculations.engine.expressions import parser
from calculations.engine.expressions.functions import calls, operators, scales, table
from calculations.engine.expressions.functions.definition import Undefined
from calculations.engine.expressions.steps import EXACT as EXACT
from calculations.engine.expressions.steps import NONLINEAR as NONLINEAR
from calculations.engine.expressions.steps import GraphStep as GraphStep
from calculations.engine.expressions.symbols import suggestion, symbol_key
from calculations.engine.units.conversion import advice_on
from calculations.engine.units.numbers import PI
from calculations.engine.units.unit import DECIBEL, TEMPERATURE, Dimension, Unit, combine
from calculations.engine.units.unit_parser import parse_unit

CurveFunction = Callable[["Graph", int], int]  # adds the steps of a fit at one step, and gives the last

_EMPIRICAL = "In an empirical formula, divide each input by the unit that the formula wants, as in t/1 [°C]."


@dataclass(frozen=True)
class SymbolValue:
    """What a symbol stands for."""

    value: Decimal
    dimension: Dimension = ()
    unit: str = ""  # as typed
    uncertain: bool = False
    conversions: tuple[str, ...] = ()  # that a parameter's formula seems to repeat


@dataclass
class Graph:
    """Raises BudgetError for the field "model". Callers set the precise context."""

    symbol_values: Mapping[str, SymbolValue]  # by symbol key
    what: str = "model"
    steps: list[GraphStep] = field(default_factory=list)
    leaves: dict[str, int] = field(default_factory=dict)  # symbol key -> its one step
    is_weighted_sum: bool = False
    outputs: dict[str, int] = field(default_factory=dict)  # an equation's symbol key -> its step
    defined: tuple[str, ...] = ()  # the symbols of all the equations, to suggest for a misspelt one
    origins: list[int] = field(default_factory=list)  # in a part of a graph, each step's index in the whole
    curves: Mapping[str, CurveFunction] = field(default_factory=dict)  # by symbol key

    @property
    def result(self) -> GraphStep:
        return self.steps[-1]

    @property
    def units(self) -> list[str]:
        """As typed, of its symbols and numbers."""
        return [step.unit for step in self.steps if step.unit and not step.arguments]

    def moving_steps(self) -> list[int]:
        """In order, the steps by which an uncertain input reaches the result. An exact zero factor stops it."""
        found, pending = set(), [len(self.steps) - 1]
        while pending:
            index = pending.pop()
            if self.steps[index].degree and index not in found:
                found.add(index)
                pending.extend(self.steps[index].arguments)
        return sorted(found)

    def towards(self, key: str) -> "Graph":
        """The part that leads to one output, which is its last step."""
        origins = self._under([self.outputs[key]])
        place = {origin: index for index, origin in enumerate(origins)}
        steps = [self.steps[origin] for origin in origins]
        if len(steps) < len(self.steps):
            steps = [replace(step, arguments=tuple(place[index] for index in step.arguments)) for step in steps]
        leaves, outputs = (
            {name: place[index] for name, index in named.items() if index in place}
            for named in (self.leaves, self.outputs)
        )
        return replace(self, steps=steps, leaves=leaves, outputs=outputs, origins=origins)

    def leaves_under(self, index: int) -> list[GraphStep]:
        return [self.steps[each] for each in self._under([index]) if not self.steps[each].arguments]

    def _under(self, indices: list[int]) -> list[int]:
        """In order, these steps and all that they rest on."""
        found = set(indices)
        for index in range(max(indices, default=-1), -1, -1):
            if index in found:
                found.update(self.steps[index].arguments)
        return sorted(found)

    def add(self, node: parser.Node) -> int:
        match node:
            case parser.Number(value, _, unit_text):
                return self.number(value, unit_text)
            case parser.Pi():
                return self._append(GraphStep("number", PI))
            case parser.Symbol(name):
                return self.symbol(name)
            case parser.Negation(operand):
                return self.total([self.add(operand)], [-1])
            case parser.Sum(terms):
                return self.total([self.add(term) for _, term in terms], [1 if s == "+" else -1 for s, _ in terms])
            case parser.Product(factors):
                index = self.add(factors[0][1])
                for operator, factor in factors[1:]:
                    index = self.apply(operator, [index, self.add(factor)])
                return index
            case parser.Power(base, exponent):
                return self.apply("^", [self.add(base), self.add(exponent)])
            case parser.Call(function, [argument]) if symbol_key(function) in self.curves:
                return self.curves[symbol_key(function)](self, self.add(argument))
            case parser.Call(function, arguments):
                return self.apply(function, [self.add(argument) for argument in arguments])

    def number(self, value: Decimal, unit_text: str) -> int:
        try:
            unit = parse_unit(unit_text)
        except BudgetError as error:
            raise error.at("model") from None
        return self._append(GraphStep("number", value * unit.factor, unit.dimension, unit_text))

    def constant(self, value: Decimal, dimension: Dimension) -> int:
        """A number in SI units that nobody typed in the formula, so that no warning about units concerns it."""
        return self._append(GraphStep("number", value, dimension))

    def symbol(self, name: str) -> int:
        key = symbol_key(name)
        if key in self.outputs:
            return self.outputs[key]
        if key not in self.leaves:
            if key not in self.symbol_values:
                kinds = "an input or a parameter" if self.what == "model" else "a parameter"
                advice = suggestion(name, [*self.symbol_values, *self.defined]) or " Add it, or correct the spelling."
                if name in table.FUNCTIONS:
                    advice = f" The function is written {name}(…)."
                message = f"The {self.what} uses {quoted(name)}, which is not {kinds}.{advice}"
                raise BudgetError("model", message, code="unknown_symbol", symbol=name)
            given = self.symbol_values[key]
            step = GraphStep(
                "symbol", given.value, given.dimension, given.unit, symbol=key, degree=int(given.uncertain)
            )
            self.leaves[key] = self._append(step)
        return self.leaves[key]

    def total(self, indices: list[int], signs: list[int]) -> int:
        indices = calls.alike(self, indices)
        terms = [self.steps[index] for index in indices]
        first = self._common(terms, "add or subtract")
        value = operators.signed_sum(signs, [term.value for term in terms])
        step = GraphStep("+", value, first.dimension, first.unit, tuple(indices), tuple(signs))
        step.degree = max(term.degree for term in terms)
        step.logarithmic = all(term.logarithmic for term in terms)
        return self._append(step)

    def apply(self, operation: str, indices: list[int]) -> int:
        indices = calls.arguments_for(self, operation, indices)
        arguments = [self.steps[index] for index in indices]
        dimension, unit = self._dimension(operation, arguments)
        try:
            value = calls.checked_value(self, operation, [argument.value for argument in arguments])
        except Undefined as cause:
            message = f"The {self.what} has no value at the estimates: it meets {cause}. Check {self._names(indices)}."
            raise BudgetError("model", message, code="undefined", operation=operation) from None
        except DecimalException:
            value = Decimal(f"1e{limits.RESULT_EXPONENT + 1}")
        step = GraphStep(operation, value, dimension, unit, tuple(indices), degree=_degree(operation, arguments))
        step.logarithmic = operation in ("ln", "log10") or (
            operation in ("*", "/") and any(argument.logarithmic for argument in arguments)
        )
        return self._append(step)

    def stated(self, index: int, unit: Unit | None) -> int:
        """The step to state in this unit: a function's temperature on its scale, and its humidity in %RH if wanted.

        With no unit, the step that is returned names its own. Other formulas go on using the step at `index`.
        """
        if unit and unit.dimension != TEMPERATURE:
            return calls.humidity_in(self, index, unit.dimension)
        return scales.on_scale(self, index, unit)

    def _append(self, step: GraphStep) -> int:
        if len(self.steps) >= limits.STEPS:
            message = f"The {self.what} has more than the limit of {limits.STEPS} terms and operations."
            raise BudgetError("model", message, code="limit_exceeded", limit=limits.STEPS)
        if step.value and step.value.adjusted() > limits.RESULT_EXPONENT:
            message = (
                f"The {self.what} overflows: {quoted(step.symbol or step.operation)} gives more than "
                f"1e{limits.RESULT_EXPONENT}. Check {self._names(list(step.arguments))}."
            )
            raise BudgetError("model", message, code="overflow")
        self.steps.append(step)
        return len(self.steps) - 1

    def _names(self, indices: list[int]) -> str:
        """The first few symbols under these steps, for a message."""
        names = sorted({self.steps[index].symbol for index in self._under(indices)} - {""})
        return ", ".join(names[:5]) or "its numbers"

    def _name(self, step: GraphStep) -> str:
        """Its symbol, or that of the equation which it is the value of."""
        return step.symbol or next((key for key, index in self.outputs.items() if self.steps[index] is step), "")

    def _common(self, steps: list[GraphStep], verb: str) -> GraphStep:
        """The step whose dimension all of them share. A bare zero fits any."""
        bound = [step for step in steps if step.operation != "number" or step.value or step.unit] or steps
        if any(step.dimension == DECIBEL for step in bound):
            bound = [step for step in bound if step.dimension or not step.logarithmic]
        for step in bound:
            if step.dimension != bound[0].dimension:
                one, other = (f"{self._name(s) or 'a term'} is {s.unit_in_words}" for s in (bound[0], step))
                bare = any(s.operation == "number" and not s.unit for s in (bound[0], step))
                advice = advice_on(self.units)
                if bare:
                    advice = "Give a number its unit in square brackets, as in 20 [°C]. "
                    advice += advice_on(self.units, _EMPIRICAL)
                message = f"The {self.what} cannot {verb} these: {one} and {other}. {advice}"
                raise BudgetError(
                    "model", message, code="dimension_mismatch", unit=step.unit_text, expected_unit=bound[0].unit_text
                )
        return bound[0]

    def _dimension(self, operation: str, arguments: list[GraphStep]) -> tuple[Dimension, str]:
        first, last = arguments[0], arguments[-1]
        match operation:
            case "*" | "/":
                return combine(first.dimension, last.dimension, 1 if operation == "*" else -1), ""
            case "^":
                return self._raised(first, last), ""
        function = table.FUNCTIONS[operation]
        match function.dimensions:
            case "declared":
                return parse_unit(function.result.unit).dimension, calls.unit_of_value(function)
            case "root":
                return combine((), first.dimension, Fraction(1, 2)), ""
            case "common":
                common = self._common(arguments, "compare")
                return common.dimension, common.unit
            case "ratio":
                self._common(arguments, f"take {operation} of")
            case _ if first.dimension and not (operation == "exp" and first.dimension == DECIBEL):
                message = (
                    f"In the {self.what}, {operation} needs a plain number or an angle, but "
                    f"{self._name(first) or 'its argument'} is {first.unit_in_words}. Divide it by a reference value, "
                    f"as in {operation}(x/1 [{first.unit_text}]). {_EMPIRICAL}"
                )
                raise BudgetError("model", message, code="dimension_mismatch", unit=first.unit_text, expected_unit="")
        return (), ""

    def _raised(self, base: GraphStep, exponent: GraphStep) -> Dimension:
        if exponent.dimension not in ((), DECIBEL):  # 10^(L/20) is how decibels are undone
            message = f"In the {self.what}, an exponent must be a plain number, not {exponent.unit_in_words}."
            raise BudgetError("model", message, code="dimension_mismatch", unit=exponent.unit_text, expected_unit="")
        if abs(exponent.value) > limits.POWER:
            message = f"In the {self.what}, an exponent is beyond the limit of ±{limits.POWER}."
            raise BudgetError("model", message, code="limit_exceeded", limit=limits.POWER)
        if exponent.degree and float(base.value) <= 0 and (base.degree or base.value):
            message = f"In the {self.what}, an uncertain exponent needs a base above zero."
            raise BudgetError("model", message, code="undefined", operation="^")
        if not base.dimension:
            return ()
        power = Fraction(float(exponent.value)).limit_denominator(1000)
        if exponent.degree or abs(power - Fraction(float(exponent.value))) > 1e-12:
            message = (
                f"In the {self.what}, a value {base.unit_in_words} needs an exact, simple exponent. "
                "Divide it by its unit first."
            )
            raise BudgetError("model", message, code="dimension_mismatch", unit=base.unit_text, expected_unit="")
        return combine((), base.dimension, power)


def _degree(operation: str, arguments: list[GraphStep]) -> int:
    first, last = arguments[0], arguments[-1]
    if not any(argument.degree for argument in arguments):
        return EXACT
    if operation == "*" and not (first.degree and last.degree):
        exact, other = (last, first) if first.degree else (first, last)
        return other.degree if exact.value else EXACT
    if operation == "/" and not (last.degree and (first.degree or first.value)):
        return first.degree
    if operation == "^" and not last.degree and last.value in (0, 1):
        return first.degree if last.value else EXACT
    if operation == "^" and not (first.degree or first.value):
        return EXACT
    return NONLINEAR
