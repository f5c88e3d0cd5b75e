from django.db import models
from django.utils.translation import gettext_lazy as _


class Kind(models.TextChoices):
    ISSUED = "issued", _("Issued")
    REPLACED = "replaced", _("Replaced")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    MENDED = "mended", _("Mended")
    UPGRADED = "upgraded", _("Reshaped by an upgrade")
    RESTORED = "restored", _("Backup restored")
    CONFIRMED = "confirmed", _("Last number confirmed")


ENDINGS = (Kind.REPLACED, Kind.WITHDRAWN)  # each is also the status that it gives a certificate


class Entry(models.Model):
    """The stored form of a `Link`. It has no foreign key, because it outlives a certificate that a restore drops."""

    position = models.PositiveBigIntegerField(primary_key=True)
    kind = models.CharField(max_length=20, db_index=True)
    at = models.CharField(max_length=40)  # as text, which every database gives back as it was hashed
    token = models.CharField(max_length=32, db_index=True)
    number = models.CharField(max_length=80, db_index=True)
    series = models.CharField(max_length=80)
    sequence = models.PositiveBigIntegerField()
    details = models.TextField()
    previous = models.CharField(max_length=64)
    digest = models.CharField(max_length=64)

    class Meta:
        indexes = [models.Index(fields=["series", "sequence"], name="entry_by_place")]

    def __str__(self) -> str:
        return f"{self.position} {self.kind} {self.number}"
