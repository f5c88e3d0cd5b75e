"""The widths that a resolution and a data sheet's specification give. Callers set the precise context."""

from dataclasses import dataclass
from decimal import Decimal

from calculations.engine.budget.input_reader import InputReader
from calculations.engine.budget.schema import Specification
from calculations.engine.errors import BudgetError
from calculations.engine.units.unit_parser import parse_unit

# Each multiplier, and the amount that it multiplies.
_PRODUCTS = {"percent_of_reading": "reading", "percent_of_range": "range", "digits": "digit"}
_MISSING = {
    "reading": "Give the reading that the percentage is of, or the name of a parameter such as nominal.",
    "range": "Give the range that the percentage is of.",
    "digit": "Give what one digit is worth, such as 0.001.",
}


@dataclass(frozen=True)
class Term:
    """One term of a specification: `share` × `of`, the second in the input's unit."""

    name: str  # percent_of_reading, percent_of_range, digits or floor
    share: Decimal
    of: Decimal

    @property
    def size(self) -> Decimal:
        return self.share * self.of


def resolution_half_width(reader: InputReader, estimate: Decimal) -> Decimal:
    """One rounding to a step d is a rectangle of ±d/2. Two independent ones add up to a triangle of ±d."""
    step = reader.width("resolution", estimate)
    return step if reader.typed.reads == "twice" else step / 2


def specification_terms(reader: InputReader, typed: Specification, estimate: Decimal) -> list[Term]:
    terms = []
    for name, of in _PRODUCTS.items():
        if getattr(typed, name) is None:
            if getattr(typed, of) is not None:
                message = f"Half of this term is missing. Give it, or remove the {of}."
                raise BudgetError(f"specification.{name}", message, code="missing")
        elif getattr(typed, of) is not None:
            terms.append(Term(name, _share(reader, typed, name), _size(reader, typed, of)))
        elif of == "reading" and reader.typed.value is not None:
            terms.append(Term(name, _share(reader, typed, name), reader.own_reading(estimate)))
        else:
            raise BudgetError(f"specification.{of}", _MISSING[of], code="missing")
    if typed.floor is not None:
        terms.append(Term("floor", Decimal(1), _size(reader, typed, "floor")))
    if not terms:
        raise BudgetError("specification", "Give the terms that the data sheet states.", code="missing")
    return terms


def _share(reader: InputReader, typed: Specification, name: str) -> Decimal:
    field, is_count = f"specification.{name}", name == "digits"
    value, amount = reader.term(field, getattr(typed, name), "" if is_count else "%")
    if is_count and amount.unit:
        message = "Give how many digits, such as 2. The size of one digit has its own field."
        raise BudgetError(field, message, code="invalid_unit")
    if amount.unit and not parse_unit(amount.unit).is_relative:
        message = "Give a percentage such as 0.005, or parts per million such as 50 ppm."
        raise BudgetError(field, message, code="invalid_unit")
    if value < 0:
        raise BudgetError(field, "Give this term without a minus: it counts both ways.", code="out_of_range", least=0)
    return value if is_count else value / 100


def _size(reader: InputReader, typed: Specification, name: str) -> Decimal:
    field = f"specification.{name}"
    value, amount = reader.term(field, getattr(typed, name), reader.typed.unit)
    if amount.unit == "%" and not reader.unit.is_relative:
        raise BudgetError(field, "Give an amount here. Percentages have their own fields.", code="invalid_unit")
    return abs(value)
