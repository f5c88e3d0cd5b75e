from datetime import timedelta

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.history import Record, tracked
from uncertainty_app.jobs.models import Job
from uncertainty_app.mail.failures import MAY_HAVE_GONE, Cause
from uncertainty_app.registry.models import Customer, Instrument, Language


class MailServer(Record):
    """One row, or none until mail is set up. The password is never here: see `credentials`."""

    class Security(models.TextChoices):
        STARTTLS = "starttls", _("STARTTLS (usually port 587)")
        TLS = "tls", _("TLS (usually port 465)")

    is_on = models.BooleanField(
        _("mail is on"), default=True, help_text=_("While it is off, nothing is sent and no page offers to send.")
    )
    host = models.CharField(_("server"), max_length=253, help_text=_("The name of the laboratory’s SMTP server."))
    port = models.PositiveIntegerField(
        _("port"), default=587, validators=[MinValueValidator(1), MaxValueValidator(65535)]
    )
    security = models.CharField(_("encryption"), max_length=10, choices=Security, default=Security.STARTTLS)
    username = models.CharField(
        _("user name"), max_length=254, blank=True, help_text=_("Leave it empty if the server asks for none.")
    )
    authority = models.TextField(
        _("certificate of the laboratory’s own authority"),
        max_length=20_000,
        blank=True,
        help_text=_(
            "Only if this computer does not trust the server’s certificate. Paste the certificate of the authority "
            "(CA) that signed it, from “-----BEGIN CERTIFICATE-----” to the end. Plateau then trusts no other."
        ),
    )
    sender_address = models.CharField(
        _("sender’s address"), max_length=254, help_text=_("Customers’ answers go to this address.")
    )
    sender_name = models.CharField(_("sender’s name"), max_length=200, blank=True)
    largest_megabytes = models.PositiveSmallIntegerField(
        _("largest mail in MB"),
        default=10,
        validators=[MinValueValidator(1), MaxValueValidator(100)],
        help_text=_("Certificates that need more go in several mails."),
    )
    reminder_days = models.PositiveSmallIntegerField(
        _("days before the due date"),
        default=30,
        validators=[MinValueValidator(7), MaxValueValidator(180)],
        help_text=_("A customer gets reminders only if their page says that they want them."),
    )
    staff_addresses = models.CharField(
        _("remind these staff of due standards"),
        max_length=1000,
        blank=True,
        help_text=_("Addresses, with commas between them. Leave it empty for no such reminders."),
    )
    staff_language = models.CharField(
        _("language of mail to staff"), max_length=2, choices=Language, default=Language.ENGLISH
    )
    is_paused = models.BooleanField(default=False, editable=False)  # by a restore, until an administrator resumes

    history = tracked()

    class Meta:
        verbose_name = _("mail settings")
        verbose_name_plural = _("mail settings")
        constraints = [models.CheckConstraint(condition=models.Q(pk=1), name="only_one_mail_server")]

    def __str__(self) -> str:
        return self.host

    @classmethod
    def in_use(cls) -> "MailServer | None":
        return cls.objects.filter(is_on=True).first()


class Mail(Record):
    """What it says and whom it is for never change. Its history holds each attempt."""

    class Kind(models.TextChoices):
        CERTIFICATES = "certificates", _("Certificates")
        AMENDMENT = "amendment", _("Amendment")
        WITHDRAWAL = "withdrawal", _("Withdrawal")
        DUE_INSTRUMENTS = "due_instruments", _("Due instruments")
        DUE_STANDARDS = "due_standards", _("Due standards")
        TEST = "test", _("Test")

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        SENDING = "sending", _("Being sent")
        SENT = "sent", _("Sent")
        PARTLY_SENT = "partly_sent", _("Partly sent")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    token = models.CharField(max_length=32, unique=True, editable=False)  # also in its Message-ID
    kind = models.CharField(_("kind"), max_length=20, choices=Kind, editable=False)
    customer = models.ForeignKey(Customer, models.PROTECT, "+", null=True, editable=False)
    job = models.ForeignKey(Job, models.PROTECT, "mails", null=True, editable=False)
    recipients = models.TextField(_("to"), editable=False)  # with ", " between them
    subject = models.TextField(_("subject"), editable=False)
    body = models.TextField(editable=False)
    with_xml = models.BooleanField(default=False, editable=False)
    created_at = models.DateTimeField(_("written"), default=timezone.now, editable=False)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, editable=False)
    author = models.CharField(_("by"), max_length=200, editable=False)  # the name as it was then

    state = models.CharField(_("state"), max_length=20, choices=State, default=State.QUEUED)
    attempts = models.PositiveIntegerField(default=0, editable=False)
    next_attempt_at = models.DateTimeField(default=timezone.now, editable=False)
    claim = models.CharField(max_length=32, blank=True, editable=False)  # of the one attempt that may send it
    sender = models.CharField(max_length=254, blank=True, editable=False)
    accepted = models.JSONField(default=list, editable=False)  # the addresses that the server took it for
    refused = models.JSONField(default=dict, editable=False)  # those that it refused for good, with its answers
    sent_at = models.DateTimeField(_("sent"), null=True, editable=False)
    cause = models.CharField(max_length=20, choices=Cause, blank=True, editable=False)
    failure = models.TextField(_("failure"), blank=True, editable=False)

    history = tracked(exclude=["recipients", "subject", "body", "claim", "accepted", "refused", "failure"])

    class Meta:
        verbose_name = _("mail")
        verbose_name_plural = _("mails")
        indexes = [models.Index(fields=["state", "-id"], name="mail_by_state")]

    def __str__(self) -> str:
        return self.subject

    def get_absolute_url(self) -> str:
        return reverse("mail:detail", args=[self.pk])

    @property
    def addresses(self) -> list[str]:
        return self.recipients.split(", ")

    @property
    def pending(self) -> list[str]:
        """The addresses that the next attempt is for."""
        return [address for address in self.addresses if address not in self.accepted and address not in self.refused]

    @property
    def is_open(self) -> bool:
        """Whether it can be cancelled."""
        return self.state in (self.State.QUEUED, *FAILED_STATES)

    @property
    def is_leaving(self) -> bool:
        """Whether its state is about to change, so that a page should ask again."""
        if self.state == self.State.QUEUED:
            return not self.cause and timezone.now() - self.next_attempt_at < timedelta(minutes=1)
        return self.state == self.State.SENDING

    @property
    def can_be_retried(self) -> bool:
        return self.is_open and self.cause not in ("", Cause.NOT_VALID)

    @property
    def may_have_gone(self) -> bool:
        return self.cause in MAY_HAVE_GONE


FAILED_STATES = (Mail.State.FAILED, Mail.State.PARTLY_SENT)


class MailedCertificate(models.Model):
    """A certificate that a mail carries, or that it says is no longer valid."""

    mail = models.ForeignKey(Mail, models.PROTECT, "certificates")
    certificate = models.ForeignKey(Certificate, models.PROTECT, "mailings")
    is_attached = models.BooleanField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.certificate)


class Reminder(models.Model):
    """One due date of one instrument has had its reminder. It has no mail if it was left out after a restore."""

    instrument = models.ForeignKey(Instrument, models.CASCADE, "+")
    due_on = models.DateField()
    kind = models.CharField(max_length=20, choices=Mail.Kind)
    key = models.CharField(max_length=32)  # what the journal calls it
    mail = models.ForeignKey(Mail, models.PROTECT, "reminders", null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["instrument", "due_on", "kind"], name="one_reminder_a_date")]

    def __str__(self) -> str:
        return f"{self.instrument}, {self.due_on}"
