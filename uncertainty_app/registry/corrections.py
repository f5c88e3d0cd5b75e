"""Correcting a standard's certificate after results were issued on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from django.dispatch import Signal
from django.utils.translation import ngettext

from calculations.calibration.standards import Certificate
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.history import Record
from uncertainty_app.registry.models import LINE_MODELS, CertifiedValue, Line, StandardCertificate
from uncertainty_app.registry.standards import certified, lines_of

Certifications = dict[int | None, "Certification"]
"""All the certificates of one standard, by primary key. One that is not saved yet has None."""


@dataclass(frozen=True)
class Certification:
    """A standard's certificate with its lines, either as stored or as it is about to be saved."""

    certificate: StandardCertificate
    lines: Sequence[Line]

    @property
    def values(self) -> list[CertifiedValue]:
        return [line for line in self.lines if isinstance(line, CertifiedValue)]

    @cached_property
    def certified(self) -> Certificate:
        return certified(self.certificate, self.lines)


@dataclass(frozen=True)
class Affected:
    """The issued certificates that relied on what a change alters: how many, and the newest of them."""

    count: int
    newest: Sequence[Record]


class ReasonNeeded(Refused):
    def __init__(self, affected: Affected) -> None:
        message = ngettext(
            "%(count)s issued certificate relied on what you are changing. Give the reason for the correction.",
            "%(count)s issued certificates relied on what you are changing. Give the reason for the correction.",
            affected.count,
        )
        super().__init__(message % {"count": affected.count})
        self.affected = affected


# The certificates app, which this one may not import, answers it. It is sent with `before` and `after`.
find_affected = Signal()


def certifications_of(standard_id: int) -> Certifications:
    certificates = StandardCertificate.objects.filter(standard=standard_id).prefetch_related(*LINE_MODELS)
    return {one.pk: Certification(one, lines_of(one)) for one in certificates}


def affected_by(change: Certification) -> Affected:
    """It may read many calibrations, so call it outside a transaction."""
    before = certifications_of(change.certificate.standard_id)
    after = before | {change.certificate.pk: change}
    ((_receiver, affected),) = find_affected.send(StandardCertificate, before=before, after=after)
    assert isinstance(affected, Affected)
    return affected
