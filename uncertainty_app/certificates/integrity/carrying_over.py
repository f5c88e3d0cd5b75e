"""What was issued, replaced and withdrawn after a backup stays so when that backup is restored."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from django.db import DatabaseError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import User
from uncertainty_app.backups import archive
from uncertainty_app.calibrations.workflow import mark_ended_again
from uncertainty_app.certificates.integrity.check import STATE_OF
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.ledger import chain, numbers, outside, steps
from uncertainty_app.ledger.chain import Link
from uncertainty_app.ledger.models import ENDINGS, Kind


@dataclass
class LaterRecords:
    """What is known besides the backup. It is read before the database is replaced."""

    links: dict[tuple[str, str, str], Link] = field(default_factory=dict)
    are_complete: bool = False

    def add(self, links: Iterable[Link]) -> None:
        for link in links:
            if link.kind in outside.LASTING:
                self.links.setdefault((link.kind, link.token, link.number), link)

    def is_of(self, tokens: set[str]) -> bool:
        """Whether these can be the records of the laboratory that has those certificates."""
        known = {link.token for link in self.links.values() if link.token}
        return bool(known) and (not tokens or bool(known & tokens))


def later_records(reader: archive.Reader, backup: Path, *, has_database: bool) -> LaterRecords:
    tokens = {token for (token,) in reader.values(archive.CERTIFICATES, "token")}
    later, own_copy = LaterRecords(), outside.copies()[0]
    was_unconfirmed = _ends_unconfirmed(outside.read(own_copy))
    if has_database:
        with suppress(DatabaseError):  # it may be damaged, or older than the chain
            later.add(chain.sound_links())
            was_unconfirmed |= numbers.unconfirmed_restore() is not None
    later.add(outside.read(own_copy))
    of_the_register = LaterRecords()
    if has_database:
        with suppress(DatabaseError, ValueError):
            of_the_register.add(_of_the_register())
    later.are_complete = not was_unconfirmed and (later.is_of(tokens) or of_the_register.is_of(tokens))
    # A disk for backups may have been unplugged for a while, so its copy adds facts but settles nothing.
    for path in [*outside.copies()[1:], backup.with_name(outside.NAME)]:
        beside = LaterRecords()
        with suppress(OSError):
            beside.add(outside.read(path))
        if beside.is_of(tokens):
            later.add(beside.links.values())
    later.add(of_the_register.links.values())
    return later


def described(later: LaterRecords, reader: archive.Reader) -> Iterator[str]:
    statuses = dict(map(tuple, reader.values(archive.CERTIFICATES, "token", "status")))
    for link in later.links.values():
        names = {"number": link.number, "status": link.kind, "day": timezone.localdate(link.moment).isoformat()}
        if link.kind == Kind.ISSUED and link.token not in statuses:
            message = _("Certificate %(number)s of %(day)s (%(item)s) is not in the backup. Its number stays used.")
            yield message % (names | {"item": link.facts["item"]})
        elif link.kind in ENDINGS and statuses.get(link.token) != link.kind:
            yield _("Certificate %(number)s was %(status)s after the backup was made. It stays %(status)s.") % names


@transaction.atomic
def carry_over(later: LaterRecords, made_at: datetime) -> None:
    """Into the restored database, before it takes the other's place."""
    if not User.objects.exists():
        return  # the backup of an empty installation
    take_over(iter(later.links.values()))
    note = _("The backup of %(day)s was restored.") % {"day": f"{timezone.localtime(made_at):%Y-%m-%d %H:%M}"}
    record_restore(note, needs_confirming=not later.are_complete, made_at=chain.moment_text(made_at))


def record_restore(note: str, *, needs_confirming: bool, made_at: str = "") -> None:
    link = Link(Kind.RESTORED, chain.moment_text())
    chain.append(link.with_facts(note=note, needs_confirming=needs_confirming, made_at=made_at))


def take_over(links: Iterator[Link]) -> None:
    for link in outside.lacking(links):
        certificate = Certificate.objects.filter(token=link.token).first()
        if certificate and link.kind in ENDINGS:
            _end_again(certificate, link)
        elif link.kind == Kind.ISSUED:
            chain.append(link.with_facts(lost=certificate is None))
        else:
            chain.append(link)


def _end_again(certificate: Certificate, ending: Link) -> None:
    if certificate.is_valid:
        reason = ending.facts.get("reason", "")
        names = {"status": ending.label, "day": timezone.localdate(ending.moment).isoformat()}
        said = _("%(status)s on %(day)s, and carried over a restore.") % names
        said = " ".join(filter(None, [said, ending.facts.get("note"), reason]))
        mark_ended_again(certificate.calibration, STATE_OF[ending.kind], said)
        certificate.status, certificate.withdrawal_reason = ending.kind, reason
        certificate.save_as(None, said)
    steps.record_ending(certificate, ending)


def _of_the_register() -> Iterator[Link]:
    """For a database that is older than the chain, or has lost part of it."""
    is_sample = steps.is_sample_laboratory()
    certificates = list(steps.oldest_first(Certificate.objects.all()))  # all or none, should a row be unreadable
    for certificate in certificates:
        yield steps.issue_link(certificate, is_sample)
        if certificate.status in ENDINGS:
            ending = steps.link_for(certificate, certificate.status, reason=certificate.withdrawal_reason)
            ended_at = certificate.history.values_list("history_date", flat=True).first()
            yield replace(ending, at=chain.moment_text(ended_at))


def _ends_unconfirmed(links: Iterable[Link]) -> bool:
    is_unconfirmed = False
    for link in links:
        if link.kind == Kind.CONFIRMED:
            is_unconfirmed = False
        elif link.kind == Kind.RESTORED and link.facts["needs_confirming"]:
            is_unconfirmed = True
    return is_unconfirmed
