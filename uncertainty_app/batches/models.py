from django.conf import settings
from django.db import models
from django.db.models.functions import Now
from django.urls import reverse

from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.jobs.models import Job


class AsSeen(models.Model):
    """What a reviewer looked at. Issuing refuses anything else."""

    version = models.PositiveIntegerField()  # the calibration's
    fingerprint = models.CharField(max_length=64)  # of what the certificate would state
    acknowledged = models.JSONField(default=list)  # the keys of the warnings

    class Meta:
        abstract = True


class SeenMark(AsSeen):
    """A reviewer's own note that a calibration may be issued. It is no record: the issue is."""

    calibration = models.ForeignKey(Calibration, models.CASCADE, "+")
    reviewer = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, "+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["calibration", "reviewer"], name="seen_once_by_a_reviewer")]

    def __str__(self) -> str:
        return f"Calibration {self.calibration_id}, seen by user {self.reviewer_id}"


class BatchIssue(models.Model):
    """One press of "Issue". It only reports: what has been issued is read from the certificates themselves."""

    reviewer = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, "+")
    job = models.ForeignKey(Job, models.SET_NULL, "+", null=True)
    heartbeat_at = models.DateTimeField(db_default=Now(), null=True)  # None once it has ended

    def __str__(self) -> str:
        return f"Batch issue {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("batches:progress", args=[self.pk])


class BatchIssueItem(AsSeen):
    batch_issue = models.ForeignKey(BatchIssue, models.CASCADE, "items")
    calibration = models.ForeignKey(Calibration, models.CASCADE, "+")
    refusal = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Calibration {self.calibration_id} in batch issue {self.batch_issue_id}"
