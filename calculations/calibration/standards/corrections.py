"""Corrections to a standard's reading, from a table or a curve. Neither is ever used outside its ends."""

from bisect import bisect_left
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

from calculations.calibration.standards.amounts import (
    coverage_factor,
    difference_in,
    in_field,
    number_and_unit,
    place_in,
    width_in,
    written,
)
from calculations.calibration.standards.certified import Certificate, Correction, Curve
from calculations.calibration.standards.reference import Piece, Reference
from calculations.engine import BudgetError, convert, parse_number, precise

# A mean of readings that is on the end of the table may miss it by a float's last digits.
_SLACK = Decimal("1e-12")


def of_line(name: str, line: Correction, unit: str, drift: str = "") -> Reference:
    with in_field("at"):
        at = place_in(line.at, unit)
    with in_field("correction"):
        correction = difference_in(line.correction, at, unit)
    expanded = width_in("U", line.U, at, unit)
    k = coverage_factor(line.k)
    drift = line.drift or drift
    limits = width_in("drift", drift, at, unit) if drift else None
    pieces = (Piece(name, line.at),)
    return Reference("corrections", unit, at, at + correction, expanded / k, expanded, drift=limits, pieces=pieces)


@lru_cache(maxsize=64)
@precise
def _table(name: str, standard: Certificate) -> list[Reference]:
    unit = number_and_unit(standard.corrections[0].at)[1]
    lines = [of_line(name, line, unit, standard.drift) for line in standard.corrections]
    lines.sort(key=lambda line: line.nominal)
    for below, above in pairwise(lines):
        if below.nominal == above.nominal:
            at = above.pieces[0].line
            raise BudgetError("at", f"{name} has two corrections at {at}.", code="duplicate_line", line=at)
    return lines


def from_table(name: str, standard: Certificate, reading: str) -> Reference:
    """The straight line between the reading's two neighbours, with the larger of their uncertainties."""
    lines = _table(name, standard)
    at = place_in(reading, lines[0].unit)
    slack = _SLACK * max(abs(lines[0].nominal), abs(lines[-1].nominal))
    index = bisect_left(lines, at - slack, key=lambda line: line.nominal)
    if index < len(lines) and lines[index].nominal <= at + slack:
        return replace(lines[index], nominal=at, value=at + lines[index].correction)
    if index in (0, len(lines)):
        raise _outside(name, at, lines[0].unit, lines[0].pieces[0].line, lines[-1].pieces[0].line)
    below, above = lines[index - 1], lines[index]
    share = (at - below.nominal) / (above.nominal - below.nominal)
    correction = below.correction + share * (above.correction - below.correction)
    return replace(
        below,
        nominal=at,
        value=at + correction,
        u=max(below.u, above.u),
        U=max(below.U, above.U),
        drift=max((line.drift for line in (below, above) if line.drift is not None), default=None),
        pieces=below.pieces + above.pieces,
    )


def from_curve(name: str, curve: Curve, reading: str, drift: str = "") -> Reference:
    with in_field("up_to"):
        end, unit = number_and_unit(curve.up_to)
    with in_field("from"):
        start = place_in(curve.start, unit)
        if start >= end:
            raise BudgetError("", "The curve must start below its end.", code="out_of_range")
    at = place_in(reading, unit)
    slack = _SLACK * max(abs(start), abs(end))
    if not start - slack <= at <= end + slack:
        raise _outside(name, at, unit, curve.start, curve.up_to)
    with in_field("origin"):
        origin = place_in(curve.origin, unit) if curve.origin else 0
    correction = Decimal(0)
    with in_field("coefficients"):
        for coefficient in reversed(curve.coefficients):
            correction = correction * (at - origin) + parse_number(coefficient)
    with in_field("unit"):
        correction = convert(correction, curve.unit or unit, unit)
    expanded = width_in("U", curve.U, at, unit, curve.up_to)
    k = coverage_factor(curve.k)
    limits = width_in("drift", drift, at, unit, curve.up_to) if drift else None
    pieces = (Piece(name, f"{curve.start} … {curve.up_to}"),)
    return Reference("curve", unit, at, at + correction, expanded / k, expanded, drift=limits, pieces=pieces)


def _outside(name: str, at: Decimal, unit: str, first: str, last: str) -> BudgetError:
    reading = written(Decimal(f"{at:.10g}"), unit)
    message = f"{name} has corrections from {first} to {last} only, and {reading} is outside them."
    return BudgetError("", message, code="outside_certificate", standard=name, at=reading, first=first, last=last)
