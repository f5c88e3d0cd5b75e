"""From a cell such as "W @ 100 g + 50 g" to what the standards give there."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from calculations.calibration.nominals import convert_nominal
from calculations.calibration.standards.amounts import number_and_unit
from calculations.calibration.standards.certified import Certificate
from calculations.calibration.standards.corrections import from_curve, from_table
from calculations.calibration.standards.reference import Reference
from calculations.calibration.standards.specifications import from_specification
from calculations.calibration.standards.values import find_piece, lines_called, of_piece, same_piece, split_mark, total
from calculations.engine import BudgetError, convert, parse_unit, precise, quoted

Find = Callable[[str], Certificate | None]
"""A standard by its name. Two names of one standard must give the same object, so that no piece is used twice."""

_PLUS = re.compile(r"(?<![0-9][eE])(?<!\^)\+")


@precise
def look_up(cell: str, find: Find, at: str = "", *, function: str = "", frequency: str = "") -> Reference:
    """What the standard named in `cell` gives. Raises BudgetError.

    `at` is the point: the nominal, the standard's reading or its setting, with its unit. The result is in that unit
    where it converts. An empty cell is an empty sum. A sum may mix sets: "W @ 100 g + 50 g + V @ 2 g".
    """
    unit = number_and_unit(at)[1] if at else ""
    if not cell.strip():
        return total([], unit)
    name, after = _name_and_rest(cell, find)
    standard = _found(name, find)
    if standard.kind == "values":
        if after is None and not at:
            raise BudgetError("", f"Say which value is used, as in “{name} @ 100 g”.", code="missing", standard=name)
        return _in_unit(_sum(name, standard, at if after is None else after, find, unit), unit)
    if after and standard.kind == "specification" and _number_in(after) is None:
        function, after = after, None
    if after:
        message = f"{name} is looked up at the point itself. Remove {quoted('@ ' + after)}."
        raise BudgetError("", message, code="not_a_set", standard=name)
    if not at:
        raise BudgetError("", f"{name} needs the reading or setting at which it is used.", code="missing")
    if standard.kind == "corrections":
        return _in_unit(from_table(name, standard, at), unit)
    if standard.curve:
        return _in_unit(from_curve(name, standard.curve, at, standard.drift), unit)
    return _in_unit(from_specification(name, standard, at, function, frequency), unit)


def _name_and_rest(cell: str, find: Find) -> tuple[str, str | None]:
    """A name may itself hold an @, as "Cell @ 20 °C" does. The shortest that is a standard's is taken."""
    parts = cell.split("@")
    for count in range(1, len(parts) + 1):
        name, rest = "@".join(parts[:count]).strip(), parts[count:]
        with suppress(BudgetError):
            if find(name):
                return name, "@".join(rest).strip() if rest else None
    name, at_sign, after = cell.partition("@")
    return name.strip(), after.strip() if at_sign else None


def _found(name: str, find: Find) -> Certificate:
    standard = find(name)
    if standard is None:
        raise BudgetError("", f"No standard has the name {quoted(name)}.", code="unknown_standard", standard=name)
    return standard


def _sum(name: str, standard: Certificate, text: str, find: Find, unit: str) -> Reference:
    if not text:
        return total([], unit)
    # A nominal may itself hold a plus sign, as "+10 V" does.
    terms = [text] if lines_called(standard, text, unit) else _PLUS.split(text)
    used: list[tuple[Certificate, str]] = []
    parts = []
    for term in terms:
        other, at_sign, nominal = (part.strip() for part in term.rpartition("@"))
        if at_sign:
            name, standard = other, _found(other, find)
        if not nominal:
            raise BudgetError("", "A piece is missing beside a plus sign.", code="syntax")
        if (
            len(terms) == 1
            and _number_in(nominal) == 0
            and not lines_called(standard, nominal, unit)
            and _adds_up(unit)
        ):
            return total([], unit)
        line = find_piece(name, standard, nominal, unit)
        if any(standard is owner and line.nominal == piece for owner, piece in used):
            raise _used_twice(name, standard, line.nominal)
        used.append((standard, line.nominal))
        parts.append(of_piece(name, line, standard.drift))
    return total(parts, parts[0].unit)


def _number_in(text: str) -> Decimal | None:
    try:
        return number_and_unit(text)[0]
    except BudgetError:
        return None


def _adds_up(unit: str) -> bool:
    """Whether no piece at all makes a zero, as with weights and gauge blocks but not with volts or degrees."""
    return parse_unit(unit).dimension in (parse_unit("kg").dimension, parse_unit("m").dimension)


def _used_twice(name: str, standard: Certificate, piece: str) -> BudgetError:
    message = f"The piece {piece} of {name} is used twice in one sum."
    bare = split_mark(piece)[0]
    twins = [line.nominal for line in standard.values if same_piece(split_mark(line.nominal)[0], bare)]
    twins.remove(piece)
    if twins:
        message += f" Its twin is {twins[0]}."
    return BudgetError("", message, code="piece_used_twice", standard=name, piece=piece)


def _in_unit(found: Reference, unit: str) -> Reference:
    """Unchanged if the point is another kind of quantity, as the frequency of an attenuation is."""
    try:
        nominal = convert_nominal(found.nominal, found.unit, unit)
    except BudgetError:
        return found
    if not unit:
        return found
    widths = {name: getattr(found, name) for name in ("u", "U", "mpe", "drift")}
    converted = {name: convert(width, found.unit, unit) for name, width in widths.items() if width is not None}
    return replace(found, unit=unit, nominal=nominal, value=convert_nominal(found.value, found.unit, unit), **converted)  # type: ignore[arg-type]
