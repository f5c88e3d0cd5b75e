"""Getting queued runs executed: by threads of this process, or by Celery workers when REDIS_URL is set.

A request only wakes a thread, so no page ever waits for Redis. The same threads look at the table every few
seconds, which recovers from a lost message, a dead worker and a restart alike.
"""

import logging
import threading
import time
from collections.abc import Callable

from django.conf import settings
from django.db import close_old_connections, connection

from calculations.runs.attempt import execute_next
from calculations.runs.queue import requeue_abandoned

logger = logging.getLogger(__name__)

EMBEDDED_RUNS_AT_ONCE = 2


class Loop(threading.Thread):
    """Repeats a step: at once while it returns True, otherwise when woken or after the sweep interval."""

    def __init__(self, name: str, step: Callable[[threading.Event], bool]) -> None:
        super().__init__(name=name, daemon=True)
        self.step = step
        self.woken = threading.Event()
        self.stopping = threading.Event()

    def run(self) -> None:
        while True:
            self.woken.clear()
            if self.stopping.is_set():
                break
            try:
                close_old_connections()
                if self.step(self.stopping):
                    continue
            except Exception:
                logger.exception("Background work is held up; trying again shortly")
            self.woken.wait(settings.RUN_SWEEP_SECONDS)
        connection.close()


_loops: list[Loop] = []


def start() -> None:
    """Called once by each process of the web server."""
    if _loops:
        return
    if settings.REDIS_URL:
        _loops.append(Loop("run-announcer", _announce))
    else:
        _loops.extend(Loop(f"run-executor-{number}", _execute) for number in range(EMBEDDED_RUNS_AT_ONCE))
    for loop in _loops:
        loop.start()


def add(loop: Loop) -> None:
    """Start a loop for other background work, which stops with these."""
    _loops.append(loop)
    loop.start()


def stop() -> None:
    """Put the runs in hand back in the queue, and wait for the threads to end."""
    for loop in _loops:
        loop.stopping.set()
    wake()
    while _loops:
        _loops.pop().join()


def wake() -> None:
    """Where start() was not called this does nothing, and a server's next sweep finds the run."""
    for loop in _loops:
        loop.woken.set()


def _execute(stopping: threading.Event) -> bool:
    """Short runs follow one another on one connection, until the next sweep is due."""
    requeue_abandoned()
    next_sweep = time.monotonic() + settings.RUN_SWEEP_SECONDS
    while execute_next(stopping.is_set):
        if stopping.is_set() or time.monotonic() > next_sweep:
            return True
    return False


def _announce(stopping: threading.Event) -> bool:
    from calculations.tasks import sweep  # a laboratory PC never loads Celery

    sweep()
    return False
