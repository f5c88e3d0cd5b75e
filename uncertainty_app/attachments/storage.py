"""Bytes into the database and out again, checked against their SHA-256."""

import hashlib

from django.utils.translation import gettext as _

from uncertainty_app.attachments.models import Attachment, StoredFile
from uncertainty_app.common.errors import Refused


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def store(data: bytes) -> str:
    """Returns the SHA-256. A damaged copy of the same file is replaced."""
    sha256 = digest_of(data)
    if sound_bytes(sha256) is None:
        StoredFile.objects.bulk_create(
            [StoredFile(sha256=sha256, data=data)],
            update_conflicts=True,
            update_fields=["data"],
            unique_fields=["sha256"],
        )
    return sha256


def sound_bytes(sha256: str) -> bytes | None:
    """None if they are missing or altered."""
    data = StoredFile.objects.filter(pk=sha256).values_list("data", flat=True).first()
    if isinstance(data, bytes) and digest_of(data) == sha256:
        return data
    return None


def read(attachment: Attachment, sha256: str) -> bytes:
    """The attachment's file, or one of its copies."""
    data = sound_bytes(sha256)
    if data is None:
        message = _(
            "The attachment “%(name)s” is damaged: it does not match its SHA-256. "
            "An administrator can mend it from a backup, with “plateau check --mend”."
        )
        raise Refused(message % {"name": attachment.name})
    return data
