from datetime import date

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from calculations.calibration import with_default_unit
from uncertainty_app.common.history import Record, tracked
from uncertainty_app.registry.models.instruments import Instrument


class StandardCertificate(Record):
    standard = models.ForeignKey(Instrument, models.PROTECT, related_name="standard_certificates", editable=False)
    number = models.CharField(_("certificate number"), max_length=100)
    issuer = models.CharField(_("issued by"), max_length=200)
    valid_from = models.DateField(_("valid from"))
    valid_until = models.DateField(_("valid until"), help_text=_("The last day on which the standard may be used."))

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


class CertifiedValue(Record):
    """One line of a standard's certificate, as typed. An amount that has no unit of its own is in `unit`."""

    certificate = models.ForeignKey(StandardCertificate, models.CASCADE, related_name="values", editable=False)
    position = models.PositiveIntegerField(default=0, editable=False)
    nominal = models.CharField(_("nominal"), max_length=100)
    value = models.CharField(_("value"), max_length=100)
    unit = models.CharField(_("unit"), max_length=40, blank=True)
    U = models.CharField("U", max_length=100, db_column="expanded_uncertainty")
    k = models.CharField(_("coverage factor"), max_length=20)

    history = tracked()
    history_label = "nominal"

    class Meta:
        verbose_name = _("certified value")
        verbose_name_plural = _("certified values")
        ordering = ["position", "pk"]

    def __str__(self) -> str:
        return self.nominal_text

    @property
    def nominal_text(self) -> str:
        return with_default_unit(self.nominal, self.unit)

    @property
    def value_text(self) -> str:
        return with_default_unit(self.value, self.unit)

    @property
    def U_text(self) -> str:
        return with_default_unit(self.U, self.unit)
