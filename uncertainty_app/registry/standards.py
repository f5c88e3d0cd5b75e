"""What a reference standard was certified to be on a given day. Both lookups use prefetched rows when there are any."""

from collections.abc import Iterable
from datetime import date
from math import inf

from calculations.calibration import same_nominal
from uncertainty_app.registry.models import CertifiedValue, Instrument, StandardCertificate


def certificate_on(standard: Instrument, day: date) -> StandardCertificate | None:
    """The certificate in force, or None. A newer certificate ends the one before it, whatever that one's dates."""
    newest = latest_begun(standard.standard_certificates.all(), day)
    return newest if newest and newest.covers(day) else None


def latest_begun(certificates: Iterable[StandardCertificate], day: date) -> StandardCertificate | None:
    """Of two that begin on one day, the one entered last. One that is not saved yet will be the last."""
    begun = [certificate for certificate in certificates if certificate.valid_from <= day]
    return max(begun, key=lambda certificate: (certificate.valid_from, certificate.pk or inf), default=None)


def certified_value(certificate: StandardCertificate, nominal_text: str) -> CertifiedValue | None:
    """The value certified at that nominal, or None. Nothing is interpolated, and a doubtful match is no match."""
    values = list(certificate.values.all())
    found = [value for value in values if same_nominal(value.nominal_text, nominal_text)]
    # A bare "20" finds the line that was typed as a bare "20".
    found = found or [value for value in values if same_nominal(value.nominal, nominal_text)]
    return found[0] if len(found) == 1 else None
