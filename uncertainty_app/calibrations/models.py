import secrets
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calculations.engine import parse_number
from calculations.fields import DocumentField
from calculations.models import Run
from uncertainty_app.budgets.models import Revision
from uncertainty_app.calibrations.ambient import QUANTITIES, read_condition
from uncertainty_app.common.changes import Change, FieldChange
from uncertainty_app.common.forms import validate_printable
from uncertainty_app.common.history import Record, tracked
from uncertainty_app.presentation.verdicts import Verdicts
from uncertainty_app.procedures.models import ProcedureRevision
from uncertainty_app.registry.models import Instrument, Language, StandardCertificate

CELL_LENGTH = 200
CONSTANTS_KEY = "constants"
FIRST_YEAR = 1950
LARGEST_GUARD_FACTOR = 10


def budget_table_name(revision_id: int) -> str:
    return f"budget{revision_id}"


def validate_guard_factor(text: str) -> None:
    try:
        factor = parse_number(text)
    except ValueError as cause:
        raise ValidationError(str(cause)) from None
    if not 0 < factor <= LARGEST_GUARD_FACTOR:
        raise ValidationError(_("Give a factor above 0 and up to %(most)s.") % {"most": LARGEST_GUARD_FACTOR})


class Calibration(Record):
    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        IN_REVIEW = "in_review", _("In review")
        ISSUED = "issued", _("Issued")
        SUPERSEDED = "superseded", _("Replaced")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    class Rule(models.TextChoices):
        SIMPLE = "simple", _("Simple acceptance")
        GUARD_BAND = "guard_band", _("Guard band: pass or fail")
        FOUR_STATE = "four_state", _("Guard band: four states")

    instrument = models.ForeignKey(Instrument, models.PROTECT, "calibrations", verbose_name=_("instrument"))
    state = models.CharField(_("state"), max_length=20, choices=State, default=State.DRAFT)
    technician = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", verbose_name=_("technician"))
    # None where budgets were ticked instead.
    procedure_revision = models.ForeignKey(
        ProcedureRevision, models.PROTECT, "calibrations", null=True, blank=True, verbose_name=_("procedure")
    )

    received_on = models.DateField(_("date of receipt"), null=True, blank=True)
    calibrated_on = models.DateField(_("date of calibration"), default=timezone.localdate)
    started_on = models.DateField(
        _("first day"),
        null=True,
        blank=True,
        help_text=_("Only if the work took several days. The date of calibration is then its last day."),
    )
    place = models.CharField(
        _("place"),
        max_length=300,
        blank=True,
        validators=[validate_printable],
        help_text=_("Leave it empty for the laboratory."),
    )
    item_condition = models.CharField(
        _("condition of the item"), max_length=500, blank=True, validators=[validate_printable]
    )
    method = models.TextField(
        _("method"),
        max_length=2000,
        blank=True,
        validators=[validate_printable],
        help_text=_(
            "The certificate names it. If you leave it empty, it takes the procedure’s or the budgets’ titles."
        ),
    )
    deviations = models.TextField(
        _("deviations from the method"), max_length=4000, blank=True, validators=[validate_printable]
    )
    temperature = models.CharField(
        _("ambient temperature"), max_length=60, blank=True, help_text=_("Such as 20.1 °C, or 19.8 to 20.4 °C.")
    )
    humidity = models.CharField(
        _("relative humidity"), max_length=60, blank=True, help_text=_("Such as 45 %, or 42 to 48 %.")
    )
    pressure = models.CharField(_("air pressure"), max_length=60, blank=True, help_text=_("Such as 1003 hPa."))
    conditions = models.TextField(
        _("other ambient conditions"),
        max_length=2000,
        blank=True,
        validators=[validate_printable],
        help_text=_("In words, such as how long the item was left to settle."),
    )
    remarks = models.TextField(
        _("remarks"),
        max_length=4000,
        blank=True,
        validators=[validate_printable],
        help_text=_("They are printed on the certificate."),
    )
    decision_rule = models.CharField(
        _("decision rule"),
        max_length=20,
        choices=Rule,
        default=Rule.SIMPLE,
        help_text=_("Agree it with the customer before measuring."),
    )
    guard_factor = models.CharField(
        _("guard factor"),
        max_length=20,
        default="1",
        validators=[validate_guard_factor],
        help_text=_("The guard band is this many times U. Simple acceptance has none."),
    )
    language = models.CharField(
        _("language of the certificate"), max_length=2, choices=Language, default=Language.ENGLISH
    )
    budget_annex = models.BooleanField(_("print the uncertainty budgets as an annex"), default=False)
    recalibration_due = models.DateField(
        _("agreed date of recalibration"),
        null=True,
        blank=True,
        help_text=_("Only where the customer has agreed to one."),
    )

    amends = models.OneToOneField(
        "self", models.PROTECT, related_name="amendment", null=True, blank=True, verbose_name=_("amends")
    )
    amendment_reason = models.TextField(
        _("reason for the amendment"), max_length=2000, blank=True, validators=[validate_printable]
    )

    # Kept by the workflow. The history shows these as the steps that set them.
    version = models.PositiveIntegerField(default=1, editable=False)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    editors = models.ManyToManyField(settings.AUTH_USER_MODEL, "+", editable=False)  # all who changed it
    submitted_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, editable=False)
    submitted_at = models.DateTimeField(null=True, editable=False)
    reviewer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, editable=False)
    review_comment = models.TextField(blank=True, editable=False)
    self_reviewed = models.BooleanField(default=False, editable=False)
    outcome = models.CharField(_("outcome"), max_length=20, choices=Verdicts, blank=True, editable=False)
    particulars = models.JSONField(null=True, editable=False)  # the item, customer and technician, as submitted
    runs = models.ManyToManyField(Run, "+", editable=False)  # each is found by the hash of a point's budget

    history = tracked(exclude=["particulars"])
    is_language_chosen = False  # while it is being created: a language that nobody chose gives way to its job's

    class Meta:
        verbose_name = _("calibration")
        verbose_name_plural = _("calibrations")
        indexes = [
            models.Index(fields=["state", "-id"], name="calibration_by_state"),
            models.Index(fields=["calibrated_on", "id"], name="calibration_by_date"),
            models.Index(fields=["outcome", "-id"], name="calibration_by_outcome"),
        ]

    def __str__(self) -> str:
        return str(_("Calibration %(number)s") % {"number": self.pk})

    def get_absolute_url(self) -> str:
        return reverse("calibrations:detail", args=[self.pk])

    def clean(self) -> None:
        errors: dict[str, Any] = {}
        for quantity in QUANTITIES:
            try:
                if text := getattr(self, quantity):
                    read_condition(quantity, text)
            except ValueError as cause:
                errors[quantity] = str(cause)
        if self.started_on and self.calibrated_on and self.started_on > self.calibrated_on:
            errors["started_on"] = _("The first day cannot come after the date of calibration.")
        first_day = self.started_on or self.calibrated_on
        if self.received_on and first_day and self.received_on > first_day:
            errors["received_on"] = _("The item cannot have been received after it was calibrated.")
        if self.recalibration_due and self.calibrated_on and self.recalibration_due <= self.calibrated_on:
            errors["recalibration_due"] = _("This must come after the date of calibration.")
        # A slip such as the year 0026 or 2206 would otherwise find no standard, or reach a certificate.
        for name in ("received_on", "started_on", "calibrated_on"):
            if (day := getattr(self, name)) and not FIRST_YEAR <= day.year <= timezone.localdate().year + 1:
                errors[name] = _("Check the year.")
        if errors:
            raise ValidationError(errors)

    @property
    def is_draft(self) -> bool:
        return self.state == self.State.DRAFT

    @property
    def is_in_review(self) -> bool:
        return self.state == self.State.IN_REVIEW

    @property
    def guard(self) -> Decimal:
        return parse_number(self.guard_factor)


