"""Warnings about how a budget is written: things that are legal but often a slip."""

from collections.abc import Iterator, Mapping, Sequence

from calculations.engine.errors import BudgetWarning
from calculations.engine.numbers import PI
from calculations.engine.program import Known, Program
from calculations.engine.quantities import Quantity
from calculations.engine.symbols import appearance
from calculations.engine.unit_table import FAMILIAR_LABELS
from calculations.engine.units import likely_meant, parse_unit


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
            if label not in seen:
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
