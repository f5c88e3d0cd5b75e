"""One attempt at a rendering. The web server's threads and Celery workers both come here."""

import logging
import time
from collections.abc import Callable
from tempfile import TemporaryDirectory
from typing import Any

from django.conf import settings
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from calculations.runs.attempt import HEARTBEAT_SECONDS
from calculations.runs.queue import MOST_INTERRUPTIONS, seconds_ago
from uncertainty_app.renderings import queue
from uncertainty_app.renderings.models import Rendering
from uncertainty_app.renderings.renderer import Exchange, Outcome, Renderer

logger = logging.getLogger(__name__)

TIME_LIMIT_SECONDS = 300


def render_next(renderer: Renderer, stopping: Callable[[], bool], *, waited_seconds: float = 0) -> bool:
    """See through the rendering whose turn it is, of those that have waited so long. False when there is none."""
    due = queue.waiting().filter(created_at__lte=seconds_ago(waited_seconds))
    while rendering := due.first():
        claimed = queue.waiting().filter(pk=rendering.pk, attempts=rendering.attempts)
        if claimed.update(state=Rendering.State.RUNNING, attempts=F("attempts") + 1, heartbeat_at=Now()):
            # Empty once this attempt is presumed dead, so that whatever it writes later changes nothing.
            held = Rendering.objects.filter(pk=rendering.pk, attempts=rendering.attempts + 1)
            held.update(**_attempt(rendering, held, renderer, stopping))
            return True
    return False


def _attempt(
    rendering: Rendering, held: QuerySet[Rendering], renderer: Renderer, stopping: Callable[[], bool]
) -> dict[str, Any]:
    """What to write to the row."""
    if rendering.attempts - rendering.handed_back >= MOST_INTERRUPTIONS:
        message = _("The process making this PDF stopped %(count)d times, perhaps for lack of memory.")
        return _failed(message % {"count": MOST_INTERRUPTIONS})
    with TemporaryDirectory(prefix="plateau-rendering-", ignore_cleanup_errors=True) as folder:
        exchange = renderer.begin(rendering.job, rendering.arguments, folder)
        try:
            return _watch(rendering, held, exchange, stopping)
        finally:
            if exchange.outcome is None:
                renderer.end()


def _watch(
    rendering: Rendering, held: QuerySet[Rendering], exchange: Exchange, stopping: Callable[[], bool]
) -> dict[str, Any]:
    deadline = time.monotonic() + TIME_LIMIT_SECONDS
    while True:
        exchange.join(HEARTBEAT_SECONDS)
        has_ended = not exchange.is_alive()
        if exchange.outcome:
            return _ended(rendering, exchange.outcome)
        if stopping() or _should_give_way(rendering) or not held.update(heartbeat_at=Now()):
            return {"state": Rendering.State.QUEUED, "handed_back": F("handed_back") + 1}
        if has_ended or time.monotonic() - exchange.heard_at > 2 * settings.RUN_SILENCE_SECONDS:
            logger.warning("%s lost its process, which is replaced", rendering)
            return {"state": Rendering.State.QUEUED}
        if time.monotonic() > deadline:
            return _failed(_("This PDF was not finished in %(seconds)d s.") % {"seconds": TIME_LIMIT_SECONDS})


def _should_give_way(rendering: Rendering) -> bool:
    """Whether nobody waits for this one, while someone waits for another that no idle renderer has taken."""
    kept_waiting = queue.waiting().filter(created_at__lt=seconds_ago(1))
    return kept_waiting.exists() and not queue.wanted().filter(pk=rendering.pk).exists()


def _ended(rendering: Rendering, outcome: Outcome) -> dict[str, Any]:
    if outcome.pdf is not None:
        return {"state": Rendering.State.FINISHED, "pdf": outcome.pdf}
    if outcome.traceback:
        logger.error("%s failed\n%s", rendering, outcome.traceback)
        return _failed(_("The PDF could not be made, through a fault in Plateau. The log has the details."))
    return _failed(outcome.refused)


def _failed(error: str) -> dict[str, Any]:
    return {"state": Rendering.State.FAILED, "error": error}
