"""For migrations: certificates from before the chain join it, and those in it are carried across a change of shape."""

import io
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.apps.registry import Apps
from django.db.migrations import RunPython
from django.db.migrations.operations.base import Operation

from uncertainty_app.ledger import chain, steps
from uncertainty_app.ledger.digests import digest_of, digest_of_file
from uncertainty_app.ledger.models import ENDINGS, Kind


def join(apps: Apps, schema_editor: object = None) -> None:
    """Where an older witness exists, it is believed before the stored part: damage must not become the standard."""
    for certificate in _certificates(apps):
        known = {"pdf": certificate.sha256}
        documents = apps.get_model("certificates.Document")._base_manager.filter(certificate=certificate.pk)
        pdf = documents.values_list("pdf", flat=True).first() or b""
        if digest_of_file(pdf) == certificate.sha256 and (xml := attached_xml(bytes(pdf))):
            known["xml"] = digest_of_file(xml)
        steps.record_issue(certificate, apps, 1, **known)

        history = apps.get_model("certificates.HistoricalCertificate")._base_manager
        ended = history.filter(id=certificate.pk, status__in=ENDINGS).order_by("pk").first()
        if ended or certificate.status in ENDINGS:
            witness = ended or certificate
            ending = steps.link_for(certificate, witness.status, reason=witness.withdrawal_reason)
            if ended:
                ending = replace(ending, at=chain.moment_text(ended.history_date))
            steps.record_ending(certificate, ending, apps, 1)


def attached_xml(pdf: bytes) -> bytes | None:
    from pypdf import PdfReader  # slow to import, and seldom needed
    from pypdf.errors import PyPdfError

    try:
        attachments = PdfReader(io.BytesIO(pdf)).attachments
        return next((files[0] for name, files in attachments.items() if name.endswith(".xml")), None)
    except PyPdfError:
        return None


def keeping_the_chain(*operations: Operation, form: int) -> list[Operation]:
    """The operations of a migration that changes what is hashed. Parts that were sound are hashed anew, in `form`."""
    altered: dict[int, list[str]] = {}

    def before(apps: Apps, schema_editor: object) -> None:
        altered.clear()
        for certificate in _certificates(apps):
            chained = steps.chained(certificate.token, apps)
            if parts := chained.altered(certificate, chained.parts, apps):
                altered[certificate.pk] = parts

    def after(apps: Apps, schema_editor: object) -> None:
        for certificate in _certificates(apps):
            changed = {}
            for part, was in steps.chained(certificate.token, apps).parts.items():
                digest = "" if part in altered.get(certificate.pk, []) else digest_of(certificate, part, form, apps)
                if (form, digest) != was and (digest or was[0] != form):
                    changed[part] = digest or was[1]
            if changed:
                chain.append(steps.link_for(certificate, Kind.UPGRADED, form=form, parts=changed), apps)

    return [RunPython(before), *operations, RunPython(after)]


def _certificates(apps: Apps) -> Iterator[Any]:
    return steps.oldest_first(apps.get_model("certificates.Certificate")._base_manager.all())
