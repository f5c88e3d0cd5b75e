"""Fits a physical function into a graph: the units and ranges of its arguments, and the uses of its value."""

from decimal import Decimal

from calculations.engine.errors import BudgetError
from calculations.engine.expressions.functions import scales
from calculations.engine.expressions.functions.definition import Function, Parameter, Undefined
from calculations.engine.expressions.functions.formulas import in_own_unit, scale_of
from calculations.engine.expressions.functions.table import FUNCTIONS, is_physical, value_of
from calculations.engine.expressions.steps import GraphStep, Steps
from calculations.engine.units.conversion import advice_on, in_words
from calculations.engine.units.unit import Dimension
from calculations.engine.units.unit_parser import parse_unit

_RH = "%RH"


def arguments_for(graph: Steps, operation: str, indices: list[int]) -> list[int]:
    """The steps that an operation is to take in place of these. A physical function gets them in SI units."""
    if is_physical(operation):
        function = FUNCTIONS[operation]
        return [_argument(graph, function, *pair) for pair in zip(function.parameters, indices, strict=False)]
    return scales.operands(graph, operation, alike(graph, indices) if operation in FUNCTIONS else indices)


def alike(graph: Steps, indices: list[int]) -> list[int]:
    """Terms that are added or compared, with a function's humidity in %RH if another of them is."""
    points = parse_unit(_RH).dimension
    if all(graph.steps[index].dimension != points for index in indices):
        return indices
    return [humidity_in(graph, index, points) for index in indices]


def humidity_in(graph: Steps, index: int, dimension: Dimension) -> int:
    """A function gives a humidity as a ratio, which is also so many %RH."""
    if dimension != parse_unit(_RH).dimension or graph.steps[index].dimension:
        return index
    reached = {index}
    for earlier in range(index, -1, -1):
        step = graph.steps[earlier]
        if earlier not in reached:
            continue
        if not is_physical(step.operation):
            reached.update(step.arguments)
        elif FUNCTIONS[step.operation].result.unit == "%":
            return graph.apply("*", [index, graph.number(Decimal(100), _RH)])
    return index


def unit_of_value(function: Function) -> str:
    """Until its use puts it on a scale, a temperature is in kelvins."""
    return "K" if scale_of(function.result) else function.result.unit


def checked_value(graph: Steps, operation: str, arguments: list[Decimal]) -> Decimal:
    """Raises Undefined, or BudgetError where a function's value lies outside its range."""
    if not is_physical(operation) or not FUNCTIONS[operation].result.range:
        return value_of(operation, arguments)
    function = FUNCTIONS[operation]
    try:
        value = function.value(*arguments)
    except Undefined:
        raise _out_of_range(graph, function, function.result, "its arguments give none. Check them.") from None
    _check_range(graph, function, function.result, value, "its value", "Check the arguments and their order.")
    return value


def _argument(graph: Steps, function: Function, parameter: Parameter, index: int) -> int:
    step = graph.steps[index]
    name = step.symbol or "the argument"
    if parameter.unit == "%" and step.dimension == parse_unit(_RH).dimension:
        index = graph.apply("/", [index, graph.number(Decimal(100), _RH)])
    elif not _fits(parameter, step):
        raise _wrong_unit(graph, function, parameter, step)
    if parameter.is_exact and step.degree:
        message = f"In the {graph.what}, {function.name} needs an exact {parameter.name}, but {name} is uncertain."
        raise BudgetError("model", message, code="not_allowed", function=function.name)
    if scale_of(parameter):
        index = scales.in_kelvins(graph, index, function.name)
    advice = "Check the value and its unit."
    if _is_bare(step) and parameter.unit == "%":
        advice = "A plain 1 is 100 %: give it the unit % or %RH."
    _check_range(graph, function, parameter, graph.steps[index].value, name, advice)
    return index


def _is_bare(step: GraphStep) -> bool:
    return not step.dimension and not step.unit


def _fits(parameter: Parameter, step: GraphStep) -> bool:
    unit = parse_unit(parameter.unit)
    if not _is_bare(step):
        return step.dimension == unit.dimension
    if step.operation == "number" and not step.value:
        return not scale_of(parameter)  # zero is zero in any unit but a temperature's
    if unit.is_angle:
        return bool(step.arguments)  # a calculated angle is in radians, and a typed one may be in degrees
    return parameter.may_be_bare or not unit.dimension


def _wrong_unit(graph: Steps, function: Function, parameter: Parameter, step: GraphStep) -> BudgetError:
    advice = "Check the order of the arguments, and their units."
    if _is_bare(step):
        advice = f"Give it its unit. That of a number stands in square brackets, as in 20 [{parameter.unit}]."
    wanted = f"in {parameter.unit} or a unit of that kind" if parameter.unit else in_words("")
    message = (
        f"In the {graph.what}, {parameter.name} of {function.signature} must be {wanted}, but "
        f"{step.symbol or 'the argument'} is {step.unit_in_words}. {advice_on([step.unit], advice)}"
    )
    return BudgetError(
        "model",
        message,
        code="dimension_mismatch",
        function=function.name,
        unit=step.unit_text,
        expected_unit=parameter.unit,
    )


def _check_range(
    graph: Steps, function: Function, parameter: Parameter, value: Decimal, name: str, advice: str
) -> None:
    if not parameter.range:
        return
    own = float(in_own_unit(parameter, value))
    low, high = parameter.range
    if low - parameter.slack <= own <= high + parameter.slack:
        return
    found = f"{own:.9g} {parameter.unit}".replace("-", "−").strip()
    error = _out_of_range(graph, function, parameter, f"{name} is {found}. {advice}")
    raise error.at(error.field, argument=name, found=found, range=parameter.range_text)


def _out_of_range(graph: Steps, function: Function, parameter: Parameter, reason: str) -> BudgetError:
    message = (
        f"In the {graph.what}, {function.signature} holds for {parameter.name} from {parameter.range_text}, "
        f"but {reason}"
    )
    least, most = parameter.range or (None, None)
    return BudgetError(
        "model", message, code="out_of_range", function=function.name, least=least, most=most, unit=parameter.unit
    )
