"""Warnings about how a budget is written: things that are legal but often a slip."""

from collections.abc import Iterator, Mapping, Sequence

from calculations.engine.conversions import repeated_conversions
from calculations.engine.errors import BudgetWarning
from calculations.engine.numbers import PI
from calculations.engine.program import Known, Program, Step
from calculations.engine.quantities import Quantity
from calculations.engine.symbols import appearance
from calculations.engine.unit_table import FAMILIAR_LABELS
from calculations.engine.units import Unit, likely_meant, parse_unit


def about_symbols(quantities: Sequence[Quantity], program: Program) -> Iterator[BudgetWarning]:
    seen: dict[str, str] = {}
    for quantity in quantities:
        field = f"{quantity.path}.symbol"
        if quantity.key not in program.leaves:
            message = (
                f"{quantity.symbol} is not in the model, so it adds nothing to U. Put it in the model or remove it."
            )
            yield BudgetWarning("unused_input", message, field)
        other = seen.setdefault(appearance(quantity.symbol), quantity.symbol)
        if other != quantity.symbol:
            message = f"{other} and {quantity.symbol} look alike but are two inputs. Rename one of them."
            yield BudgetWarning("similar_symbols", message, field)


def about_units(
    unit: str, quantities: Sequence[Quantity], parameters: Mapping[str, Known], program: Program
) -> Iterator[BudgetWarning]:
    places = [(quantity.typed.unit, f"{quantity.path}.unit") for quantity in quantities]
    places += [(known.unit, f"parameters.{name}") for name, known in parameters.items()]
    places += [(step.unit, "model") for step in program.steps if step.operation == "number"]
    places.append((unit, "unit"))
    seen = set(FAMILIAR_LABELS)
    for text, field in places:
        for label in parse_unit(text).labels:
            if label not in seen and label.split()[0] not in FAMILIAR_LABELS:
                seen.add(label)
                meant = " or ".join(likely_meant(label))
                advice = f"Did you mean {meant}?" if meant else "Check its spelling."
                message = f"{label} is not a known unit: it is a label that matches only itself. {advice}"
                yield BudgetWarning("unknown_unit", message, field)

    used = sorted({step.unit for step in program.steps if not step.arguments} | {unit})
    if not any(step.value == PI for step in program.steps):
        pairs = ((one, two) for one in used for two in used if parse_unit(one).confuses_turns_with(parse_unit(two)))
        if pair := next(pairs, None):
            message = (
                f"The budget has both {pair[0]} and {pair[1]}, but no π. A turn counts as 1 and so does a radian: "
                "write the factor 2*pi in the model."
            )
            yield BudgetWarning("turns_and_radians", message, "model")


def about_plain_numbers(program: Program, unit: Unit) -> Iterator[BudgetWarning]:
    """Units convert by themselves, so a model copied from a spreadsheet may convert twice."""
    has_degrees = any(_is_in_degrees(step) for step in program.steps)
    findings = []
    for step in program.steps:
        arguments = [program.steps[index] for index in step.arguments]
        for number in (a.value for a in arguments if a.operation == "number" and not a.unit and a.value not in (0, PI)):
            if step.operation == "*" and unit.is_relative and number * unit.factor == 1:
                findings.append(f"The model multiplies by {number:f}, and the result's unit does so again. Remove one.")
            elif step.operation in ("*", "/") and number == 180 and (has_degrees or _is_in_degrees(unit)):
                findings.append("Degrees are converted to and from radians already. Remove 180/π, or the unit.")
            elif step.operation == "+" and any(map(_is_in_degrees, arguments)):
                findings.append(f"{number:f} stands beside an angle and is taken in radians. Write {number:f} [°].")
            elif step.operation == "+" and number == 100 and any(a.unit == "%" for a in arguments):
                findings.append("100 stands beside a percentage and is taken as 10 000 %. Write 100 [%].")
    findings = findings or [
        f"The model holds a factor of {factor:.6g} that looks like a conversion of units, but units convert by "
        "themselves. If it is one, remove it."
        for factor in repeated_conversions(program, unit)
    ]
    return (BudgetWarning("plain_number", finding, "model") for finding in dict.fromkeys(findings))


def _is_in_degrees(subject: Step | Unit) -> bool:
    unit = subject if isinstance(subject, Unit) else parse_unit(subject.unit)
    return unit.is_angle and "rad" not in unit.names
