"""A data sheet's specification: the first range that holds the setting."""

import re
from decimal import Decimal

from calculations.calibration.standards.amounts import (
    coverage_factor,
    factor_of_confidence,
    in_field,
    number_and_unit,
    place_in,
    width_in,
)
from calculations.calibration.standards.certified import Certificate, Range
from calculations.calibration.standards.reference import Piece, Reference
from calculations.engine import BudgetError, parse_unit, quoted

_SAME_WORDS = {"voltage": "v", "volts": "v", "current": "i", "a": "i", "u": "v"}
_SAME_WORDS |= dict.fromkeys(("resistance", "ohm", "ohms", "ω"), "r")


def function_key(function: str) -> tuple[str, ...]:
    """ "DC voltage", "dc_voltage", "DCV" and "V DC" are one function."""
    words = re.findall(r"[ad]c(?=[vuia]?\b)|[vuia](?=[ad]c\b)|[^\W_]+", function.casefold().replace("_", " "))
    return tuple(sorted(_SAME_WORDS.get(word, word) for word in words))


def range_name(line: Range) -> str:
    extent = f"{line.start} … {line.up_to}" if line.start else f"≤ {line.up_to}"
    band = ""
    if _has_band(line):
        band = f"{line.frequency_from} … {line.frequency_to}".strip()
    return ", ".join(part for part in (line.function, extent, band) if part)


def from_specification(name: str, standard: Certificate, setting: str, function: str, frequency: str) -> Reference:
    lines = [line for line in standard.specification if _is_of_kind(line, setting)]
    if not lines:
        message = f"{name} has no specification for a quantity such as {setting}."
        raise BudgetError("", message, code="dimension_mismatch", standard=name)
    if function:
        lines = _of_function(name, lines, function)
    lines = _at_frequency(name, lines, frequency, is_alternating="ac" in function_key(function))
    _require_one_function(name, lines)
    for line in lines:
        if _holds(line, setting):
            return of_range(name, line, setting, standard.drift)
    last = max(lines, key=lambda line: place_in(line.up_to, number_and_unit(setting)[1]))
    message = f"No range of {name} holds {setting}. Its highest is {range_name(last)}."
    raise BudgetError("", message, code="outside_certificate", standard=name, at=setting, last=last.up_to)


def _is_of_kind(line: Range, setting: str) -> bool:
    unit = number_and_unit(line.up_to)[1]
    return parse_unit(unit).dimension == parse_unit(number_and_unit(setting)[1]).dimension


def _of_function(name: str, lines: list[Range], function: str) -> list[Range]:
    """A range without a function serves any. "DC" serves "DC voltage" too, unless some range says just that."""
    asked = set(function_key(function))
    words = [set(function_key(line.function)) for line in lines]
    pairs = list(zip(lines, words, strict=True))
    if asked in words:
        return [line for line, own in pairs if not own or own == asked]
    found = [line for line, own in pairs if own <= asked or asked <= own]
    if not found:
        message = f"{name} has no specification for {quoted(function)}. It has: {'; '.join(_functions(lines))}."
        raise BudgetError("", message, code="no_such_function", standard=name, function=function)
    return found


def _functions(lines: list[Range]) -> list[str]:
    return list({function_key(line.function): line.function for line in lines if line.function}.values())


def _require_one_function(name: str, lines: list[Range]) -> None:
    functions = _functions(lines)
    if len(functions) > 1:
        message = f"Say which function is used, as in “{name} @ {functions[0]}”. It has: {'; '.join(functions)}."
        raise BudgetError("", message, code="function_needed", standard=name)


def _has_band(line: Range) -> bool:
    return bool(line.frequency_from or line.frequency_to)


def _at_frequency(name: str, lines: list[Range], frequency: str, is_alternating: bool) -> list[Range]:
    """Where some ranges have a band, those without one are for direct current."""
    banded = [line for line in lines if _has_band(line)]
    hertz = place_in(frequency, "Hz") if frequency else Decimal(0)
    if not banded:
        return lines
    found = [line for line in lines if _in_band(line, hertz)]
    if found and (frequency or not is_alternating):
        return found
    if not frequency:
        message = f"The specification of {name} depends on the frequency. Give the frequency."
        raise BudgetError("", message, code="frequency_needed", standard=name)
    message = f"No frequency band of {name} holds {frequency}."
    raise BudgetError("", message, code="outside_certificate", standard=name, at=frequency)


def _in_band(line: Range, hertz: Decimal) -> bool:
    if not _has_band(line):
        return not hertz
    lowest, highest = band_of(line)
    return lowest <= hertz <= highest


def band_of(line: Range) -> tuple[Decimal, Decimal]:
    with in_field("frequency_from"):
        lowest = place_in(line.frequency_from or "0 Hz", "Hz")
    with in_field("frequency_to"):
        highest = place_in(line.frequency_to, "Hz") if line.frequency_to else Decimal("Infinity")
        if highest < lowest:
            raise BudgetError("", "The band ends below its start.", code="out_of_range")
    return lowest, highest


def ends_of(line: Range) -> tuple[Decimal | None, Decimal, str]:
    with in_field("up_to"):
        end, unit = number_and_unit(line.up_to)
    with in_field("from"):
        start = place_in(line.start, unit) if line.start else None
        if start is not None and start > end:
            raise BudgetError("", "The range ends below its start.", code="out_of_range")
    return start, end, unit


def _holds(line: Range, setting: str) -> bool:
    """By magnitude, unless the range starts below zero or lies on a scale whose zero is a convention."""
    start, end, unit = ends_of(line)
    at = place_in(setting, unit)
    if start is None:
        return at <= end if parse_unit(unit).level else abs(at) <= end
    if start < 0 or parse_unit(unit).scale or parse_unit(unit).level:
        return start <= at <= end
    return start <= abs(at) <= end


def of_range(name: str, line: Range, setting: str, drift: str = "") -> Reference:
    unit = ends_of(line)[2]
    at = place_in(setting, unit)
    divisor = _divisor(line)
    width = width_in("limits" if line.limits else "U", line.limits or line.U, at, unit, line.up_to)
    limits = width_in("drift", drift, at, unit, line.up_to) if drift else None
    return Reference(
        kind="specification",
        unit=unit,
        nominal=at,
        value=at,
        u=width / divisor,
        U=width,
        drift=limits,
        distribution="rectangular" if line.limits else "normal",
        pieces=(Piece(name, range_name(line)),),
    )


def _divisor(line: Range) -> Decimal:
    if bool(line.U) == bool(line.limits):
        raise BudgetError("U", "Give either U or limits.", code="missing")
    if line.limits:
        if line.k or line.confidence:
            raise BudgetError("k", "Limits have no coverage factor or confidence. Give U instead.", code="conflict")
        return Decimal(3).sqrt()
    if bool(line.k) == bool(line.confidence):
        raise BudgetError("k", "U needs either its coverage factor or its confidence.", code="missing")
    if line.k:
        return coverage_factor(line.k)
    return factor_of_confidence(line.confidence)
