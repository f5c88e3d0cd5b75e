"""What `plateau check` finds. It holds one certificate in memory at a time."""

from collections.abc import Iterable, Iterator
from contextlib import nullcontext

from django.db import DatabaseError, connection
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from pydantic import ValidationError

from uncertainty_app.attachments.integrity import damaged_attachments
from uncertainty_app.backups.backup import snapshot
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates.models import Certificate, Document
from uncertainty_app.ledger import chain, outside, steps
from uncertainty_app.ledger.digests import AT_ISSUE, ENDING, FILES
from uncertainty_app.ledger.models import Kind

MOST_ERRORS_OF_THE_FILE = 20
STATE_OF = {
    "valid": Calibration.State.ISSUED,
    "replaced": Calibration.State.SUPERSEDED,
    "withdrawn": Calibration.State.WITHDRAWN,
}
ALTERED = {
    "pdf": gettext_lazy("Its PDF is not as it was issued."),
    "xml": gettext_lazy("Its XML is not as it was issued."),
    "content": gettext_lazy("Its frozen data are not as they were issued."),
    "register": gettext_lazy("Its entry in the register has been altered."),
    "details": gettext_lazy("The details of its calibration have been altered."),
    "readings": gettext_lazy("Its readings or results have been altered."),
    "history": gettext_lazy("Its history has been altered."),
    ENDING: gettext_lazy("The record of its withdrawal or replacement has been altered."),
}


def check_records() -> list[str]:
    return list(findings())


def findings() -> Iterator[str]:
    """One sentence or two for each thing that is wrong. People can go on working meanwhile."""
    yield from _of_the_copies()
    with nullcontext() if connection.in_atomic_block else snapshot():
        yield from _of_the_database()
        yield from _of_the_chain()
        yield from damaged_certificates()
        yield from damaged_attachments()


def damaged_certificates() -> Iterator[str]:
    # Only these columns, so that a row whose other columns cannot be read is still named.
    for certificate in steps.oldest_first(Certificate.objects.only("number", "token", "calibration_id")):
        try:
            damage = damage_of(certificate)
        except (DatabaseError, ValueError, Calibration.DoesNotExist) as error:
            damage = [_("Its records cannot be read (%(cause)s).") % {"cause": str(error)[:80]}]
        if damage:
            yield " ".join([_("Certificate %(number)s is damaged.") % {"number": certificate.number}, *damage])


def damage_of(certificate: Certificate, parts: Iterable[str] = (*AT_ISSUE, ENDING)) -> list[str]:
    chained = steps.chained(certificate.token)
    if not chained.issue or not set(FILES) <= set(chained.parts):
        return [_("The chain has no sound entry for it.")]
    altered = chained.altered(certificate, parts)
    damage = [str(ALTERED[part]) for part in altered]
    stored = Certificate.objects.select_related("calibration").filter(pk=certificate.pk).first()
    if stored is None:
        return [*damage, _("Its calibration is missing.")]
    if stored.status != chained.status:
        message = _("The register calls it %(stored)s, but it is %(chained)s.")
        damage.append(message % {"stored": stored.status, "chained": chained.status})
    elif stored.calibration.state != STATE_OF[chained.status]:
        damage.append(_("The state of its calibration has been altered."))
    if not {"content", "register"} & set(altered) and not _agrees_with_its_content(stored):
        damage.append(_("The register and its frozen data disagree."))
    return damage


def _agrees_with_its_content(certificate: Certificate) -> bool:
    """This finds what was altered before the certificate joined the chain."""
    try:
        content = certificate.content
    except (ValidationError, Document.DoesNotExist):
        return False
    stated = {
        "number": content.number,
        "issued_on": content.issued_on,
        "calibrated_on": content.calibrated_on,
        "issuer": content.laboratory.name,
        "customer": content.customer.name,
        "item": content.item.name,
        "identification": ", ".join(filter(None, [content.item.serial_number, content.item.identifier])),
    }
    return all(getattr(certificate, column) == value for column, value in stated.items())


def _of_the_database() -> Iterator[str]:
    if connection.vendor != "sqlite":
        return
    with connection.cursor() as cursor:
        cursor.execute(f"PRAGMA integrity_check({MOST_ERRORS_OF_THE_FILE})")
        for (damage,) in cursor.fetchall():
            if damage != "ok":
                yield _("The database file is damaged: %(damage)s") % {"damage": " ".join(damage.split())}
        cursor.execute('SELECT "table", parent, count(*) FROM pragma_foreign_key_check GROUP BY 1, 2')
        for table, parent, count in cursor.fetchall():
            message = _("The table %(parent)s lacks rows that %(count)s of %(table)s refer to.")
            yield message % {"table": table, "parent": parent, "count": count}


def _of_the_chain() -> Iterator[str]:
    earlier = None
    for link in chain.links():
        names = {"position": link.position, "number": link.number or "-"}
        if not link.is_sound:
            yield _("Entry %(position)s of the chain (%(number)s) has been altered.") % names
        elif not link.follows(earlier):
            yield _("The chain is broken before entry %(position)s (%(number)s).") % names
        is_expected = link.is_sound and link.kind == Kind.ISSUED and not link.facts.get("lost")
        if is_expected and not Certificate.objects.filter(token=link.token).exists():
            yield _("Certificate %(number)s was issued, but is missing from the register.") % names
        earlier = link


def _of_the_copies() -> Iterator[str]:
    for failure in outside.catch_up(thorough=True):
        yield _("The copy of the chain cannot be written to %(cause)s.") % {"cause": failure}
    told = set()
    for path in outside.contradicting():
        yield _("The database lacks entries of the chain that %(file)s holds.") % {"file": path}
        for link in outside.lacking(outside.read(path)):
            if link.token and (link.token, link.kind) not in told:
                told.add((link.token, link.kind))
                message = _("Certificate %(number)s was %(step)s, but the database has lost the record of that.")
                yield message % {"number": link.number, "step": link.label.lower()}
