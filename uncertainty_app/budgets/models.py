from copy import deepcopy
from typing import Any

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.fields import DocumentField
from calculations.models import Run
from calculations.runs import budget_hash
from uncertainty_app.budgets.budget_file import Document, to_document
from uncertainty_app.budgets.draft import INPUT_FIELDS, LISTS, SETTINGS, Draft
from uncertainty_app.budgets.half_widths import with_half_widths
from uncertainty_app.budgets.kinds import Distribution, Kind, Reads, Source
from uncertainty_app.common.history import Record, tracked
from uncertainty_app.review.models import BOOKKEEPING, ReviewedRevision


class Budget(Record):
    # A copy, for lists: the title of the approved revision, or of the newest until there is one.
    title = models.TextField(_("title"))

    history = tracked()

    class Meta:
        verbose_name = _("budget")
        verbose_name_plural = _("budgets")
        ordering = ["title", "pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("budgets:budget", args=[self.pk])

    @property
    def approved_revision(self) -> "Revision | None":
        return next((each for each in self.revisions.all() if each.state == Revision.State.APPROVED), None)

    @property
    def open_revision(self) -> "Revision | None":
        """The draft, or the revision in review."""
        return next((each for each in self.revisions.all() if each.is_open), None)


class Revision(ReviewedRevision):
    budget = models.ForeignKey(Budget, models.PROTECT, related_name="revisions", editable=False)

    description = models.TextField(_("description"), blank=True)
    quantity = models.TextField(_("measured quantity"), blank=True)
    model = models.TextField(_("equation"), blank=True)
    unit = models.TextField(_("unit of the result"), blank=True)
    coverage_probability = models.TextField(_("coverage probability"), blank=True)
    method = models.TextField(_("method"), blank=True)
    k = models.TextField(_("fixed k"), blank=True)
    second_order = models.TextField(_("second-order terms"), choices=[("no", _("Left out")), ("yes", _("Included"))])
    rounding = models.TextField(_("rounding of U"), choices=[("nearest", _("To the nearest")), ("up", _("Always up"))])
    trials = models.TextField(_("trials"), blank=True)
    seed = models.TextField(_("seed"), blank=True)
    interval = models.TextField(_("interval"), choices=[("symmetric", _("Symmetric")), ("shortest", _("Shortest"))])
    parameters = models.JSONField(_("parameters"), default=list, blank=True)
    correlations = models.JSONField(_("correlations"), default=list, blank=True)
    paired = models.JSONField(_("paired readings"), default=list, blank=True)
    results = models.JSONField(_("results"), default=list, blank=True)
    intermediates = models.JSONField(_("intermediate results"), default=list, blank=True)
    fits = models.JSONField(_("fits"), default=list, blank=True)
    # The newest format of the budget file when the revision was submitted; see document().
    format = models.PositiveSmallIntegerField(default=1, editable=False)

    runs = models.ManyToManyField(Run, related_name="+", editable=False)
    approved_run = models.ForeignKey(Run, models.PROTECT, related_name="+", null=True, blank=True, editable=False)
    # Kept from approval on, so that a later change to how typed text is read cannot alter an approved budget.
    approved_document = DocumentField(null=True, editable=False)

    history = tracked(exclude=["approved_document", *BOOKKEEPING])

    class Meta:
        verbose_name = _("revision")
        verbose_name_plural = _("revisions")
        ordering = ["budget_id", "-number"]
        constraints = [
            models.UniqueConstraint(fields=["budget", "number"], name="revision_number_once"),
            models.UniqueConstraint(fields=["budget"], condition=Q(state="approved"), name="one_approved_revision"),
            models.UniqueConstraint(
                fields=["budget"], condition=Q(state__in=["draft", "in_review"]), name="one_open_revision"
            ),
        ]

    def __str__(self) -> str:
        return gettext("%(title)s, revision %(number)d") % {"title": self.shown_title, "number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("budgets:revision", args=[self.pk])

    @property
    def shown_title(self) -> str:
        return self.title.strip() or gettext("Untitled budget")

    def locked(self) -> "Revision":
        Budget.objects.select_for_update(no_key=True).get(pk=self.budget_id)
        return Revision.objects.select_for_update(no_key=True).get(pk=self.pk)

    def as_draft(self) -> Draft:
        lists: dict[str, Any] = {
            name: [{column: row[column] for column in columns} for row in getattr(self, name)]
            for name, columns in LISTS.items()
        }
        inputs = [{name: getattr(row, name) for name in ("key", *INPUT_FIELDS)} for row in self.inputs.all()]
        return Draft({name: getattr(self, name) for name in SETTINGS}, inputs, **lists)

    def document(self) -> Document:
        """The revision in the budget format. A draft's may be one that the engine refuses."""
        if self.approved_document is not None:
            return deepcopy(dict(self.approved_document))
        if self.format == 1 and self.state == self.State.IN_REVIEW:
            # Its Monte Carlo check is of the file as release 1.0.0 wrote it, and the approval must rest on that check.
            return to_document(with_half_widths(self.as_draft()))
        return to_document(self.as_draft())

    def current_runs(self) -> models.QuerySet[Run]:
        """The runs of exactly this text, newest first."""
        return self.runs.filter(budget_hash=budget_hash(self.document())).order_by("-pk")

    def current_run(self) -> Run | None:
        return self.current_runs().first()

    def finished_run(self) -> Run | None:
        """The run whose result stands for this revision: the one it was approved on, or the newest to finish."""
        return self.approved_run or self.current_runs().filter(state=Run.State.FINISHED).first()


class InputQuantity(Record):
    """A row of the editor. kinds.py says which of its fields count."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="inputs", editable=False)
    key = models.CharField(max_length=40, editable=False)
    position = models.PositiveIntegerField(editable=False)

    symbol = models.TextField(_("symbol"), blank=True)
    description = models.TextField(_("description"), blank=True)
    unit = models.TextField(_("unit"), blank=True)
    sensitivity = models.TextField(_("sensitivity"), blank=True)
    kind = models.TextField(_("what is known"), blank=True, choices=Kind)
    value = models.TextField(_("value"), blank=True)
    readings = models.TextField(_("readings"), blank=True)
    pooled_sd = models.TextField(_("pooled standard deviation"), blank=True)
    expanded_uncertainty = models.TextField(_("expanded uncertainty U"), blank=True)
    k = models.TextField(_("coverage factor k"), blank=True)
    confidence = models.TextField(_("level of confidence"), blank=True)
    half_width = models.TextField(_("limit ±a"), blank=True)
    low = models.TextField(_("low limit"), blank=True)
    high = models.TextField(_("high limit"), blank=True)
    resolution = models.TextField(_("resolution"), blank=True)
    reads = models.TextField(_("read"), blank=True, choices=Reads)
    percent_of_reading = models.TextField(_("per cent of reading"), blank=True)
    reading = models.TextField(_("reading"), blank=True)
    percent_of_range = models.TextField(_("per cent of range"), blank=True)
    range = models.TextField(_("range"), blank=True)
    digits = models.TextField(_("digits"), blank=True)
    digit = models.TextField(_("one digit"), blank=True)
    floor = models.TextField(_("fixed term"), blank=True)
    standard_uncertainty = models.TextField(_("standard uncertainty u"), blank=True)
    distribution = models.TextField(_("distribution"), blank=True, choices=Distribution)
    beta = models.TextField(_("top ÷ base, β"), blank=True)
    limit_tolerance = models.TextField(_("limits known to ±"), blank=True)
    dof = models.TextField(_("degrees of freedom"), blank=True)
    source = models.TextField(_("in a calibration"), blank=True, choices=Source)

    history = tracked(exclude=["position"])
    history_label = "symbol"

    class Meta:
        verbose_name = _("input")
        verbose_name_plural = _("inputs")
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["revision", "key"], name="input_key_once")]

    def __str__(self) -> str:
        return self.symbol
