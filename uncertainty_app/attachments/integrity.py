"""Finding attachments whose bytes no longer match their SHA-256, and putting those back from a backup."""

from base64 import b64decode
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain
from pathlib import Path

from django.db import DatabaseError
from django.utils.translation import gettext as _

from uncertainty_app.attachments import storage
from uncertainty_app.attachments.models import Attachment, StoredFile
from uncertainty_app.attachments.owners import KINDS, removals
from uncertainty_app.backups import archive

# By its SHA-256, each file that is damaged, with an attachment that needs it.
Wanted = dict[str, Attachment]


def damaged_attachments() -> Iterator[str]:
    """One file is in memory at a time."""
    for attachment, damaged in _damage():
        if attachment.sha256 in damaged:
            message = _("The attachment “%(name)s” of %(record)s is damaged: it does not match its SHA-256.")
        else:
            message = _("The attachment “%(name)s” of %(record)s is sound, but its scaled copy is damaged.")
        yield message % {"name": attachment.name, "record": _record_name(attachment)}


def damaged_files() -> Wanted:
    return {sha256: attachment for attachment, damaged in _damage() for sha256 in damaged}


def mend_files(wanted: Wanted, backup: Path) -> Iterator[str]:
    """Takes only bytes that have the right SHA-256, and strikes them off `wanted`."""
    with archive.reading(backup) as reader:
        for sha256, text in reader.values(StoredFile._meta.db_table, "sha256", "data"):
            if sha256 in wanted and storage.digest_of(data := b64decode(text)) == sha256:
                storage.store(data)
                names = {"name": wanted.pop(sha256).name, "backup": backup.name}
                yield _("The attachment “%(name)s” was mended from %(backup)s.") % names


def _damage() -> Iterator[tuple[Attachment, list[str]]]:
    """Removed attachments count too, as they are still on record."""
    is_sound = lru_cache(maxsize=10_000)(_is_sound)  # one file may be attached to many records
    removed = (row.instance for row in removals().iterator())
    for attachment in chain(Attachment.objects.iterator(), removed):
        digests = filter(None, [attachment.sha256, attachment.thumbnail_sha256, attachment.photo_sha256])
        if damaged := [sha256 for sha256 in digests if not is_sound(sha256)]:
            yield attachment, damaged


def _is_sound(sha256: str) -> bool:
    try:
        return storage.sound_bytes(sha256) is not None
    except DatabaseError:  # a damaged page of the database file
        return False


def _record_name(attachment: Attachment) -> str:
    records = KINDS[attachment.owner_kind].records
    kind = str(records.model._meta.verbose_name)
    owner = records.filter(pk=attachment.owner_id).first()
    if owner is None:
        return _("the deleted %(kind)s %(id)s") % {"kind": kind, "id": attachment.owner_id}
    return f"{owner} ({owner.get_absolute_url()})"
