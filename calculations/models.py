from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from calculations.engine.results.evaluation import Evaluation
from calculations.fields import DocumentField


class Run(models.Model):
    """One evaluation of a budget by every method or by some, done in the background. This row is the truth about it."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Queued")
        RUNNING = "running", _("Running")
        FINISHED = "finished", _("Finished")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    ACTIVE = (State.QUEUED, State.RUNNING)

    budget_hash = models.CharField(max_length=64, db_index=True)
    seed = models.CharField(max_length=20)  # text, as a seed may exceed a signed 64-bit column
    engine_version = models.CharField(max_length=40)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    progress = models.FloatField(default=0)
    error = models.TextField(blank=True)
    waiting_reason = models.TextField(blank=True)
    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", db_index=False)
    created_at = models.DateTimeField(auto_now_add=True)
    started_at = models.DateTimeField(null=True)
    heartbeat_at = models.DateTimeField(null=True, db_index=True)
    finished_at = models.DateTimeField(null=True)
    attempts = models.PositiveIntegerField(default=0)  # only the latest attempt may write to the row
    interruptions = models.PositiveIntegerField(default=0)  # attempts whose process died
    # The long columns come last, so that SQLite reads the others without walking through them.
    budget = DocumentField()
    result = DocumentField(null=True)
    methods = DocumentField(null=True)  # their names, or None for all

    class Meta:
        indexes = [
            models.Index(fields=["state", "requested_by"], name="run_by_state"),
            models.Index(fields=["requested_by", "started_at"], name="run_by_user"),
        ]

    def __str__(self) -> str:
        return f"Run {self.pk}"

    @property
    def is_active(self) -> bool:
        return self.state in self.ACTIVE

    @property
    def evaluation(self) -> Evaluation | None:
        return None if self.result is None else self._evaluation

    @cached_property
    def _evaluation(self) -> Evaluation:
        return Evaluation.from_dict(self.result)
