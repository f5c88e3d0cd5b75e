from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Case, Exists, OuterRef, Q, Value, When
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from uncertainty_app.calibrations.models import FIRST_YEAR, Calibration
from uncertainty_app.common.forms import validate_printable
from uncertainty_app.common.history import Record, tracked
from uncertainty_app.registry.models import Customer, Instrument, Language

CONDITION_LENGTH = 500  # as a calibration's, which takes it over
MOST_ITEMS = 200
_MOST_YEARS_AHEAD = 2

# Items by how far they are. An item that is left with no valid certificate waits again.
_ENDED = (Calibration.State.WITHDRAWN, Calibration.State.SUPERSEDED)
_TO_CALIBRATE = Q(delivery=None, uncalibrated_reason="")
_WAITING = _TO_CALIBRATE & (Q(calibration=None) | Q(calibration__state__in=_ENDED))
_DRAFT = _TO_CALIBRATE & Q(calibration__state=Calibration.State.DRAFT)
_IN_REVIEW = _TO_CALIBRATE & Q(calibration__state=Calibration.State.IN_REVIEW)


def job_number(year: int, sequence: int) -> str:
    return f"J-{year}-{sequence:04}"


def _has_item(*conditions: Q) -> Exists:
    return Exists(JobItem.objects.filter(*conditions, job=OuterRef("pk")))


class JobQuerySet(models.QuerySet["Job"]):
    def in_the_house(self) -> "JobQuerySet":
        """The open jobs: neither cancelled nor wholly delivered."""
        return self.filter(_has_item(Q(delivery=None)) | ~_has_item(), cancelled_on=None)

    def late(self) -> "JobQuerySet":
        return self.in_the_house().filter(promised_on__lt=timezone.localdate())

    def with_state(self) -> "JobQuerySet":
        """Gives each job its `state`, which is never stored: it is that of the item that is least far."""
        state = Case(
            When(cancelled_on__isnull=False, then=Value(Job.State.CANCELLED)),
            When(~_has_item(), then=Value(Job.State.RECEIVED)),
            When(~_has_item(Q(delivery=None)), then=Value(Job.State.DELIVERED)),
            When(_has_item(_WAITING) & ~_has_item(Q(calibration__isnull=False)), then=Value(Job.State.RECEIVED)),
            When(_has_item(_WAITING | _DRAFT), then=Value(Job.State.IN_PROGRESS)),
            When(_has_item(_IN_REVIEW), then=Value(Job.State.IN_REVIEW)),
            default=Value(Job.State.READY),
            output_field=models.CharField(),
        )
        return self.annotate(state=state)  # type: ignore[no-redef]


class Job(Record):
    """It is cancelled but never deleted, so that only a restore leaves a gap in the numbers."""

    class State(models.TextChoices):
        RECEIVED = "received", _("Received")
        IN_PROGRESS = "in_progress", _("In progress")
        IN_REVIEW = "in_review", _("In review")
        READY = "ready", _("Ready")
        DELIVERED = "delivered", _("Delivered")
        CANCELLED = "cancelled", _("Cancelled")

    number = models.CharField(_("number"), max_length=20, unique=True, editable=False)
    year = models.PositiveSmallIntegerField(editable=False)
    sequence = models.PositiveIntegerField(editable=False)
    customer = models.ForeignKey(Customer, models.PROTECT, "jobs", verbose_name=_("customer"))
    order_number = models.CharField(
        _("customer’s order number"), max_length=100, blank=True, validators=[validate_printable]
    )
    received_on = models.DateField(_("received on"), default=timezone.localdate)
    promised_on = models.DateField(_("promised for"), null=True, blank=True)
    language = models.CharField(_("language of the documents"), max_length=2, choices=Language, blank=True)
    notes = models.TextField(
        _("notes"), max_length=5000, blank=True, validators=[validate_printable], help_text=_("Never printed.")
    )
    cancelled_on = models.DateField(_("cancelled on"), null=True, blank=True)
    cancellation_reason = models.TextField(editable=False, blank=True)

    objects = JobQuerySet.as_manager()
    history = tracked()
    state: str  # from `with_state`

    class Meta:
        verbose_name = _("job")
        verbose_name_plural = _("jobs")
        constraints = [models.UniqueConstraint(fields=["year", "sequence"], name="one_job_a_place")]
        # A sorted list then works out the state of one page of jobs, and not of all.
        indexes = [
            models.Index(fields=["received_on", "id"], name="job_by_receipt"),
            models.Index(fields=["promised_on", "id"], name="job_by_promise"),
            models.Index(fields=["order_number", "id"], name="job_by_order_number"),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("jobs:detail", args=[self.pk])

    def clean(self) -> None:
        self.order_number = " ".join(self.order_number.splitlines())  # a script can send what no page can
        today, errors = timezone.localdate(), {}
        if self.received_on and self.received_on > today:
            errors["received_on"] = _("This day has not come yet.")
        elif self.promised_on and self.received_on and self.promised_on < self.received_on:
            errors["promised_on"] = _("This cannot come before the day of receipt.")
        for name in ("received_on", "promised_on"):
            if (day := getattr(self, name)) and not FIRST_YEAR <= day.year <= today.year + _MOST_YEARS_AHEAD:
                errors[name] = _("Check the year.")
        if errors:
            raise ValidationError(errors)

    @property
    def state_label(self) -> str:
        return str(self.State(self.state).label)

    @property
    def is_open(self) -> bool:
        return self.state not in (self.State.DELIVERED, self.State.CANCELLED)

    @property
    def is_late(self) -> bool:
        return self.is_open and self.promised_on is not None and self.promised_on < timezone.localdate()


class LostJob(models.Model):
    """A job that a restore dropped. Its receipt may be with the customer, so its number stays used."""

    year = models.PositiveSmallIntegerField()
    sequence = models.PositiveIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["year", "sequence"], name="one_lost_job_a_place")]

    def __str__(self) -> str:
        return job_number(self.year, self.sequence)


