from pathlib import PurePosixPath

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from uncertainty_app.attachments.limits import CAPTION_LENGTH
from uncertainty_app.common.forms import validate_printable
from uncertainty_app.common.history import Record, tracked

_IMAGE_ENDINGS = {".avif", ".bmp", ".gif", ".heic", ".heif", ".jpeg", ".jpg", ".png", ".tif", ".tiff", ".webp"}


class StoredFile(models.Model):
    """Bytes under their SHA-256, apart from the rows that pages list. They are stored once and never deleted."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    data = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256


class Attachment(Record):
    """A file on a record. Once it is removed, its history still leads to its bytes."""

    # No foreign key, as the owners' apps stand above this one. An id is never given out twice.
    owner_kind = models.CharField(max_length=30, editable=False)
    owner_id = models.PositiveBigIntegerField(editable=False, db_index=True)  # the history is searched by it too

    name = models.CharField(_("name"), max_length=255)
    size = models.PositiveBigIntegerField(_("size in bytes"))
    sha256 = models.CharField("SHA-256", max_length=64)
    added_by = models.CharField(max_length=200, editable=False)  # the name as it was then
    added_at = models.DateTimeField(default=timezone.now, editable=False)

    in_certificate = models.BooleanField(_("printed in the certificate"), default=False)
    caption = models.CharField(_("caption"), max_length=CAPTION_LENGTH, blank=True, validators=[validate_printable])
    # Plateau's own copies of an image: for the page, and for the certificate while it is printed there.
    thumbnail_sha256 = models.CharField(max_length=64, blank=True, editable=False)
    photo_sha256 = models.CharField(max_length=64, blank=True, editable=False)

    history = tracked()
    history_label = "name"

    class Meta:
        verbose_name = _("attachment")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["owner_id", "owner_kind", "sha256"], name="file_attached_once")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("attachments:download", args=[self.pk])

    @property
    def looks_like_image(self) -> bool:
        """Also one that cannot be read, so that whoever wants it printed is told why it cannot be."""
        return bool(self.thumbnail_sha256) or PurePosixPath(self.name).suffix.lower() in _IMAGE_ENDINGS
