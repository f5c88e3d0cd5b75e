"""How a batch issue stands. Whether a certificate exists is the only truth, so a crash leaves nothing to mend."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.conf import settings
from django.db.models import QuerySet

from calculations.runs.queue import seconds_ago
from uncertainty_app.batches.models import BatchIssue, BatchIssueItem
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates.models import Certificate


@dataclass(frozen=True)
class Progress:
    batch_issue: BatchIssue
    is_running: bool
    issued: list[tuple[Calibration, Certificate]]
    refused: list[BatchIssueItem]
    left: list[Calibration]

    @property
    def handled(self) -> int:
        return len(self.issued) + len(self.refused)

    @property
    def total(self) -> int:
        return self.handled + len(self.left)


def running() -> QuerySet[BatchIssue]:
    """One that has fallen silent has lost its server. A heartbeat in the future is from before a change of clock."""
    silence = settings.RUN_SILENCE_SECONDS
    return BatchIssue.objects.filter(heartbeat_at__range=(seconds_ago(silence), seconds_ago(-silence)))


def issues_of(calibrations: Sequence[Calibration]) -> QuerySet[BatchIssue]:
    """Those that any of these calibrations is part of, the newest first."""
    items = BatchIssueItem.objects.filter(calibration__in=calibrations)
    return BatchIssue.objects.filter(pk__in=items.values("batch_issue")).order_by("-pk")


def progress_of(batch_issue: BatchIssue) -> Progress:
    # Asked first, or a batch that ends meanwhile would seem to have stopped before its last certificate.
    is_running = running().filter(pk=batch_issue.pk).exists()
    items = list(batch_issue.items.select_related("calibration__instrument"))
    found = Certificate.objects.filter(calibration__in=[item.calibration_id for item in items])
    certificates = {certificate.calibration_id: certificate for certificate in found}
    progress = Progress(batch_issue, is_running, [], [], [])
    for item in items:
        if certificate := certificates.get(item.calibration_id):
            progress.issued.append((item.calibration, certificate))
        elif item.refusal:
            progress.refused.append(item)
        else:
            progress.left.append(item.calibration)
    return progress


def unfinished(issues: QuerySet[BatchIssue]) -> Progress | None:
    """The newest of these, if it is running, or has left or refused something that is still as it was."""
    newest = issues.first()
    if newest is None:
        return None
    progress = progress_of(newest)
    waiting = [*progress.left, *(item.calibration for item in progress.refused)]
    return progress if progress.is_running or any(one.is_in_review for one in waiting) else None
