"""A standard's values or corrections over its certificates, and the drift that they suggest."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise

from calculations.calibration.standards.amounts import difference_unit, number_and_unit, place_in, written
from calculations.calibration.standards.certified import Certificate
from calculations.calibration.standards.lookup import look_up
from calculations.calibration.standards.reference import Reference
from calculations.engine import BudgetError, convert, parse_unit, precise, round_uncertainty

# A table's ends are readings, which move a little from one calibration to the next.
_NEAR_AN_END = Decimal("0.02")
_POINTS_OF_A_CURVE = 5


@dataclass(frozen=True)
class Certification:
    day: date
    deviation: Decimal  # from the nominal, or the correction
    U: Decimal


@dataclass(frozen=True)
class LineHistory:
    """One line of the newest certificate, oldest certification first. Every number is in `unit`."""

    line: str
    unit: str
    certifications: tuple[Certification, ...]
    drift: Decimal | None  # that the newest certificate has

    @property
    def suggested_drift(self) -> Decimal | None:
        """The largest change between two successive certificates, rounded up to two digits."""
        changes = [abs(later.deviation - earlier.deviation) for earlier, later in pairwise(self.certifications)]
        if not any(changes):
            return None
        return round_uncertainty(max(changes), "up")


@precise
def histories_of(certificates: Mapping[date, Certificate]) -> list[LineHistory]:
    """By the day on which each began. A specification has no history."""
    if not certificates:
        return []
    newest = certificates[max(certificates)]
    histories = []
    for line, at, typed_U in _lines(newest):
        with suppress(BudgetError):
            latest = _given(newest, line, at)
            unit = _unit_of_widths(typed_U, latest.unit)
            certifications = []
            for day in sorted(certificates):
                with suppress(BudgetError):  # that certificate lacks the line
                    found = _given(certificates[day], line, at)
                    deviation = found.correction
                    if newest.values:
                        deviation = found.value - latest.nominal
                    sizes = (convert(size, found.unit, unit) for size in (deviation, found.U))
                    certifications.append(Certification(day, *sizes))
            drift = None if latest.drift is None else convert(latest.drift, latest.unit, unit)
            histories.append(LineHistory(line or at, unit, tuple(certifications), drift))
    return histories


def _lines(certificate: Certificate) -> list[tuple[str, str, str]]:
    """Each one's piece, its place and its U."""
    if curve := certificate.curve:
        end, unit = number_and_unit(curve.up_to)
        start = place_in(curve.start, unit)
        step = (end - start) / (_POINTS_OF_A_CURVE - 1)
        return [("", written(start + index * step, unit), curve.U) for index in range(_POINTS_OF_A_CURVE)]
    values = [(line.nominal, line.value, line.U) for line in certificate.values]
    return values + [("", line.at, line.U) for line in certificate.corrections]


def _given(certificate: Certificate, piece: str, at: str) -> Reference:
    if certificate.specification or bool(piece) != bool(certificate.values):
        raise BudgetError("", "The certificate is of another kind.", code="conflict")
    if certificate.corrections:
        at = _within_table(certificate, at)
    found = look_up(f"standard @ {piece}" if piece else "standard", lambda name: certificate, at)
    if not found.pieces:
        raise BudgetError("", "The certificate has no such line.", code="no_such_piece")
    return found


def _within_table(certificate: Certificate, at: str) -> str:
    number, unit = number_and_unit(at)
    places = [place_in(line.at, unit) for line in certificate.corrections]
    nearest = min(max(number, min(places)), max(places))
    if abs(nearest - number) <= _NEAR_AN_END * (max(places) - min(places)):
        return written(nearest, unit)
    return at


def _unit_of_widths(typed_U: str, unit: str) -> str:
    """That of U, which suits small differences: µm for a block of 20 mm."""
    with suppress(BudgetError):
        own_unit = number_and_unit(typed_U)[1]
        if own_unit and not parse_unit(own_unit).is_relative:
            return difference_unit(own_unit)
    return difference_unit(unit)
