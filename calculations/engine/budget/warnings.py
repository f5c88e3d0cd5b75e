"""Warnings about how a budget is written: things that are legal but often a mistake."""

from collections.abc import Iterator, Mapping, Sequence, Set

from calculations.engine.budget.quantities import Quantity
from calculations.engine.errors import BudgetWarning
from calculations.engine.expressions.checks.conversions import repeated_conversions
from calculations.engine.expressions.checks.levels import check_levels
from calculations.engine.expressions.checks.powers import trace
from calculations.engine.expressions.checks.pressures import check_pressures
from calculations.engine.expressions.checks.turns import check_turns
from calculations.engine.expressions.graph import Graph, GraphStep, SymbolValue
from calculations.engine.expressions.symbols import appearance
from calculations.engine.units import ambiguities
from calculations.engine.units.numbers import PI
from calculations.engine.units.unit import TEMPERATURE, Unit
from calculations.engine.units.unit_parser import parse_unit, similar_units
from calculations.engine.units.unit_table import FAMILIAR_LABELS, STANDARD_FLOWS

_LEAST_DEGREES = 0.001


def about_symbols(quantities: Sequence[Quantity], used: Set[str], graph: Graph) -> Iterator[BudgetWarning]:
    """`used` are the symbols that reach a stated result, and `graph` holds all the equations."""
    seen: dict[str, str] = {}
    for quantity in quantities:
        field = f"{quantity.path}.symbol"
        if quantity.key not in graph.leaves:
            message = (
                f"{quantity.symbol} is not in the model, so it adds nothing to U. Put it in the model or remove it."
            )
            yield BudgetWarning("unused_input", message, field, {"input": quantity.symbol})
        elif quantity.key not in used:
            message = (
                f"{quantity.symbol} is only in equations that no stated result uses, so it adds nothing to U. "
                "Check which equations are the results."
            )
            yield BudgetWarning("unused_input", message, field, {"input": quantity.symbol})
        other = seen.setdefault(appearance(quantity.symbol), quantity.symbol)
        if other != quantity.symbol:
            message = f"{other} and {quantity.symbol} look alike but are two inputs. Rename one of them."
            yield BudgetWarning("similar_symbols", message, field, {"input": quantity.symbol, "symbol": other})


def about_units(
    unit: str, quantities: Sequence[Quantity], parameters: Mapping[str, SymbolValue], graph: Graph
) -> Iterator[BudgetWarning]:
    places = [(quantity.typed.unit, f"{quantity.path}.unit") for quantity in quantities]
    places += [(value.unit, f"parameters.{name}") for name, value in parameters.items()]
    places += [(step.unit, "model") for step in graph.steps if step.operation == "number"]
    places.append((unit, "unit"))
    result_unit = parse_unit(unit)
    yield from _about_labels(places)
    for symbol in ambiguities.AMBIGUOUS_SYMBOLS:
        fields = [field for text, field in places if symbol in parse_unit(text).words]
        if fields and _may_be_temperature(symbol, quantities, graph, result_unit):
            yield BudgetWarning("ambiguous_unit", ambiguities.question(symbol), fields[0], {"unit": symbol})
    for name, value in parameters.items():
        yield from (BudgetWarning("plain_number", message, f"parameters.{name}") for message in value.conversions)
    yield from check_turns(graph, result_unit)
    yield from check_levels(graph, result_unit)
    yield from check_pressures(graph, result_unit)
    yield from _about_references(graph, result_unit)


def _about_labels(places: list[tuple[str, str]]) -> Iterator[BudgetWarning]:
    seen = set(FAMILIAR_LABELS)
    for text, field in places:
        for label in parse_unit(text).labels:
            if label in seen or label.split()[0] in FAMILIAR_LABELS:
                continue
            seen.add(label)
            if label in ambiguities.LABELS:
                message = f"{ambiguities.question(label)} As it stands, it converts to nothing else."
                yield BudgetWarning("ambiguous_unit", message, field, {"unit": label})
            else:
                similar = " or ".join(similar_units(label))
                advice = f"Did you mean {similar}?" if similar else "Check its spelling."
                message = f"{label} is not a known unit: it is a label that matches only itself. {advice}"
                yield BudgetWarning("unknown_unit", message, field, {"unit": label})


