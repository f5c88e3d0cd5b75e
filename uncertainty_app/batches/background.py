"""Issuing a batch on a thread of the web server, so that it goes on when the page is closed.

Nothing resumes a batch whose server has died: a certificate is issued only because a reviewer has just asked for it.
"""

import logging
import threading
from collections import deque
from concurrent.futures import Future, wait
from dataclasses import dataclass
from functools import partial

from django.conf import settings
from django.db import connection
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from uncertainty_app.accounts.models import User
from uncertainty_app.batches import workflow
from uncertainty_app.batches.models import BatchIssue, BatchIssueItem
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates.background import in_turn, typeset_ahead
from uncertainty_app.certificates.content import Content
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.certificates.workflow import Prepared, Typesetter, check_issue, prepare
from uncertainty_app.renderings import dispatch

logger = logging.getLogger(__name__)

MOST_AHEAD = 2 * dispatch.RENDERERS  # so that a renderer that finishes finds the next one waiting


@dataclass(frozen=True)
class _HeadStart:
    """A certificate that is typeset before its turn. If its number proves wrong, it is only typeset again."""

    prepared: Prepared
    pdf: Future[bytes]

    def typeset(self, otherwise: Typesetter, content: Content, xml: bytes) -> bytes:
        return self.pdf.result() if content is self.prepared.numbered.content else otherwise(content, xml)

    def became(self, certificate: Certificate | None) -> bool:
        return certificate is not None and certificate.token == self.prepared.numbered.token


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
        _issue_all(batch_issue)
        _end(batch_issue)
    finally:
        connection.close()


def _issue_all(batch_issue: BatchIssue) -> None:
    """The next few are typeset ahead, and they are stored in order."""
    items = list(batch_issue.items.all())
    head_starts: deque[_HeadStart] = deque()  # of this item and of those that directly follow it
    for place, item in enumerate(items):
        if not dispatch.is_serving() or not _beat(batch_issue):
            break
        for coming in items[place + len(head_starts) : place + MOST_AHEAD]:
            begun = _begin(coming, head_starts[-1].prepared if head_starts else None)
            if begun is None:
                break
            head_starts.append(begun)
            _beat(batch_issue)
        head_start = head_starts.popleft() if head_starts else None
        # Each takes its own turn, so that someone else's single certificate need not wait for the whole batch.
        issuing = in_turn(partial(_issue, item, head_start), item.calibration_id)
        while wait([issuing], settings.RUN_SWEEP_SECONDS).not_done:
            _beat(batch_issue)
        if head_start and not head_start.became(issuing.result()):
            _abandon(head_starts)  # their numbers followed from its number
    _abandon(head_starts)


def _abandon(head_starts: deque[_HeadStart]) -> None:
    while head_starts:
        head_starts.pop().pdf.cancel()


def _begin(item: BatchIssueItem, after: Prepared | None = None) -> _HeadStart | None:
    try:
        user, calibration = User.objects.get(pk=item.batch_issue.reviewer_id), Calibration(pk=item.calibration_id)
        prepared = prepare(
            user, check_issue(user, calibration, item.version, item.fingerprint, item.acknowledged), after
        )
    except Exception:
        return None  # its turn meets the same refusal or fault, and reports it
    return _HeadStart(prepared, typeset_ahead(prepared))


def _issue(
    item: BatchIssueItem, head_start: _HeadStart | None = None, typeset: Typesetter | None = None
) -> Certificate | None:
    try:
        if head_start and typeset:
            return workflow.issue_item(item, partial(head_start.typeset, typeset), head_start.prepared)
        return workflow.issue_item(item, typeset)
    except Exception:
        logger.exception("%s failed", item)
        workflow.refuse_item(item, _("It was not issued, through a fault in Plateau. The log has the details."))
        return None


def _beat(batch_issue: BatchIssue) -> bool:
    """False once another issue has taken its place."""
    return bool(BatchIssue.objects.filter(pk=batch_issue.pk, heartbeat_at__isnull=False).update(heartbeat_at=Now()))


def _end(batch_issue: BatchIssue) -> None:
    BatchIssue.objects.filter(pk=batch_issue.pk).update(heartbeat_at=None)
