"""Issue, amend and withdraw. Views, the API and the demo change a certificate through this module only.

The number is printed in the PDF, and rendering may not hold a transaction open. So a certificate is rendered with the
number that is next, and stored only if that number is still next; otherwise it is rendered again. No number is ever
reserved, so a crash at any moment leaves nothing to mend.
"""

import hashlib
import secrets
import threading
from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from django.conf import settings
from django.db import transaction
from django.db.models import Max
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.pdf import PdfError
from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.calibrations.locking import locked
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.results import results_of
from uncertainty_app.calibrations.warnings import CalibrationWarning, warnings_of_the_record
from uncertainty_app.certificates.content import Content
from uncertainty_app.certificates.dcc.document import certificate_xml
from uncertainty_app.certificates.exporting import true_status
from uncertainty_app.certificates.freezing import freeze, replaced_by
from uncertainty_app.certificates.invisible import require_visible
from uncertainty_app.certificates.models import Certificate, Document
from uncertainty_app.certificates.printing.document import certificate_pdf
from uncertainty_app.certificates.sealing import workflow as sealing
from uncertainty_app.common.errors import Refused, refused_on
from uncertainty_app.common.forms import required_text
from uncertainty_app.ledger import numbers, outside, steps
from uncertainty_app.registry.models import Laboratory
from uncertainty_app.registry.workflow import lock_registry

Typesetter = Callable[[Content, bytes], bytes]

# Each lost attempt is another process's certificate, so this many in a row means a very busy laboratory.
_MOST_ATTEMPTS = 25
# Spares the threads of one process from rendering the same number. The database alone keeps the numbers right.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class _Place:
    series: str
    sequence: int
    number: str


@dataclass(frozen=True)
class _Numbered:
    """A certificate with all that issuing adds, ready to be typeset."""

    place: _Place
    issued_at: datetime
    token: str
    content: Content
    xml: bytes


class Reviewed(NamedTuple):
    calibration: Calibration
    content: Content
    warnings: list[CalibrationWarning]


class Prepared(NamedTuple):
    reviewed: Reviewed
    numbered: _Numbered


def obstacles_to_issue(user: User, calibration: Calibration) -> list[str]:
    if calibration.is_draft:
        return [_("This calibration is a draft. It must be submitted for review first.")]
    found = [*numbers.obstacles(), *calibrations.obstacles(calibration)]
    if not calibrations.may_issue(user, calibration):
        found.insert(0, str(calibrations.NEEDS_A_SECOND_PERSON))
    return [*sealing.obstacles(), *found]


def check_issue(
    user: User, calibration: Calibration, version: int | None, fingerprint: str | None, acknowledged: Collection[str]
) -> Reviewed:
    """Raises Refused if `issue` with these arguments would. It changes nothing."""
    with transaction.atomic():
        stored = locked(calibration, Calibration.State.IN_REVIEW, version)
    if found := obstacles_to_issue(user, stored):
        raise Refused(" ".join([_("This certificate cannot be issued."), *found[:5]]))
    return check_as_seen(stored, fingerprint, acknowledged)


def check_as_seen(calibration: Calibration, fingerprint: str | None, acknowledged: Collection[str]) -> Reviewed:
    content = freeze(calibration)
    if fingerprint is not None and fingerprint != content.fingerprint():
        raise Refused(_("What this certificate would state has changed since you opened it. Look at it again."))
    warnings = calibrations.warnings_of(calibration)
    _require_acknowledged(warnings, acknowledged)
    return Reviewed(calibration, content, warnings)


def prepare(user: User, reviewed: Reviewed, after: Prepared | None = None) -> Prepared:
    """So that it can be typeset while the one before it still is. Its number is a guess, and reserves nothing."""
    return Prepared(reviewed, _numbered(user, reviewed.content, after.numbered.place if after else None))


def issue(
    user: User,
    calibration: Calibration,
    version: int | None = None,
    fingerprint: str | None = None,
    *,
    acknowledged: Collection[str] = (),
    typeset: Typesetter | None = None,
    prepared: Prepared | None = None,
) -> Certificate:
    """Issue the calibration's certificate, or return the one that it already has.

    `version` (the calibration's) and `fingerprint` (the content's) say what the reviewer saw: anything else is refused.
    `acknowledged` holds the key of each warning that they accept: any other warning is refused too.
    `typeset` makes the PDF somewhere else than in this thread. `prepared` has passed `check_issue` a moment ago.
    """
    require(user, Role.REVIEWER)
    try:
        reviewed = prepared.reviewed if prepared else check_issue(user, calibration, version, fingerprint, acknowledged)
        certificate = _issue(user, reviewed, prepared.numbered if prepared else None, typeset or certificate_pdf)
    except Refused:
        # Wherever the second of two clicks learns that the first has won, it gets the same certificate.
        if not Certificate.objects.filter(calibration=calibration.pk).exists():
            raise
        certificate = Certificate.objects.get(calibration=calibration.pk)
    calibration.refresh_from_db()
    return certificate


def amend(user: User, certificate: Certificate, reason: str) -> Calibration:
    """A draft copy of the calibration. The certificate stays valid until that copy is issued."""
    require(user, Role.TECHNICIAN)
    require_valid(Certificate.objects.get(pk=certificate.pk))
    return calibrations.start_amendment(user, certificate.calibration, reason)


