"""Certified values, and sums of them. The pieces were calibrated alike, so their uncertainties add linearly."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from calculations.calibration.nominals import convert_nominal, same_nominal, with_default_unit
from calculations.calibration.standards.amounts import coverage_factor, in_field, number_and_unit, place_in, width_in
from calculations.calibration.standards.certified import Certificate, Value
from calculations.calibration.standards.reference import Piece, Reference
from calculations.engine import BudgetError, convert, parse_unit, quoted

_MARK = re.compile(r"(?<=\d)\*+(?=\s*[^\W\d])|[*•]+\s*$|#\s*\w+\s*$|(?<=\s)\(\w+\)\s*$")
_LISTED_NOMINALS = 12


@lru_cache(maxsize=8192)
def split_mark(nominal: str) -> tuple[str, str]:
    """ "20 g*" and "20* g" are the nominal "20 g" with the mark "*"."""
    mark = "".join("".join(_MARK.findall(nominal)).split())
    return _MARK.sub("", nominal).strip(), mark


def with_unit(nominal: str, unit: str) -> str:
    """A bare nominal with the unit, which goes before its mark."""
    bare, mark = split_mark(nominal)
    full = with_default_unit(bare, unit)
    if full == bare:
        return nominal
    if mark.startswith(("#", "(")):
        return f"{full} {mark}"
    return full + mark


def same_piece(first: str, second: str) -> bool:
    (one, mark), (other, other_mark) = split_mark(first), split_mark(second)
    return mark == other_mark and same_nominal(one, other)


def lines_called(standard: Certificate, nominal: str, unit: str) -> list[Value]:
    """A bare number is in `unit`, or else in the unit of the certificate's line."""
    if unit:
        wanted = with_unit(nominal, unit)
        found = [line for line in standard.values if same_piece(line.nominal, wanted)]
        return found or [line for line in standard.values if same_piece(line.nominal, nominal)]
    return [line for line in standard.values if same_piece(line.nominal, with_unit(nominal, _unit_of(line)))]


def _unit_of(line: Value) -> str:
    try:
        return number_and_unit(split_mark(line.nominal)[0])[1]
    except BudgetError:
        return ""


def find_piece(name: str, standard: Certificate, nominal: str, unit: str) -> Value:
    found = lines_called(standard, nominal, unit)
    if len(found) == 1:
        return found[0]
    if found:
        message = f"{name} has several values at {nominal}. Tell them apart by a mark, as in 20 g*."
        raise BudgetError("", message, code="ambiguous_piece", standard=name, piece=nominal)
    message = f"{name} has no value at {quoted(nominal)}."
    if 0 < len(standard.values) <= _LISTED_NOMINALS:
        message += f" It has values at {'; '.join(line.nominal for line in standard.values)}."
    raise BudgetError("", message, code="no_such_piece", standard=name, piece=nominal)


def of_piece(name: str, line: Value, drift: str = "") -> Reference:
    """In the unit of its value. A nominal that is a name, or another kind of quantity, counts as the value."""
    with in_field("value"):
        value, unit = number_and_unit(line.value)
    try:
        nominal = place_in(split_mark(line.nominal)[0], unit)
    except BudgetError:
        nominal = value
    expanded = width_in("U", line.U, value, unit)
    k = coverage_factor(line.k)
    mpe = width_in("mpe", line.mpe, nominal, unit) if line.mpe else None
    drift = line.drift or drift
    limits = width_in("drift", drift, value, unit) if drift else None
    pieces = (Piece(name, line.nominal),)
    return Reference("values", unit, nominal, value, expanded / k, expanded, mpe, limits, pieces=pieces)


def total(parts: Sequence[Reference], unit: str) -> Reference:
    """Their sum in `unit`. An empty sum is zero."""
    if len(parts) > 1 and (parse_unit(unit).scale or parse_unit(unit).level):
        raise BudgetError("", f"Values in {unit} do not add up. Name one of them.", code="not_additive", unit=unit)

    def places(name: str) -> Decimal:
        return sum((convert_nominal(getattr(part, name), part.unit, unit) for part in parts), Decimal(0))

    def widths(name: str) -> Decimal:
        return sum((convert(getattr(part, name) or Decimal(0), part.unit, unit) for part in parts), Decimal(0))

    has_mpe = all(part.mpe is not None for part in parts)
    has_drift = not parts or any(part.drift is not None for part in parts)
    return Reference(
        kind="values",
        unit=unit,
        nominal=places("nominal"),
        value=places("value"),
        u=widths("u"),
        U=widths("U"),
        mpe=widths("mpe") if has_mpe else None,
        drift=widths("drift") if has_drift else None,
        pieces=tuple(piece for part in parts for piece in part.pieces),
    )