class BudgetUse(Record):
    """A budget revision that a calibration uses: one table of its grid."""

    calibration = models.ForeignKey(Calibration, models.CASCADE, "budget_uses", editable=False)
    revision = models.ForeignKey(Revision, models.PROTECT, "calibration_uses", verbose_name=_("budget"))

    history = tracked()

    class Meta:
        verbose_name = _("budget")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["calibration", "revision"], name="budget_used_once")]

    def __str__(self) -> str:
        return str(self.revision)


class AuxiliaryStandard(Record):
    """A standard that was used but gives no value to a budget, such as the room's thermometer."""

    calibration = models.ForeignKey(Calibration, models.CASCADE, "auxiliary_standards", editable=False)
    standard = models.ForeignKey(Instrument, models.PROTECT, "+", verbose_name=_("standard"))
    stated = models.JSONField(null=True, editable=False)  # with its certificate, as submitted

    history = tracked(exclude=["stated"])

    class Meta:
        verbose_name = _("further standard")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["calibration", "standard"], name="standard_named_once")]

    def __str__(self) -> str:
        return str(self.standard)


class StandardCertificateUse(models.Model):
    """A standard's certificate that a submitted or issued result rests on, and which can then not be deleted."""

    calibration = models.ForeignKey(Calibration, models.CASCADE, "certificate_uses")
    certificate = models.ForeignKey(StandardCertificate, models.PROTECT, "+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["calibration", "certificate"], name="certificate_used_once")]

    def __str__(self) -> str:
        return str(self.certificate)


class PieceUse(models.Model):
    """A line of that certificate which was used: a piece of a sum, a neighbour in a table or a range."""

    use = models.ForeignKey(StandardCertificateUse, models.CASCADE, "pieces")
    line = models.TextField()  # as the certificate had it then

    def __str__(self) -> str:
        return self.line


class Acknowledgement(Record):
    """A warning that the reviewer read, and issued the certificate in spite of."""

    calibration = models.ForeignKey(Calibration, models.CASCADE, "acknowledgements", editable=False)
    code = models.CharField(max_length=60, editable=False)
    message = models.TextField(_("warning"))
    reviewer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", editable=False)
    acknowledged_at = models.DateTimeField(editable=False)

    history = tracked()

    class Meta:
        verbose_name = _("acknowledgement")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.message


def new_key() -> str:
    return secrets.token_hex(8)


class PointQuerySet(models.QuerySet["Point"]):
    def update(self, **fields: Any) -> int:
        if fields.keys() & {*Point.TYPED_FIELDS, "stage"}:
            fields["stamp"] = new_key()
        return super().update(**fields)


class Point(Record):
    """A row of the grid. Its cells hold what was typed, whether or not that can be evaluated.

    A ticked budget's row has a `revision`, and the fields from `nominal` to `label`. A procedure's row has a `table`
    and `cells`. Its constants are one row, whose table is "".
    """

    TYPED_FIELDS = ("revision_id", "cells", "nominal", "parameters", "readings", "standards", "tolerance", "label")

    class Stage(models.TextChoices):
        AS_FOUND = "as_found", _("As found")
        AS_LEFT = "as_left", _("As left")

    calibration = models.ForeignKey(Calibration, models.CASCADE, "points", editable=False, db_index=False)
    # No index: SQLite would walk it, through every point of a much-used budget, instead of the calibration's.
    revision = models.ForeignKey(Revision, models.PROTECT, "+", verbose_name=_("budget"), db_index=False, null=True)
    table = models.CharField(_("table"), max_length=2000, blank=True)
    stage = models.CharField(_("stage"), max_length=10, choices=Stage, default=Stage.AS_FOUND)
    # Chosen by the browser, so that a save which is sent twice adds one row.
    key = models.CharField(max_length=32, editable=False)
    position = models.PositiveIntegerField(editable=False)

    nominal = models.CharField(_("nominal value"), max_length=CELL_LENGTH, blank=True)
    parameters = models.JSONField(_("parameter"), default=dict, blank=True)  # name: text
    readings = models.JSONField(_("readings"), default=dict, blank=True)  # symbol: [text, ...]
    standards = models.JSONField(_("standard"), default=dict, blank=True)  # symbol: text
    tolerance = models.CharField(_("tolerance"), max_length=CELL_LENGTH, blank=True)
    label = models.CharField(_("label"), max_length=CELL_LENGTH, blank=True)
    cells = models.JSONField(_("cell"), default=dict, blank=True)  # the cell's name: text

    # New at each change, so that a row that has been read before need not be read again.
    stamp = models.CharField(max_length=16, default=new_key, editable=False)
    # The result as submitted. The bulky part, the budget and its evaluation, stands apart so that lists can skip it.
    stated = DocumentField(null=True, editable=False)
    evidence = DocumentField(null=True, editable=False)

    objects = PointQuerySet.as_manager()
    # It tells of a row that is added or removed. CellChange tells of what is retyped.
    history = tracked(exclude=["position", "stamp", "stated", "evidence"])
    history_label = "nominal"

    class Meta:
        verbose_name = _("point")
        ordering = ["position", "pk"]
        constraints = [models.UniqueConstraint(fields=["calibration", "key"], name="point_key_unique")]

    def __str__(self) -> str:
        return self.nominal

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.stamp = new_key()
        super().save(*args, **kwargs)

    @property
    def table_name(self) -> str:
        return budget_table_name(self.revision_id) if self.revision_id else self.table

    @property
    def is_constants(self) -> bool:
        return not self.table_name


class CellChange(models.Model):
    """The cells of one row that one save changed. Like all history, it outlives a deleted draft."""

    calibration = models.ForeignKey(Calibration, models.DO_NOTHING, "cell_changes", db_constraint=False)
    key = models.CharField(max_length=32)
    subject = models.TextField()
    changes = models.JSONField()  # [[heading, old text, new text], ...]
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", db_index=False)
    user_name = models.CharField(max_length=200)  # as it was then
    changed_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.subject

    def as_change(self) -> Change:
        what = _("%(subject)s changed") % {"subject": self.subject}
        return Change(self.changed_at, self.user_name, what, "", [FieldChange(*change) for change in self.changes])