def _may_be_temperature(symbol: str, quantities: Sequence[Quantity], graph: Graph, unit: Unit) -> bool:
    """Whether C or F could as well be a degree: nothing converts it, and its values are not tiny."""
    units = [unit, *map(parse_unit, graph.units)]
    if any(symbol in own.names and symbol not in own.words for own in units):  # as in pF
        return False
    sizes = [max(abs(each.estimate), each.u) for each in quantities if each.unit.words == {symbol}]
    if sizes and max(sizes) < _LEAST_DEGREES:
        return False
    if graph.is_weighted_sum:
        return True
    powers = trace(graph, lambda leaf: parse_unit(leaf.unit).power_of({symbol}))
    sums = (step for step in graph.steps if step.operation == "+")
    is_converted = any(len({powers[index] for index in step.arguments}) > 1 for step in sums)
    return powers[-1] == unit.power_of({symbol}) and not is_converted


def _about_references(graph: Graph, unit: Unit) -> Iterator[BudgetWarning]:
    """Units of one size that need a factor from the model: of a waveform, or of the state of a gas."""
    units = [unit, *map(parse_unit, graph.units)]
    amplitudes = sorted({own.qualifier for own in units} & {"rms", "peak", "peak-to-peak"})
    has_factor = any(not step.arguments and not step.dimension and abs(step.value) != 1 for step in graph.steps)
    if len(amplitudes) > 1 and unit.dimension and not has_factor:
        message = (
            f"The budget mixes {' and '.join(amplitudes)} values with no factor between them. Write it in the model: "
            "a sine's peak is sqrt(2) times its rms value."
        )
        yield BudgetWarning("mixed_references", message, "model")

    flows = [own for own in units if own.dimension == parse_unit("L/s").dimension]
    is_standard = {bool(own.names & STANDARD_FLOWS) for own in flows}
    has_state = any(own.dimension in (TEMPERATURE, parse_unit("Pa").dimension) for own in units)
    if len(is_standard) == 2 and not has_state and not has_factor:
        message = (
            "The budget mixes a flow at standard conditions, such as sccm, with a plain flow of volume, and takes "
            "both at the same conditions. If they differ, put the pressure and the temperature in the model."
        )
        yield BudgetWarning("mixed_references", message, "model")


def about_plain_numbers(graph: Graph, unit: Unit) -> Iterator[BudgetWarning]:
    """Units convert by themselves, so a model copied from a spreadsheet may convert twice."""
    messages = []
    for step in graph.steps:
        if step.operation != "+":
            continue
        terms = [graph.steps[index] for index in step.arguments]
        for number in (t.value for t in terms if t.operation == "number" and not t.unit and t.value not in (0, PI)):
            if any(map(_is_in_degrees, terms)):
                messages.append(f"{number:f} stands beside an angle and is taken in radians. Write {number:f} [°].")
            elif number == 100 and any(term.unit == "%" for term in terms):
                messages.append("100 stands beside a percentage and is taken as 10 000 %. Write 100 [%].")
    messages = messages or repeated_conversions(graph, unit) or _percentages_among_numbers(graph)
    return (BudgetWarning("plain_number", message, "model") for message in dict.fromkeys(messages))


def _percentages_among_numbers(graph: Graph) -> list[str]:
    """An empirical formula takes p/1 [hPa] and t/1 [°C] as numbers, and most likely wants 50 % as 50 too."""
    numbers = [step for step in graph.steps if step.operation == "number"]
    bare_units = {step.unit for step in numbers if step.dimension and step.value == parse_unit(step.unit).factor}
    if len(bare_units) < 2 or any(step.unit == "%" for step in numbers):
        return []
    messages = []
    for step in graph.steps:
        if step.operation != "*":
            continue
        number, factor = (graph.steps[argument] for argument in step.arguments)
        if number.operation == "number" and not number.unit and factor.symbol and factor.unit == "%":
            messages.append(
                f"{factor.symbol} is in %, so 50 % enters the formula as 0.5. If the formula wants 50, write "
                f"{factor.symbol}/1 [%]."
            )
    return messages


def _is_in_degrees(step: GraphStep) -> bool:
    unit = parse_unit(step.unit)
    return unit.is_angle and "rad" not in unit.names
