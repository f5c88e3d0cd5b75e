"""Changes to the registry. Text is checked by the forms; what depends on other records is checked here."""

from collections.abc import Mapping, Sequence

from django.db import connection, transaction
from django.db.models import PROTECT, RESTRICT, ForeignObjectRel
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.history import Record
from uncertainty_app.registry.corrections import Certification, ReasonNeeded, affected_by
from uncertainty_app.registry.identity import find_customer, find_instrument
from uncertainty_app.registry.models import (
    LINE_MODELS,
    Capability,
    Customer,
    Instrument,
    Laboratory,
    Line,
    StandardCertificate,
    Wording,
)

Deletable = Capability | Customer | Instrument | StandardCertificate
_REGISTRY_LOCK = 17025


def lock_registry() -> None:
    """Make "look for it, then add it" one step, until the transaction ends. SQLite has one writer anyway."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_REGISTRY_LOCK])


@transaction.atomic
def save_laboratory(user: User, laboratory: Laboratory) -> Laboratory:
    require(user, Role.ADMINISTRATOR)
    lock_registry()
    stored = Laboratory.current()
    laboratory.pk = stored.pk
    if (laboratory.first_number, laboratory.numbering_pattern) != (stored.first_number, stored.numbering_pattern):
        laboratory.first_number_series = laboratory.numbering_series(timezone.localdate())
    reason = ""
    if bytes(laboratory.logo) != bytes(stored.logo):
        reason = _("New logo") if laboratory.logo else _("Logo removed")
    laboratory.save_as(user, reason)
    return laboratory


@transaction.atomic
def save_wording(user: User, wording: Wording) -> None:
    require(user, Role.ADMINISTRATOR)
    wording.save_as(user)


@transaction.atomic
def save_capability(user: User, capability: Capability) -> Capability:
    require(user, Role.ADMINISTRATOR)
    capability.save_as(user)
    return capability


@transaction.atomic
def save_customer(user: User, customer: Customer) -> Customer:
    require(user, Role.TECHNICIAN)
    lock_registry()
    if (namesake := find_customer(customer.name)) and namesake != customer:
        raise Refused(
            _("There is already a customer called “%(name)s”. For another site, add the town to the name.")
            % {"name": namesake}
        )
    customer.save_as(user)
    return customer


@transaction.atomic
def save_instrument(user: User, instrument: Instrument) -> Instrument:
    require(user, Role.TECHNICIAN)
    lock_registry()
    if twin := find_instrument(instrument):
        raise Refused(_("This instrument is already registered, as %(twin)s.") % {"twin": twin})
    if instrument.pk and not instrument.is_standard and instrument.standard_certificates.exists():
        raise Refused(_("It has certificates as a reference standard, so it stays one. Retire it instead."))
    instrument.save_as(user)
    return instrument


def save_standard_certificate(
    user: User, certificate: StandardCertificate, rows: Sequence[Mapping[str, str]], reason: str = "", note: str = ""
) -> StandardCertificate:
    """`rows` are all its lines, each with the typed fields of its kind's model.

    Changing what an issued certificate relied on needs a `reason`, which the history keeps with each change.
    It keeps a `note` too, but a note is no reason.
    """
    require(user, Role.TECHNICIAN)
    reason = reason.strip()
    lines = [LINE_MODELS[certificate.kind](certificate=certificate, **row) for row in rows]
    with transaction.atomic():
        _lock_standard(certificate)
    if not reason and (affected := affected_by(Certification(certificate, lines))).count:
        raise ReasonNeeded(affected)
    with transaction.atomic():
        standard = _lock_standard(certificate)
        _save_if_changed(user, certificate, f"{note} {reason}".strip())
        _replace_lines(user, certificate, lines, reason, note)
        _follow_newest_certificate(user, standard)
    return certificate


def _lock_standard(certificate: StandardCertificate) -> Instrument:
    """The standard, if it can take this certificate."""
    standard = Instrument.objects.select_for_update().get(pk=certificate.standard_id)
    if not standard.is_standard:
        raise Refused(_("%(name)s is not a reference standard.") % {"name": standard})
    others = standard.standard_certificates.exclude(pk=certificate.pk)
    if twin := others.filter(number=certificate.number, valid_from=certificate.valid_from).first():
        raise Refused(_("This standard already has the certificate %(number)s.") % {"number": twin})
    return standard


def _save_if_changed(user: User, record: Record, reason: str) -> None:
    if record.differs_from_stored():
        record.save_as(user, reason)


def _stored_lines(certificate: StandardCertificate) -> list[Line]:
    return [line for model in LINE_MODELS.values() for line in model._default_manager.filter(certificate=certificate)]


def _replace_lines(user: User, certificate: StandardCertificate, lines: list[Line], reason: str, note: str) -> None:
    stored = _stored_lines(certificate)
    for position, line in enumerate(lines):
        line.certificate, line.position = certificate, position
        # A line keeps its identity, so that the history shows its old and new value side by side.
        if before := next((old for old in stored if line.replaces(old)), None):
            stored.remove(before)
            line.pk, line._state.adding = before.pk, False
        _save_if_changed(user, line, f"{note} {reason}".strip())
    if stored and not reason and is_relied_on(certificate):
        message = _(
            "A calibration relies on this certificate, so its value at %(nominal)s can be corrected but not removed "
            "without a reason."
        )
        raise Refused(message % {"nominal": stored[0]})
    for line in stored:
        line.delete_as(user, reason)


def _follow_newest_certificate(user: User, standard: Instrument) -> None:
    newest = standard.standard_certificates.first()
    standard.due_on = newest.valid_until if newest else None
    standard.save_as(user)


def is_relied_on(record: Record) -> bool:
    """Whether another record protects it from deletion."""
    # Django's own collector would load every dependent row, and a standard may have a million.
    return any(
        link.related_model._base_manager.filter(**{link.field.name: record}).exists()
        for link in record._meta.get_fields(include_hidden=True)
        if isinstance(link, ForeignObjectRel) and link.on_delete in (PROTECT, RESTRICT)
    )


@transaction.atomic
def delete(user: User, record: Deletable) -> None:
    require(user, Role.ADMINISTRATOR if isinstance(record, Capability) else Role.TECHNICIAN)
    type(record).objects.select_for_update().filter(pk=record.pk).first()
    if is_relied_on(record):
        raise Refused(_("%(name)s cannot be deleted, because other records rely on it.") % {"name": record})
    if isinstance(record, StandardCertificate):
        for line in _stored_lines(record):
            line.delete_as(user)
    record.delete_as(user)
    if isinstance(record, StandardCertificate):
        _follow_newest_certificate(user, Instrument.objects.select_for_update().get(pk=record.standard_id))
