"""Putting back a certificate's files from a backup, and its status from the chain. Nothing else is touched."""

from base64 import b64decode
from collections.abc import Iterator
from pathlib import Path

from django.db import transaction
from django.utils.translation import gettext as _

from uncertainty_app.backups import archive
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates.integrity.check import STATE_OF
from uncertainty_app.certificates.models import Certificate, Document, in_batches
from uncertainty_app.ledger import chain, outside, steps
from uncertainty_app.ledger.digests import FILES, digest_of_file
from uncertainty_app.ledger.files import NAMES
from uncertainty_app.ledger.models import Kind
from uncertainty_app.registry.workflow import lock_registry

# By the digest that it had at issue, each file that is damaged: its certificate, and which part it is.
Wanted = dict[str, tuple[Certificate, str]]


def damaged_files() -> Wanted:
    wanted: Wanted = {}
    for certificate in _certificates():
        chained = steps.chained(certificate.token)
        wanted |= {chained.parts[part][1]: (certificate, part) for part in chained.altered(certificate, FILES)}
    return wanted


def mend_files(wanted: Wanted, backup: Path) -> Iterator[str]:
    """Takes only bytes that have the digest in the chain, and strikes them off `wanted`."""
    with archive.reading(backup) as reader:
        for pdf, xml, content in reader.values(archive.DOCUMENTS, "pdf", "xml", "content"):
            for file in (b64decode(pdf), b64decode(xml), content):
                if found := wanted.pop(digest_of_file(file), None):
                    certificate, part = found
                    names = {"file": NAMES[part], "number": certificate.number, "backup": backup.name}
                    said = _("The %(file)s of %(number)s was mended from %(backup)s.") % names
                    with transaction.atomic():
                        lock_registry()
                        if not Document.objects.filter(certificate=certificate).update(**{part: file}):
                            Document.objects.create(certificate=certificate, **{part: file})
                        _record(certificate, said)
                    yield said


def mend_statuses() -> Iterator[str]:
    """A status that was set back. One that the chain does not know of is left, since no withdrawal is ever undone."""
    for certificate in _certificates():
        ending = steps.chained(certificate.token).ending
        if ending is None:
            continue
        register = Certificate.objects.filter(pk=certificate.pk).exclude(status__in=[ending.kind, Kind.WITHDRAWN])
        calibration = Calibration.objects.filter(pk=certificate.calibration_id).exclude(state=STATE_OF[ending.kind])
        names = {"number": certificate.number, "status": ending.kind}
        said = _("Certificate %(number)s was set to %(status)s again, as the chain has it.") % names
        with transaction.atomic():
            lock_registry()
            reason = ending.facts.get("reason", "")
            changed = register.update(status=ending.kind, withdrawal_reason=reason)
            changed += calibration.update(state=STATE_OF[ending.kind])
            if changed:
                _record(certificate, said)
        if changed:
            yield said


def _record(certificate: Certificate, said: str) -> None:
    chain.append(steps.link_for(certificate, Kind.MENDED, note=said))
    transaction.on_commit(outside.catch_up, robust=True)


def _certificates() -> Iterator[Certificate]:
    for batch in in_batches(Certificate.objects.only("number", "token", "calibration_id")):
        yield from batch
