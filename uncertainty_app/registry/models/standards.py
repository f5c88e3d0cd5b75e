from datetime import date

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from uncertainty_app.common.history import Record, tracked
from uncertainty_app.registry.models.instruments import Instrument


class StandardCertificate(Record):
    class Kind(models.TextChoices):
        VALUES = "values", _("Certified values")
        CORRECTIONS = "corrections", _("Table of corrections")
        CURVE = "curve", _("Correction curve")
        SPECIFICATION = "specification", _("Specification")

    standard = models.ForeignKey(Instrument, models.PROTECT, related_name="standard_certificates", editable=False)
    number = models.CharField(_("certificate number"), max_length=100)
    issuer = models.CharField(_("issued by"), max_length=200)
    valid_from = models.DateField(_("valid from"))
    valid_until = models.DateField(_("valid until"), help_text=_("The last day on which the standard may be used."))
    kind = models.CharField(_("kind"), max_length=20, choices=Kind, default=Kind.VALUES)
    drift = models.CharField(
        _("drift"),
        max_length=100,
        blank=True,
        help_text=_("Limits for each line that has none of its own, such as 0.01 K or 5 ppm."),
    )

    history = tracked()
    history_label = "number"

    class Meta:
        verbose_name = _("certificate")
        verbose_name_plural = _("certificates")
        ordering = ["-valid_from", "-pk"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(valid_until__gte=models.F("valid_from")), name="validity_ends_after_it_starts"
            )
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("registry:standard_certificate", args=[self.pk])

    def covers(self, day: date) -> bool:
        return self.valid_from <= day <= self.valid_until
