"""Issuing a batch on a thread of the web server, so that it goes on when the page is closed.

Nothing resumes a batch whose server has died: a certificate is issued only because a reviewer has just asked for it.
"""

import logging
import threading
from concurrent.futures import wait
from functools import partial

from django.conf import settings
from django.db import connection
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from uncertainty_app.batches import workflow
from uncertainty_app.batches.models import BatchIssue, BatchIssueItem
from uncertainty_app.certificates import background as certificates
from uncertainty_app.certificates.workflow import Typesetter
from uncertainty_app.renderings import dispatch

logger = logging.getLogger(__name__)


def carry_out(batch_issue: BatchIssue) -> None:
    """A process that serves nobody does it at once."""
    if dispatch.is_serving():
        threading.Thread(target=_in_background, args=[batch_issue], name="batch-issue", daemon=True).start()
        return
    for item in batch_issue.items.all():
        _beat(batch_issue)
        _issue(item)
    _end(batch_issue)


def _in_background(batch_issue: BatchIssue) -> None:
    try:
        for item in batch_issue.items.all():
            if not dispatch.is_serving() or not _beat(batch_issue):
                break
            # One at a time, so that someone else's single certificate need not wait for the whole batch.
            issuing = certificates.in_turn(partial(_issue, item), item.calibration_id)
            while wait([issuing], settings.RUN_SWEEP_SECONDS).not_done:
                _beat(batch_issue)
        _end(batch_issue)
    finally:
        connection.close()


def _issue(item: BatchIssueItem, typeset: Typesetter | None = None) -> None:
    try:
        workflow.issue_item(item, typeset)
    except Exception:
        logger.exception("%s failed", item)
        workflow.refuse_item(item, _("It was not issued, through a fault in Plateau. The log has the details."))


def _beat(batch_issue: BatchIssue) -> bool:
    """False once another issue has taken its place."""
    return bool(BatchIssue.objects.filter(pk=batch_issue.pk, heartbeat_at__isnull=False).update(heartbeat_at=Now()))


def _end(batch_issue: BatchIssue) -> None:
    BatchIssue.objects.filter(pk=batch_issue.pk).update(heartbeat_at=None)
