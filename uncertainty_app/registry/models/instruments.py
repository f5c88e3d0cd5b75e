from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from uncertainty_app.common.history import Record, tracked
from uncertainty_app.common.searching import match_key, search_key
from uncertainty_app.registry.addresses import read_addresses, validate_addresses
from uncertainty_app.registry.models.fields import country_field
from uncertainty_app.registry.models.laboratory import Language


class Customer(Record):
    name = models.CharField(_("name"), max_length=200)
    address = models.TextField(_("address"), max_length=500, blank=True)
    country = country_field(blank=True)
    contact = models.CharField(_("contact person"), max_length=200, blank=True)
    email = models.EmailField(_("email"), blank=True)
    phone = models.CharField(_("phone"), max_length=50, blank=True)
    mail_to = models.CharField(
        _("send mail to"),
        max_length=1000,
        blank=True,
        validators=[validate_addresses],
        help_text=_("One or more addresses, which are never printed. If you leave it empty, mail goes to “Email”."),
    )
    mail_language = models.CharField(_("language of mail"), max_length=2, choices=Language, blank=True)
    wants_reminders = models.BooleanField(
        _("wants reminders"), default=False, help_text=_("Plateau mails the customer when their instruments fall due.")
    )
    name_key = models.CharField(max_length=400, editable=False, db_index=True)

    history = tracked(exclude=["name_key"])

    class Meta:
        verbose_name = _("customer")
        verbose_name_plural = _("customers")
        ordering = ["name", "pk"]
        indexes = [models.Index(fields=["name", "id"], name="customer_by_name")]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.set_keys()
        super().save(*args, **kwargs)

    def set_keys(self) -> None:
        self.name_key = match_key(self.name)

    def get_absolute_url(self) -> str:
        return reverse("registry:customer", args=[self.pk])

    @property
    def recipients(self) -> list[str]:
        """The addresses that mail goes to."""
        try:
            return read_addresses(self.mail_to or self.email)
        except ValidationError:  # `email` allows a few forms that mail does not
            return []

    @property
    def has_mail_choices(self) -> bool:
        return bool(self.mail_to or self.mail_language or self.wants_reminders)


class Instrument(Record):
    """A customer's, or the laboratory's own. A reference standard is an instrument with certificates."""

    class Failure(models.TextChoices):
        CONDITIONAL_FAIL = "conditional_fail", _("Conditional fail")
        FAIL = "fail", _("Failed")

    name = models.CharField(_("name"), max_length=200, help_text=_("What it is, such as “Outside micrometer”."))
    manufacturer = models.CharField(_("manufacturer"), max_length=200, blank=True)
    model = models.CharField(_("model"), max_length=200, blank=True)
    serial_number = models.CharField(_("serial number"), max_length=100, blank=True)
    asset_number = models.CharField(
        _("asset number"), max_length=100, blank=True, help_text=_("The owner's own number for it.")
    )
    measuring_range = models.CharField(_("measuring range"), max_length=200, blank=True)
    resolution = models.CharField(_("resolution"), max_length=100, blank=True)
    customer = models.ForeignKey(
        Customer,
        models.PROTECT,
        verbose_name=_("customer"),
        related_name="instruments",
        null=True,
        blank=True,
        help_text=_("Leave it empty for the laboratory's own."),
    )
    is_standard = models.BooleanField(
        _("reference standard"), default=False, help_text=_("Calibrations can take certified values from it.")
    )
    interval_months = models.PositiveSmallIntegerField(
        _("interval in months"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(600)],
        help_text=_("Sets the next due date when a certificate is issued."),
    )
    due_on = models.DateField(_("due on"), null=True, blank=True)
    notes = models.TextField(_("notes"), max_length=5000, blank=True, help_text=_("Never printed on a certificate."))
    retired = models.BooleanField(
        _("retired"), default=False, help_text=_("Out of use: it keeps its records and no longer falls due.")
    )
    # Copied from the newest valid calibration, if that failed, so that a list needs no second table.
    failure = models.CharField(_("failure"), max_length=20, choices=Failure, blank=True, editable=False)
    failed_on = models.DateField(_("failed on"), null=True, editable=False)
    serial_key = models.CharField(max_length=400, editable=False, db_index=True)
    asset_key = models.CharField(max_length=400, editable=False, db_index=True)
    search_key = models.TextField(editable=False)

    history = tracked(exclude=["failure", "failed_on", "serial_key", "asset_key", "search_key"])

    class Meta:
        verbose_name = _("instrument")
        verbose_name_plural = _("instruments")
        ordering = ["name", "pk"]
        indexes = [
            models.Index(fields=["name", "id"], name="instrument_by_name"),
            models.Index(fields=["due_on"], name="instrument_by_due_date"),
            models.Index(
                fields=["failed_on"], condition=models.Q(failed_on__isnull=False), name="instrument_by_failure"
            ),
            models.Index(fields=["name"], condition=models.Q(is_standard=True), name="standard_by_name"),
            models.Index(fields=["due_on"], condition=models.Q(is_standard=True), name="standard_by_due_date"),
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.identification})" if self.identification else self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.set_keys()
        super().save(*args, **kwargs)

    def set_keys(self) -> None:
        self.serial_key, self.asset_key = match_key(self.serial_number), match_key(self.asset_number)
        self.search_key = search_key(self.name, self.serial_number, self.asset_number, self.manufacturer, self.model)

    def get_absolute_url(self) -> str:
        return reverse("registry:standard" if self.is_standard else "registry:instrument", args=[self.pk])

    @property
    def identification(self) -> str:
        return self.serial_number or self.asset_number

    @property
    def is_overdue(self) -> bool:
        return not self.retired and self.due_on is not None and self.due_on < timezone.localdate()
