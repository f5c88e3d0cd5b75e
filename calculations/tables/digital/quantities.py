"""The numbers of one dcc:quantity, in any of the forms of D-SI."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, TypeVar

from calculations.calibration.standards import MOST_LINES
from calculations.engine import parse_number, quoted
from calculations.tables.digital.units import unit_from_dsi
from calculations.tables.errors import TableError

T = TypeVar("T")
Element = Any  # lxml has no types
NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
_DOUBLE = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
# Each part under its names in D-SI 2.2 and in earlier versions.
_PARTS = {
    "value": ("value",),
    "unit": ("unit",),
    "U": ("valueExpandedMU", "uncertainty"),
    "k": ("coverageFactor",),
    "u": ("valueStandardMU", "standardUnc"),
    "low": ("intervalMin",),
    "high": ("intervalMax",),
}


@dataclass(frozen=True)
class Measured:
    """`amount` is empty where the file has no number."""

    amount: str
    U: str = ""
    k: str = ""


def amounts_of(quantity: Element) -> list[Measured]:
    """Of a hybrid, the last form that can be read: the first is in SI units, and the last in the instrument's."""
    forms = [_listed(form) for form in quantity.xpath("si:hybrid/si:*", namespaces=NAMESPACES)]
    readable, errors = [], []
    for form in forms or [_listed(quantity)]:
        try:
            readable.append([measured for real in form for measured in _of_real(real)])
        except TableError as error:
            if error.code != "unknown_unit":
                raise
            errors.append(error)
    if not readable:
        raise errors[0]
    chosen = readable[-1]
    for other in readable:
        if len(other) == len(chosen):
            pairs = zip(chosen, other, strict=True)
            chosen = [one if one.U else replace(one, U=twin.U, k=twin.k) for one, twin in pairs]
    return chosen


def _listed(element: Element) -> list[Element]:
    path = "self::si:real | self::si:realListXMLList | si:real | si:realListXMLList | si:list/si:real"
    return list(element.xpath(path, namespaces=NAMESPACES))


def _of_real(real: Element) -> list[Measured]:
    parts = {part: _words(real, names) for part, names in _PARTS.items()}
    count = len(parts["value"])
    if count > MOST_LINES:
        raise too_many_points()
    if count and not parts["unit"]:
        raise TableError(f"The number in line {real.sourceline} of the file has no unit.", code="missing_unit")
    for words in parts.values():
        if len(words) not in (0, 1, count):
            message = f"The list in line {real.sourceline} of the file has {count} values, but {len(words)} of a part."
            raise TableError(message, code="uneven_lists")
    return [_measured({part: one_of(words, index, "") for part, words in parts.items()}) for index in range(count)]


def too_many_points() -> TableError:
    return TableError(f"A result may have at most {MOST_LINES} points.", code="too_large", limit=MOST_LINES)


def one_of(items: list[T], index: int, otherwise: T) -> T:
    """In D-SI, a list of one entry holds for all."""
    if not items:
        return otherwise
    return items[index if len(items) > 1 else 0]


def _words(real: Element, names: tuple[str, ...]) -> list[str]:
    tags = [f"{{{NAMESPACES['si']}}}{name}{suffix}" for name in names for suffix in ("", "XMLList")]
    found = next(real.iter(*tags), None)
    if found is None:
        return []
    return str(found.text or "").split()


def _measured(parts: dict[str, str]) -> Measured:
    unit = unit_from_dsi(parts.pop("unit"))
    numbers = {part: _number(text) for part, text in parts.items() if text and text != "NaN"}
    if "value" not in numbers:
        return Measured("")
    expanded, k = numbers.get("U"), numbers.get("k")
    if numbers.keys() >= {"low", "high"}:  # the wider side of an interval covers both
        expanded = max(numbers["high"] - numbers["value"], numbers["value"] - numbers["low"])
        if numbers.get("u"):
            k = Decimal(f"{expanded / numbers['u']:.3g}")
    elif expanded is None and "u" in numbers:
        expanded, k = numbers["u"], Decimal(1)
    return Measured(_text(numbers["value"], unit), _text(expanded, unit), _text(k, ""))


def _number(text: str) -> Decimal:
    if _DOUBLE.fullmatch(text):
        with suppress(ValueError):
            return parse_number(text)
    message = f"{quoted(text)} is not a number as a digital certificate writes one, such as 0.05 or 5e-2."
    raise TableError(message, code="invalid_number", text=text[:60])


def _text(number: Decimal | None, unit: str) -> str:
    if number is None:
        return ""
    return f"{number:f} {unit}".strip()
