"""Reminders of due instruments to the customers who want them, and of due standards to the staff."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.jobs.models import JobItem
from uncertainty_app.mail import journal, outbox, wording
from uncertainty_app.mail.models import Mail, MailServer, Reminder
from uncertainty_app.registry.addresses import read_addresses
from uncertainty_app.registry.models import Customer, Instrument, Language
from uncertainty_app.registry.workflow import lock_registry

LONG_OVERDUE = timedelta(days=14)
SAME_DATE = timedelta(days=14)  # a due date that moves by no more than this gets no second reminder
JUST_CALIBRATED = timedelta(days=14)
EARLY = timedelta(days=90)  # a calibration so long before the due date meets it
FORGOTTEN_DRAFT = timedelta(days=90)
PAUSE_AFTER = {Mail.Kind.DUE_INSTRUMENTS: timedelta(days=7), Mail.Kind.DUE_STANDARDS: timedelta(days=1)}


@dataclass(frozen=True)
class Digest:
    """One reminder mail: to a customer or, without one, to the staff."""

    kind: Mail.Kind
    customer: Customer | None
    recipients: list[str]
    instruments: list[Instrument]


def digests(server: MailServer) -> Iterator[Digest]:
    """All that is due and has had no reminder."""
    sent = journal.read()

    def new(due: QuerySet[Instrument], kind: Mail.Kind) -> list[Instrument]:
        near = (OuterRef("due_on") - SAME_DATE, OuterRef("due_on") + SAME_DATE)
        reminded = Reminder.objects.filter(instrument=OuterRef("pk"), kind=kind, due_on__range=near)
        left = due.exclude(Exists(reminded)).select_related("customer").order_by("due_on", "name", "pk")
        return [instrument for instrument in left if _key(instrument, kind) not in sent]

    owned = defaultdict(list)
    for instrument in new(_due_instruments(server), Mail.Kind.DUE_INSTRUMENTS):
        owned[instrument.customer].append(instrument)
    for customer, instruments in owned.items():
        if customer and customer.recipients:
            yield Digest(Mail.Kind.DUE_INSTRUMENTS, customer, customer.recipients, instruments)
    staff = read_addresses(server.staff_addresses)
    if staff and (standards := new(_due_standards(server), Mail.Kind.DUE_STANDARDS)):
        yield Digest(Mail.Kind.DUE_STANDARDS, None, staff, standards)


def queue_due(server: MailServer) -> None:
    for digest in list(digests(server)):
        with transaction.atomic():
            lock_registry()
            if not _has_had_one_lately(digest):  # which also holds back a second process
                letter = _letter(digest, server)
                note(digest, outbox.add(None, digest.kind, digest.recipients, letter, customer=digest.customer))


def note(digest: Digest, mail: Mail | None) -> None:
    Reminder.objects.bulk_create(
        Reminder(instrument=one, due_on=one.due_on, kind=digest.kind, key=_key(one, digest.kind), mail=mail)
        for one in digest.instruments
        if one.due_on
    )


def is_outdated(mail: Mail, server: MailServer) -> bool:
    """Whether a reminder that nobody has had yet no longer says what is so, or is no longer wanted."""
    if mail.kind not in PAUSE_AFTER or mail.accepted:
        return False
    if mail.customer:
        recipients, due = mail.customer.recipients, _due_instruments(server).filter(customer=mail.customer)
    else:
        recipients, due = read_addresses(server.staff_addresses), _due_standards(server)
    named = set(mail.reminders.values_list("instrument", "due_on"))
    return recipients != mail.addresses or not named or not named <= set(due.values_list("pk", "due_on"))


def take_back(mail: Mail) -> None:
    """What is still due then goes into a new reminder."""
    mail.reminders.all().delete()
    mail.state, mail.cause, mail.failure = Mail.State.CANCELLED, "", ""
    mail.save_as(None, _("The instruments or the addresses changed while it waited."))


def _due(server: MailServer) -> QuerySet[Instrument]:
    horizon = timezone.localdate() + timedelta(days=server.reminder_days)
    return Instrument.objects.filter(retired=False, due_on__lte=horizon)


def _due_standards(server: MailServer) -> QuerySet[Instrument]:
    return _due(server).filter(is_standard=True)


def _due_instruments(server: MailServer) -> QuerySet[Instrument]:
    today, State = timezone.localdate(), Calibration.State
    due = _due(server).filter(customer__wants_reminders=True, failure="", due_on__gte=today - LONG_OVERDUE)
    in_a_job = JobItem.objects.in_the_house().filter(instrument=OuterRef("pk"))
    own = Calibration.objects.filter(instrument=OuterRef("pk"))
    on_the_bench = Q(state__in=[State.DRAFT, State.IN_REVIEW], amends=None, calibrated_on__gt=today - FORGOTTEN_DRAFT)
    just_done = Q(state=State.ISSUED, calibrated_on__gt=today - JUST_CALIBRATED)
    # With no interval and no agreed date, an early calibration leaves the old due date standing.
    done_early = Q(state=State.ISSUED, recalibration_due=None, instrument__interval_months=None)
    done_early &= Q(calibrated_on__gte=F("instrument__due_on") - EARLY)
    return due.exclude(Exists(in_a_job)).exclude(Exists(own.filter(on_the_bench | just_done | done_early)))


def _key(instrument: Instrument, kind: str) -> str:
    """Not by its id, which an instrument loses if a restore drops it and it is entered again."""
    owner = instrument.customer.name_key if instrument.customer else ""
    facts = [kind, owner, instrument.serial_key or instrument.asset_key, str(instrument.due_on)]
    return hashlib.sha256("\n".join(facts).encode()).hexdigest()[:32]


def _has_had_one_lately(digest: Digest) -> bool:
    since = timezone.now() - PAUSE_AFTER[digest.kind]
    return Reminder.objects.filter(
        kind=digest.kind, mail__customer=digest.customer, mail__created_at__gt=since
    ).exists()


def _letter(digest: Digest, server: MailServer) -> wording.Letter:
    if digest.customer is None:
        with translation.override(server.staff_language):
            return wording.for_due_standards(digest.instruments)
    issued = Calibration.objects.filter(instrument__customer=digest.customer, state=Calibration.State.ISSUED)
    language = digest.customer.mail_language or issued.order_by("-pk").values_list("language", flat=True).first()
    with translation.override(language or Language.ENGLISH):
        return wording.for_due_instruments(digest.instruments)
