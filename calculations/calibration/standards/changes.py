"""Whether a certificate still gives what it gave where it was used. The same amount typed otherwise is no change."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from math import isclose

from calculations.calibration.standards.amounts import number_and_unit, place_in, written
from calculations.calibration.standards.certified import MOST_COEFFICIENTS, Certificate, Range
from calculations.calibration.standards.lookup import look_up
from calculations.calibration.standards.reference import Reference
from calculations.calibration.standards.specifications import band_of, ends_of, range_name
from calculations.engine import BudgetError

_SHARES_OF_A_RANGE = ("1", "0.99", "0.9", "0.5", "0.2", "0.05", "0.001", "0")


@dataclass(frozen=True)
class Change:
    """`now` is None where the certificate no longer gives anything."""

    line: str
    was: Reference
    now: Reference | None


@dataclass(frozen=True)
class _Point:
    piece: str = ""
    at: str = ""
    function: str = ""
    frequency: str = ""


@lru_cache(maxsize=256)
def changes_since(frozen: Certificate, pieces: tuple[str, ...], current: Certificate) -> tuple[Change, ...]:
    """One change for each of the `pieces` that were used, and for each line that has since come between them."""
    if frozen == current:
        return ()
    found: dict[str, Change] = {}
    for point in _points(frozen, pieces, current):
        was = _given(frozen, point)
        if was is None or not was.pieces or any(piece.line not in pieces for piece in was.pieces):
            continue
        now = _given(current, point)
        if now is None or not _agree(was, now):
            line = " … ".join(piece.line for piece in was.pieces)
            found.setdefault(line, Change(line, was, now))
    return tuple(found.values())


def _points(frozen: Certificate, pieces: tuple[str, ...], current: Certificate) -> Iterator[_Point]:
    """Enough points to tell the two apart."""
    for value in frozen.values:
        if value.nominal in pieces:
            yield _Point(piece=value.nominal, at=value.value)
    for correction in frozen.corrections + current.corrections:
        yield _Point(at=correction.at)
    if frozen.curve:
        end, unit = number_and_unit(frozen.curve.up_to)
        step = (end - place_in(frozen.curve.start, unit)) / MOST_COEFFICIENTS
        for index in range(MOST_COEFFICIENTS + 1):
            yield _Point(at=written(Decimal(f"{end - index * step:.15g}"), unit))
    for line in frozen.specification + current.specification:
        if range_name(line) in pieces or (line in frozen.specification) != (line in current.specification):
            with suppress(BudgetError):  # a line that cannot be read gives nothing
                yield from _points_of(line)


def _points_of(line: Range) -> Iterator[_Point]:
    start, end, unit = ends_of(line)
    start = start or Decimal(0)
    frequencies = [""]
    if line.frequency_from or line.frequency_to:
        lowest, highest = band_of(line)
        highest = min(highest, Decimal("1e15"))
        frequencies = [written(hertz, "Hz") for hertz in (highest, (lowest + highest) / 2, lowest)]
    for share in _SHARES_OF_A_RANGE:
        at = written(start + Decimal(share) * (end - start), unit)
        for frequency in frequencies:
            yield _Point(at=at, function=line.function, frequency=frequency)


def _given(certificate: Certificate, point: _Point) -> Reference | None:
    cell = f"standard @ {point.piece}" if point.piece else "standard"
    try:
        return look_up(cell, lambda name: certificate, point.at, function=point.function, frequency=point.frequency)
    except BudgetError:
        return None


def _agree(was: Reference, now: Reference) -> bool:
    if (was.unit, was.distribution) != (now.unit, now.distribution):
        return False
    for name in ("nominal", "correction", "U", "u", "mpe", "drift"):
        one, other = getattr(was, name), getattr(now, name)
        if one is None or other is None:
            if one is not other:
                return False
        elif not isclose(one - other, 0, abs_tol=float(was.U) * 1e-9):
            return False
    return True
