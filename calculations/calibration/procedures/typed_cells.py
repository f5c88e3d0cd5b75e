"""Reading what was typed in a cell. Callers set the precise context."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from calculations.calibration.nominal_check import Nominal
from calculations.calibration.nominals import convert_nominal, require_one_scale
from calculations.calibration.procedures import limits
from calculations.calibration.procedures.cells import Address, Cell, Message
from calculations.calibration.procedures.inputs import TypedCell
from calculations.calibration.procedures.naming import called
from calculations.calibration.procedures.schema import Column
from calculations.calibration.procedures.values import Blocked, working_text
from calculations.engine import (
    BudgetError,
    ambiguous_numbers,
    convert,
    letter_for_digit,
    not_a_number,
    parse_unit,
    quoted,
    split_amount,
)

_OVERLOAD = Decimal("9e37")  # SCPI sends 9.9e37 for an overload
_OVERLOAD_SHOWN = re.compile(r"[-+−]?O\.?L\.?|OVLD|overload", re.IGNORECASE)
_YES = ("yes", "y", "true", "ok", "pass", "tak")
_NO = ("no", "n", "false", "fail", "nie")
_UNREADABLE = "\N{REPLACEMENT CHARACTER}"


def texts_of(typed: TypedCell | None) -> list[str]:
    """With its gaps, but none at the end. It is empty if nothing was typed."""
    texts = [text.strip() for text in ([typed] if isinstance(typed, str) else typed or ())]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def one_text(texts: Sequence[str]) -> str:
    if len(texts) > 1:
        raise BudgetError("", "This takes one value, not a series.", code="wrong_type")
    if len(texts[0]) > limits.TEXT_LENGTH:
        message = f"A cell may have at most {limits.TEXT_LENGTH} characters."
        raise BudgetError("", message, code="limit_exceeded", limit=limits.TEXT_LENGTH)
    return texts[0]


def read_typed(column: Column, unit: str, texts: Sequence[str], address: Address, *, is_nominal: bool = False) -> Cell:
    """Raises BudgetError, or Blocked for the readings of a series."""
    if column.type == "series":
        return _series(column, unit, texts, address)
    text = one_text(texts)
    if column.type == "number":
        return _number(column, unit, text, is_nominal)
    if column.type == "choice":
        return Cell("ready", text=_choice(column, text))
    if column.type == "check":
        if text.lower() not in _YES + _NO:
            raise BudgetError(
                "", f"Answer yes or no, not {quoted(text)}.", code="unknown_choice", choices=["yes", "no"]
            )
        return check_cell(text.lower() in _YES)
    if _UNREADABLE in text:
        raise BudgetError("", "This holds a character that cannot be printed. Type it again.", code="wrong_type")
    return Cell("ready", text=text)


def check_cell(passed: bool) -> Cell:
    return Cell("ready", text="yes", verdict="pass") if passed else Cell("ready", text="no", verdict="fail")


def read_amount_in(text: str, unit: str) -> Decimal:
    return _converted(_amount(text, unit), unit, is_size=False)


def _choice(column: Column, text: str) -> str:
    names = [choice.name for choice in column.choices]
    alike = [name for name in names if name.casefold() == text.casefold()]
    if text not in names and len(alike) != 1:
        message = f"{quoted(text)} is not one of the choices: {', '.join(names)}."
        raise BudgetError("", message, code="unknown_choice", choices=names)
    return text if text in names else alike[0]


def _number(column: Column, unit: str, text: str, is_nominal: bool) -> Cell:
    typed = _amount(text, unit, is_reading=column.kind == "observed", any_unit=column.any_unit)
    if column.any_unit:
        return Cell("ready", typed.value, typed.unit, typed=typed)
    if is_nominal and not column.difference:
        value = convert_nominal(typed.value, typed.unit, unit)
    else:
        value = _converted(typed, unit, column.difference)
    if column.keeps_typed_unit:
        return Cell("ready", typed.value, typed.unit, typed=typed)
    return Cell("ready", value, unit, typed=typed)


def _series(column: Column, unit: str, texts: Sequence[str], address: Address) -> Cell:
    if len(texts) > limits.READINGS:
        message = f"A cell may have at most {limits.READINGS} readings."
        raise BudgetError("", message, code="limit_exceeded", limit=limits.READINGS)
    values: list[Decimal | None] = [None] * len(texts)
    errors: dict[int, Message] = {}
    places_by_unit = defaultdict(list)
    filled = [place for place, text in enumerate(texts) if text]
    for place in filled:
        try:
            typed = _amount(texts[place], unit, is_reading=True)
            places_by_unit[typed.unit].append(place)
            values[place] = _converted(typed, unit, column.difference)
        except BudgetError as error:
            errors[place] = Message(error.code, error.message, address, place, error.values)
    # A comma or a point may group thousands. Only readings in one unit tell about each other.
    for places in places_by_unit.values():
        for index, message in ambiguous_numbers([texts[place] for place in places]).items():
            errors[places[index]] = Message("ambiguous_number", message, address, places[index])
    if errors:
        raise Blocked("error", [errors[place] for place in sorted(errors)])

    first_gap = [*values, None].index(None)
    counts = {"symbol": column.name, "typed": len(filled), "fewest": column.fewest, "usual": column.count}
    if len(filled) < column.fewest:
        message = f"{called(column)} needs at least {column.fewest} readings."
        raise Blocked("incomplete", missing=[Message("missing", message, address, first_gap, counts)])
    warnings = []
    if column.count and len(filled) < column.count:
        message = f"{called(column)} has {len(filled)} of the usual {column.count} readings."
        warnings.append(Message("few_readings", message, address, first_gap, counts))
    return Cell("ready", unit=unit, series=tuple(values), warnings=tuple(warnings))


def _amount(text: str, unit: str, *, is_reading: bool = False, any_unit: bool = False) -> Nominal:
    """The engine takes any word after a number for a unit. In a cell, "1o" is a slip and not one of something."""
    if is_reading and _OVERLOAD_SHOWN.fullmatch(text):
        message = f"{quoted(text)} is not a number, but a meter’s sign of an overload. Choose a higher range."
        raise BudgetError("", message, code="invalid_number")
    try:
        number, typed_unit = split_amount(text)
    except ValueError as cause:
        raise BudgetError("", str(cause), code="invalid_number") from None
    if (typed_unit, unit) == ("%RH", "%"):  # a hygrometer's way of writing it
        typed_unit = unit
    if letter_for_digit(text) and parse_unit(typed_unit).dimension != parse_unit(unit).dimension and not any_unit:
        raise BudgetError("", not_a_number(text), code="invalid_number")
    if typed_unit and set(parse_unit(typed_unit).labels) - set(parse_unit(unit).labels):
        raise BudgetError("", f"{quoted(text)} is not a number, or its unit is not known.", code="invalid_number")
    if is_reading and abs(number) >= _OVERLOAD:
        raise BudgetError("", "This is a meter’s overload marker, not a reading.", code="overload")
    return Nominal(number, typed_unit or unit)


def _converted(typed: Nominal, unit: str, is_size: bool) -> Decimal:
    if typed.unit == unit:
        return typed.value
    if not is_size:
        require_one_scale(typed.unit, unit)
    return Decimal(working_text(convert(typed.value, typed.unit, unit)))
