"""One attempt at a run. Threads and Celery workers both come here."""

import logging
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from calculations import engine
from calculations.engine import ENGINE_VERSION
from calculations.models import Run
from calculations.runs import queue

logger = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 0.5  # also how often a progress bar can move


class Calculation(threading.Thread):
    """The engine at work. It never touches the database, so the heartbeat goes on through its longest step."""

    def __init__(self, document: Mapping[str, Any], methods: Sequence[str] | None = None) -> None:
        super().__init__(name="calculation", daemon=True)
        self.document, self.methods = document, methods
        self.progress = 0.0
        self.abandoned = False
        self.result: dict[str, Any] | None = None
        self.exception: Exception | None = None

    def run(self) -> None:
        try:
            threads = settings.THREADS_PER_RUN
            self.result = engine.evaluate(
                self.document, methods=self.methods, progress=self._note, threads=threads
            ).to_stored()
        except Exception as exception:
            self.exception = exception

    def _note(self, progress: float) -> None:
        if self.abandoned:
            raise engine.Cancelled
        self.progress = progress


def execute_next(stopping: Callable[[], bool] = lambda: False) -> bool:
    """Execute the run whose turn it is. False when none waits."""
    while (run_id := queue.next_run_id()) is not None:
        if execute_run(run_id, stopping):
            return True
    return False


def execute_run(run_id: int, stopping: Callable[[], bool] = lambda: False) -> bool:
    """Claim a queued run and see it through. False, with nothing changed, when it is not there for the taking."""
    run = _claim(run_id)
    if run is None:
        return False
    # Empty once the run is cancelled or presumed dead, so that whatever this attempt writes later changes nothing.
    held = queue.running().filter(pk=run.pk, attempts=run.attempts)
    deadline = time.monotonic() + settings.RUN_TIME_LIMIT_SECONDS
    calculation = Calculation(run.budget, run.methods)
    calculation.start()
    try:
        while True:
            calculation.join(HEARTBEAT_SECONDS)
            if not calculation.is_alive():
                held.update(**_outcome(run, calculation), finished_at=Now())
                break
            if time.monotonic() > deadline:
                held.update(state=Run.State.FAILED, error=_out_of_time(), finished_at=Now())
                break
            if stopping() or queue.should_give_way(run):
                held.update(state=Run.State.QUEUED, progress=0)
                break
            if not held.update(heartbeat_at=Now(), progress=calculation.progress):
                break
    finally:
        calculation.abandoned = True
        calculation.join()
    return True


@transaction.atomic
def _claim(run_id: int) -> Run | None:
    claim = {"started_at": Now(), "heartbeat_at": Now(), "waiting_reason": "", "engine_version": ENGINE_VERSION}
    if queue.queued().filter(pk=run_id).update(state=Run.State.RUNNING, attempts=F("attempts") + 1, **claim):
        return Run.objects.get(pk=run_id)
    return None


def _outcome(run: Run, calculation: Calculation) -> dict[str, Any]:
    exception = calculation.exception
    if exception is None:
        return {"state": Run.State.FINISHED, "progress": 1, "result": calculation.result}
    if isinstance(exception, engine.BudgetError):
        error = exception.message
    elif isinstance(exception, MemoryError):
        error = _("There was not enough memory for this run. Try fewer trials.")
    else:
        logger.error("Run %d failed", run.pk, exc_info=exception)
        error = _("The run failed through a fault in Plateau. The log has the details.")
    return {"state": Run.State.FAILED, "error": error}


def _out_of_time() -> str:
    return _("The run was stopped at the time limit of %(seconds)g s. Try fewer trials.") % {
        "seconds": settings.RUN_TIME_LIMIT_SECONDS
    }