class Delivery(Record):
    """Some or all of a job's items going back to the customer, with one delivery note."""

    job = models.ForeignKey(Job, models.PROTECT, "deliveries", editable=False)
    sequence = models.PositiveIntegerField(editable=False)
    delivered_on = models.DateField(_("delivered on"), default=timezone.localdate)
    remarks = models.CharField(
        _("remarks"),
        max_length=500,
        blank=True,
        validators=[validate_printable],
        help_text=_("Printed on the delivery note, such as the carrier and the parcel’s number."),
    )

    history = tracked()
    history_label = "sequence"

    class Meta:
        verbose_name = _("delivery")
        verbose_name_plural = _("deliveries")
        ordering = ["sequence"]
        constraints = [models.UniqueConstraint(fields=["job", "sequence"], name="one_delivery_a_place")]

    def __str__(self) -> str:
        return f"{self.job.number}/{self.sequence}"


class JobItemQuerySet(models.QuerySet["JobItem"]):
    def in_the_house(self) -> "JobItemQuerySet":
        return self.filter(delivery=None, job__cancelled_on=None)

    def waiting(self) -> "JobItemQuerySet":
        """Those for which a calibration is still to be started."""
        return self.in_the_house().filter(_WAITING)


class JobItem(Record):
    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        DRAFT = "draft", _("Draft")
        IN_REVIEW = "in_review", _("In review")
        ISSUED = "issued", _("Issued")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        REPLACED = "replaced", _("Replaced")  # by an amendment that a restore has dropped
        UNCALIBRATED = "uncalibrated", _("Not calibrated")

    job = models.ForeignKey(Job, models.PROTECT, "items", editable=False)
    position = models.PositiveIntegerField(editable=False)
    instrument = models.ForeignKey(Instrument, models.PROTECT, "job_items", verbose_name=_("instrument"))
    condition = models.CharField(
        _("condition on arrival"), max_length=CONDITION_LENGTH, blank=True, validators=[validate_printable]
    )
    # The newest amendment, once one is started. `following` moves it on, and back when a draft is deleted.
    calibration = models.OneToOneField(
        Calibration, models.DO_NOTHING, related_name="job_item", null=True, blank=True, verbose_name=_("calibration")
    )
    uncalibrated_reason = models.CharField(
        _("why it goes back without calibration"), max_length=500, blank=True, validators=[validate_printable]
    )
    delivery = models.ForeignKey(Delivery, models.PROTECT, "items", null=True, blank=True, verbose_name=_("delivery"))

    objects = JobItemQuerySet.as_manager()
    history = tracked()
    history_label = "position"

    class Meta:
        verbose_name = _("item")
        verbose_name_plural = _("items")
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["job", "instrument"], name="instrument_once_in_a_job")]
        indexes = [models.Index(fields=["job"], condition=Q(delivery=None), name="undelivered_item_by_job")]

    def __str__(self) -> str:
        return str(self.instrument)

    @property
    def state(self) -> "JobItem.State":
        """How far its calibration is, whether or not it has been delivered."""
        if self.uncalibrated_reason:
            return self.State.UNCALIBRATED
        if self.calibration is None:
            return self.State.WAITING
        if self.calibration.state == Calibration.State.SUPERSEDED:
            return self.State.REPLACED
        return self.State(self.calibration.state)

    @property
    def is_waiting(self) -> bool:
        return self.delivery_id is None and self.state in (
            self.State.WAITING,
            self.State.WITHDRAWN,
            self.State.REPLACED,
        )

    @property
    def is_ready(self) -> bool:
        return self.delivery_id is None and self.state in (self.State.ISSUED, self.State.UNCALIBRATED)
