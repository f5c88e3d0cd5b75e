"""What a reference standard was certified to be on a given day. The lookups use prefetched rows when there are any."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import chain
from math import inf
from typing import Any

from django.db.models import QuerySet

from calculations.calibration.standards import MOST_LINES, Certificate, LineHistory, histories_of
from uncertainty_app.registry.models import LINE_MODELS, Instrument, Line, StandardCertificate

# For prefetching from a standard.
ALL_LINES = tuple(f"standard_certificates__{kind}" for kind in LINE_MODELS)


def certificate_on(standard: Instrument, day: date) -> StandardCertificate | None:
    """The certificate in force, or None. A newer certificate ends the one before it, whatever that one's dates."""
    newest = latest_begun(standard.standard_certificates.all(), day)
    return newest if newest and newest.covers(day) else None


def latest_begun(certificates: Iterable[StandardCertificate], day: date) -> StandardCertificate | None:
    """Of two that begin on one day, the one entered last. One that is not saved yet will be the last."""
    begun = [certificate for certificate in certificates if certificate.valid_from <= day]
    return max(begun, key=lambda certificate: (certificate.valid_from, certificate.pk or inf), default=None)


def lines_of(certificate: StandardCertificate) -> list[Line]:
    return list(getattr(certificate, certificate.kind).all())


def certified(certificate: StandardCertificate, lines: Sequence[Line] | None = None) -> Certificate:
    """What it holds, for `look_up`: its stored lines, or those given."""
    if lines is None:
        lines = lines_of(certificate)
    held: dict[str, Any] = {certificate.kind: tuple(line.certified() for line in lines)}
    if certificate.kind == StandardCertificate.Kind.CURVE:
        held = {"curve": next(iter(held["curve"]), None)}
    return Certificate(**held, drift=certificate.drift)


def line_histories(standard: Instrument) -> list[LineHistory]:
    """Of two certificates that begin on one day, only the one entered last counts."""
    certificates = standard.standard_certificates.order_by("valid_from", "pk").prefetch_related(*LINE_MODELS)
    return histories_of({one.valid_from: certified(one) for one in certificates})


def edits_of_lines(certificate_ids: Iterable[Any]) -> dict[str, QuerySet[Any]]:
    """The history of these certificates' lines, by kind."""
    return {kind: model.history.filter(certificate_id__in=certificate_ids) for kind, model in LINE_MODELS.items()}


def versions_of(certificate_id: int) -> Iterator[tuple[Any, Certificate]]:
    """Each entry of a certificate's history, oldest first, with what the certificate held after it."""
    histories = [StandardCertificate.history.filter(id=certificate_id), *edits_of_lines([certificate_id]).values()]
    certificate = StandardCertificate()
    lines: dict[tuple[type, int], Line] = {}
    for entry in sorted(chain(*histories), key=lambda entry: (entry.history_date, entry.history_id)):
        record = entry.instance
        if isinstance(record, StandardCertificate):
            certificate = record
        elif entry.history_type == "-":
            lines.pop((type(record), record.pk), None)
        else:
            lines[type(record), record.pk] = record
        held = [line for line in lines.values() if isinstance(line, LINE_MODELS[certificate.kind])]
        yield entry, certified(certificate, sorted(held, key=lambda line: line.position)[:MOST_LINES])
