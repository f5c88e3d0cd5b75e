"""The numbers that have been used, whether or not the register still holds their certificates."""

from django.db.models import Max
from django.utils.translation import gettext as _

from uncertainty_app.ledger import chain, outside
from uncertainty_app.ledger.chain import Link
from uncertainty_app.ledger.models import Entry, Kind


def last_sequence(series: str) -> int | None:
    last: int | None = Entry.objects.filter(series=series).aggregate(last=Max("sequence"))["last"]
    return last


def is_used(number: str) -> bool:
    return Entry.objects.filter(number=number).exists()


def unconfirmed_restore() -> Link | None:
    """A restore that could not tell what had been issued since its backup, until an administrator has said so."""
    confirmed = chain.last(kind=Kind.CONFIRMED)
    restores = chain.sound_links(kind=Kind.RESTORED, position__gt=confirmed.position if confirmed else 0)
    return next((link for link in restores if link.facts["needs_confirming"]), None)


def obstacles() -> list[str]:
    if unconfirmed_restore():
        cause = _("The laboratory was restored from a backup, and later numbers may have been used.")
    elif outside.contradicting():
        cause = _("The database lacks records that it once held, so later numbers may have been used.")
    else:
        return []
    return [f"{cause} " + _("An administrator must confirm the last number, under Certificates, Integrity.")]