def withdraw(user: User, certificate: Certificate, reason: str) -> Certificate:
    require(user, Role.REVIEWER)
    reason = required_text(reason, _("Say why the certificate is withdrawn."))
    with transaction.atomic():
        lock_registry()
        stored = Certificate.objects.get(pk=certificate.pk)
        require_valid(stored)
        calibrations.mark_withdrawn(user, stored.calibration, reason)
        stored.status, stored.withdrawal_reason = Certificate.Status.WITHDRAWN, reason
        stored.save_as(user, reason)
        steps.record_ending(stored, steps.link_for(stored, stored.status, reason=reason))
        transaction.on_commit(outside.catch_up, robust=True)
    certificate.refresh_from_db()
    return certificate


def require_valid(certificate: Certificate) -> None:
    status = true_status(certificate)
    if status != Certificate.Status.VALID:
        names = {"number": certificate.number, "status": Certificate.Status(status).label.lower()}
        raise Refused(_("Certificate %(number)s has already been %(status)s.") % names)


def next_number() -> str:
    return _next_place(timezone.localdate()).number


def _issue(user: User, reviewed: Reviewed, guess: _Numbered | None, typeset: Typesetter) -> Certificate:
    calibration = reviewed.calibration
    with _ONE_AT_A_TIME:
        for _attempt in range(_MOST_ATTEMPTS):
            numbered, guess = guess or _numbered(user, reviewed.content), None
            with refused_on(PdfError):
                pdf = sealing.sealed(typeset(numbered.content, numbered.xml))
            with transaction.atomic():
                lock_registry()
                locked(calibration, Calibration.State.IN_REVIEW, calibration.version)
                if numbered.place == _next_place(timezone.localdate(numbered.issued_at)):
                    return _store(user, calibration, numbered, pdf, reviewed.warnings)
    raise Refused(_("Many certificates are being issued just now, and this one was not. Try again."))


def _require_acknowledged(warnings: list[CalibrationWarning], acknowledged: Collection[str]) -> None:
    if unread := [warning.message for warning in warnings if warning.key not in acknowledged]:
        raise Refused(" ".join([_("It was not issued, because you have not acknowledged every warning."), *unread[:5]]))


def _next_place(day: date, after: _Place | None = None) -> _Place:
    laboratory = Laboratory.current()
    series = laboratory.numbering_series(day)
    registered = Certificate.objects.filter(series=series).aggregate(last=Max("sequence"))["last"]
    last = max((one for one in (registered, numbers.last_sequence(series)) if one is not None), default=None)
    sequence = laboratory.first_sequence(day) if last is None else last + 1
    if after and after.series == series:
        sequence = max(sequence, after.sequence + 1)
    # An earlier pattern may have given out this very text.
    while _is_used(laboratory.format_number(sequence, day)):
        sequence += 1
    return _Place(series, sequence, laboratory.format_number(sequence, day))


def _is_used(number: str) -> bool:
    return numbers.is_used(number) or Certificate.objects.filter(number=number).exists()


def _numbered(user: User, content: Content, after: _Place | None = None) -> _Numbered:
    now, token = timezone.now(), secrets.token_urlsafe(16)
    place = _next_place(timezone.localdate(now), after)
    added = {
        "number": place.number,
        "issued_on": timezone.localdate(now),
        "authorised_by": user.full_name,
        "verification_address": settings.PUBLIC_URL + reverse("certificates:verify", args=[token]),
    }
    issued = Content.model_validate(dict(content) | added)
    require_visible(issued)  # now with the number and the reviewer's name
    return _Numbered(place, now, token, issued, certificate_xml(issued))


def _store(
    user: User, calibration: Calibration, numbered: _Numbered, pdf: bytes, acknowledged: list[CalibrationWarning]
) -> Certificate:
    # A standard may have been retired while the certificate was rendered.
    latest = warnings_of_the_record(calibration, results_of(calibration, evidence=False))
    _require_acknowledged(latest, {warning.key for warning in acknowledged})
    calibrations.mark_issued(user, calibration, calibration.version, acknowledged)
    content, item = numbered.content, numbered.content.item
    certificate = Certificate(
        calibration=calibration,
        number=numbered.place.number,
        series=numbered.place.series,
        sequence=numbered.place.sequence,
        replaces=replaced_by(calibration),
        issued_at=numbered.issued_at,
        issued_by=user,
        sha256=hashlib.sha256(pdf).hexdigest(),
        token=numbered.token,
        issued_on=timezone.localdate(numbered.issued_at),
        calibrated_on=content.calibrated_on,
        issuer=content.laboratory.name,
        customer=content.customer.name,
        item=item.name,
        identification=", ".join(filter(None, [item.serial_number, item.identifier])),
    )
    certificate.save_as(user, _("Issued"))
    Document.objects.create(certificate=certificate, content=content.model_dump_json(), pdf=pdf, xml=numbered.xml)
    steps.record_issue(certificate)
    if original := certificate.replaces:
        require_valid(original)
        original.status = Certificate.Status.REPLACED
        names = {"number": certificate.number, "reason": calibration.amendment_reason}
        original.save_as(user, _("Replaced by %(number)s: %(reason)s") % names)
        note = _("Replaced by %(number)s.") % names
        steps.record_ending(original, steps.link_for(original, original.status, note=note))
    transaction.on_commit(outside.catch_up, robust=True)
    return certificate
