"""Which calibrations relied on a standard, and on each of its pieces."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from django.db.models import Q, QuerySet

from calculations.calibration.standards import same_piece, split_mark
from calculations.engine import parse_unit, split_amount
from uncertainty_app.calibrations.models import Calibration, PieceUse, StandardCertificateUse
from uncertainty_app.calibrations.point_result import StandardUsed
from uncertainty_app.registry.models import Instrument


def record_uses(calibration: Calibration, standards: Iterable[StandardUsed]) -> None:
    """At submission, with every standard of every row."""
    lines: dict[int, dict[str, None]] = defaultdict(dict)
    for standard in standards:
        lines[standard.certificate_id] |= dict.fromkeys(standard.lines)
    for certificate_id, used in lines.items():
        use = StandardCertificateUse.objects.create(calibration=calibration, certificate_id=certificate_id)
        PieceUse.objects.bulk_create(PieceUse(use=use, line=line) for line in used)


def uses_of(standard: Instrument, piece: str = "") -> QuerySet[StandardCertificateUse]:
    """A calibration that cites the standard without naming any piece may have used each of them."""
    uses = StandardCertificateUse.objects.filter(certificate__standard=standard)
    if not piece:
        return uses
    spellings = [line for line in _lines_used(standard) if same_piece(line, piece)]
    return uses.filter(Q(pieces__line__in=spellings) | Q(pieces=None))


def pieces_used(standard: Instrument) -> list[str]:
    """Each once, however its certificates spelt it."""
    pieces: list[str] = []
    for line in sorted(_lines_used(standard), key=_by_size):
        if not any(same_piece(line, known) for known in pieces):
            pieces.append(line)
    return pieces


def _lines_used(standard: Instrument) -> list[str]:
    uses = PieceUse.objects.filter(use__certificate__standard=standard)
    return list(uses.values_list("line", flat=True).distinct())


def _by_size(line: str) -> tuple[Decimal, str]:
    try:
        number, unit = split_amount(split_mark(line)[0])
        return number * parse_unit(unit).factor, line
    except ValueError:
        return Decimal(0), line
