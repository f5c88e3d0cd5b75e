"""Attaching, removing, and choosing the certificate's photos. Each step holds its record's lock, as submitting does."""

from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Model
from django.forms import CharField
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.attachments import images, storage
from uncertainty_app.attachments.errors import AttachmentError, too_large
from uncertainty_app.attachments.limits import CAPTION_LENGTH, LARGEST_FILE, MOST_PHOTOS, REASON_LENGTH
from uncertainty_app.attachments.models import Attachment
from uncertainty_app.attachments.names import clean_name, unused_name
from uncertainty_app.attachments.owners import KINDS, attachments_of, kind_of
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.forms import validate_printable


@dataclass(frozen=True)
class Attached:
    attachment: Attachment
    is_new: bool


def attach(user: User, owner: Model, name: str, file: IO[bytes]) -> Attached:
    """A file that the record already has, under whatever name, is not added again."""
    require(user, Role.TECHNICIAN)
    kind, name = kind_of(owner), clean_name(name)
    data = file.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        raise too_large(name)
    if not data:
        message = _("“%(name)s” was not attached, because it is empty.")
        raise AttachmentError("file", "file_empty", message % {"name": name})
    thumbnail = None
    with suppress(AttachmentError):
        thumbnail = images.scaled_jpeg(data, images.THUMBNAIL_PIXELS)
    with transaction.atomic():
        stored = kind.locked(owner.pk)
        sha256, others = storage.store(data), attachments_of(stored)
        if twin := others.filter(sha256=sha256).first():
            return Attached(twin, is_new=False)
        attachment = Attachment(
            owner_kind=kind.name,
            owner_id=stored.pk,
            name=unused_name(name, set(others.values_list("name", flat=True))),
            size=len(data),
            sha256=sha256,
            added_by=str(user),
            thumbnail_sha256=storage.store(thumbnail) if thumbnail else "",
        )
        attachment.save_as(user)
        kind.note_change(user, stored, alters_certificate=False)
    return Attached(attachment, is_new=True)


@transaction.atomic
def remove(user: User, attachment: Attachment, reason: str = "") -> None:
    """The history keeps the entry, and the database keeps the bytes."""
    require(user, Role.TECHNICIAN)
    reason = _one_line("reason", reason, REASON_LENGTH)
    kind = KINDS[attachment.owner_kind]
    owner, stored = _locked(attachment)
    if not reason and (why := kind.why_reason_is_needed(owner)):
        raise AttachmentError("reason", "reason_needed", why)
    stored.delete_as(user, reason)
    kind.note_change(user, owner, alters_certificate=stored.in_certificate)


def set_photo(user: User, attachment: Attachment, *, in_certificate: bool, caption: str = "") -> Attachment:
    """The copy for printing is made now and kept, so the reviewer sees the very bytes that are issued."""
    require(user, Role.TECHNICIAN)
    caption = _one_line("caption", caption, CAPTION_LENGTH)
    kind = KINDS[attachment.owner_kind]
    if not kind.has_certificate:
        raise Refused(_("Only a calibration’s photos can be printed in a certificate."))
    photo = None
    if in_certificate:
        photo = images.scaled_jpeg(storage.read(attachment, attachment.sha256), images.PHOTO_PIXELS)
    with transaction.atomic():
        owner, stored = _locked(attachment)
        was_in_certificate = stored.in_certificate
        if photo is None:
            stored.photo_sha256 = ""
        elif not was_in_certificate:
            if attachments_of(owner).filter(in_certificate=True).count() >= MOST_PHOTOS:
                raise Refused(_("A certificate takes %(most)s photos at most.") % {"most": MOST_PHOTOS})
            stored.photo_sha256 = storage.store(photo)
        stored.in_certificate, stored.caption = in_certificate, caption
        if stored.save_as(user):
            kind.note_change(user, owner, alters_certificate=in_certificate or was_in_certificate)
    return stored


def carry_over(user: User, original: Model, copy: Model) -> None:
    """For the transaction that makes `copy`. The two share the bytes, and nothing else."""
    for attachment in attachments_of(original):
        attachment.pk, attachment._state.adding = None, True
        attachment.owner_id = copy.pk
        attachment.save_as(user, _("Carried over from %(record)s") % {"record": str(original).lower()})


def _locked(attachment: Attachment) -> tuple[Any, Attachment]:
    owner = KINDS[attachment.owner_kind].locked(attachment.owner_id)
    stored = Attachment.objects.filter(pk=attachment.pk).first()
    if stored is None:
        raise Refused(_("“%(name)s” has already been removed.") % {"name": attachment.name})
    return owner, stored


def _one_line(field: str, text: str, longest: int) -> str:
    line = " ".join(text.split())
    try:
        CharField(max_length=longest, required=False, validators=[validate_printable]).clean(line)
    except ValidationError as error:
        raise AttachmentError(field, "invalid_text", error.messages[0]) from None
    return line
