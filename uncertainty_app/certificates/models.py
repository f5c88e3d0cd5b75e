from collections.abc import Iterator
from functools import cached_property
from typing import Any, NoReturn

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates.content import Content
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.history import Record, tracked
from uncertainty_app.common.searching import search_key
from uncertainty_app.ledger.files import require_sound

_BATCH = 200


def _refuse_change() -> NoReturn:
    raise Refused(gettext("An issued certificate is never changed or deleted. Amend or withdraw it."))


class Certificate(Record):
    """The register's entry. Only its status ever changes; what it states is in its `document`."""

    class Status(models.TextChoices):
        VALID = "valid", _("Valid")
        REPLACED = "replaced", _("Replaced")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    calibration = models.OneToOneField(Calibration, models.PROTECT, related_name="certificate", editable=False)
    number = models.CharField(_("number"), max_length=80, unique=True)
    series = models.CharField(max_length=80, editable=False)
    sequence = models.PositiveBigIntegerField(editable=False)
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.VALID)
    withdrawal_reason = models.TextField(blank=True, editable=False)
    replaces = models.OneToOneField("self", models.PROTECT, related_name="replacement", null=True, editable=False)

    issued_at = models.DateTimeField(editable=False)
    issued_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", editable=False)
    sha256 = models.CharField("SHA-256", max_length=64)
    token = models.CharField(max_length=32, unique=True, editable=False)

    # As printed, so that lists and the public page need not open the document.
    issued_on = models.DateField(_("date of issue"), editable=False)
    calibrated_on = models.DateField(_("date of calibration"), editable=False)
    issuer = models.TextField(editable=False)
    customer = models.TextField(_("customer"), editable=False)
    item = models.TextField(_("item"), editable=False)
    identification = models.TextField(_("identification"), editable=False)
    search_key = models.TextField(editable=False)

    history = tracked(exclude=["token", "search_key"])
    history_label = "number"

    class Meta:
        verbose_name = _("certificate")
        verbose_name_plural = _("certificates")
        constraints = [models.UniqueConstraint(fields=["series", "sequence"], name="one_certificate_a_place")]
        indexes = [
            models.Index(fields=["status", "-id"], name="certificate_by_status"),
            models.Index(fields=["issued_on", "id"], name="certificate_by_date"),
            models.Index(fields=["customer", "id"], name="certificate_by_customer"),
            models.Index(fields=["item", "id"], name="certificate_by_item"),
        ]

    def __str__(self) -> str:
        return self.number

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self._state.adding:
            self.search_key = search_key(self.number, self.item, self.identification, self.customer)
        else:
            fixed = {field.attname for field in self._meta.concrete_fields} - {"status", "withdrawal_reason"}
            as_issued = {name: getattr(self, name) for name in fixed}
            if not Certificate.objects.filter(status=self.Status.VALID, **as_issued).exists():
                _refuse_change()
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("certificates:detail", args=[self.pk])

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        _refuse_change()

    @property
    def is_valid(self) -> bool:
        return self.status == self.Status.VALID

    @cached_property
    def content(self) -> Content:
        return Content.model_validate_json(self._stored("content"))

    @property
    def pdf(self) -> bytes:
        return bytes(self.sound("pdf"))

    @property
    def xml(self) -> bytes:
        return bytes(self.sound("xml"))

    def sound(self, part: str) -> Any:
        """The part of its document, or `Damaged` if that is not as it was issued."""
        file = Document.objects.filter(certificate=self).values_list(part, flat=True).first()
        require_sound(self, part, file)
        return file

    def _stored(self, part: str) -> Any:
        return Document.objects.values_list(part, flat=True).get(certificate=self)


class Document(models.Model):
    """The bulk of a certificate, in a table of its own so that the register stays quick to search."""

    certificate = models.OneToOneField(Certificate, models.PROTECT, primary_key=True, related_name="document")
    content = models.TextField()
    pdf = models.BinaryField()
    xml = models.BinaryField()

    def __str__(self) -> str:
        return str(self.certificate)

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            _refuse_change()
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        _refuse_change()


class Seal(Record):
    """Whose key seals the certificates: one row, or none if they are not sealed. The key itself is never here."""

    holder = models.TextField(_("holder"))
    issuer = models.TextField(_("issued by"))
    valid_from = models.DateTimeField(_("valid from"))
    valid_until = models.DateTimeField(_("valid until"))
    fingerprint = models.CharField(_("fingerprint (SHA-256)"), max_length=64)

    history = tracked()

    class Meta:
        verbose_name = _("seal")
        verbose_name_plural = _("seals")

    def __str__(self) -> str:
        return self.holder


def in_batches(certificates: models.QuerySet[Certificate]) -> Iterator[list[Certificate]]:
    """Newest first, with few in memory and no cursor left open."""
    remaining = certificates = certificates.order_by("-pk")
    while batch := list(remaining[:_BATCH]):
        remaining = certificates.filter(pk__lt=batch[-1].pk)
        yield batch
