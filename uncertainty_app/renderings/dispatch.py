"""Getting queued renderings done: by Celery workers when REDIS_URL is set, and else by this process's own renderers.

Its own also take what no worker has taken in time, so neither a long run nor a lost Redis holds up a certificate.
"""

import threading
import time
from collections.abc import Callable, Mapping
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from calculations.runs import dispatch as runs
from uncertainty_app.common.errors import Refused
from uncertainty_app.renderings import queue
from uncertainty_app.renderings.attempt import render_next
from uncertainty_app.renderings.models import Rendering
from uncertainty_app.renderings.renderer import Renderer

RENDERERS = 2
WORKERS_HEAD_START_SECONDS = 2
RUNNING_RENDERERS_HEAD_START_SECONDS = 0.3
LOOK_SECONDS = 0.05
RARE_LOOK_SECONDS = 0.5  # where this process's own renderers tell of each end
SHORT_WAIT_SECONDS = 2
# Of the server's request threads, only so many may be waiting for a PDF.
_waiting_requests = threading.BoundedSemaphore(2)
_urgent_waits: set[threading.Event] = set()


class RendererLoop(runs.Loop):
    def __init__(self, name: str) -> None:
        super().__init__(name, self._render)
        self.renderer = Renderer()

    def run(self) -> None:
        super().run()
        self.renderer.end()

    def _render(self, stopping: threading.Event) -> bool:
        queue.forget_old()
        if render_next(self.renderer, stopping.is_set, waited_seconds=self._head_start_of_others()):
            for ended in _urgent_waits.copy():
                ended.set()
            return True
        return queue.waiting().exists() and not stopping.wait(2 * LOOK_SECONDS)

    def _head_start_of_others(self) -> float:
        if settings.REDIS_URL:
            return WORKERS_HEAD_START_SECONDS
        return 0 if self.renderer.is_running else RUNNING_RENDERERS_HEAD_START_SECONDS


_loops: list[runs.Loop] = []


def start() -> None:
    """Called once by each process of the web server, after the runs' `start`. Their `stop` stops these too."""
    _loops[:] = [RendererLoop(f"renderer-{number}") for number in range(RENDERERS)]
    if settings.REDIS_URL:
        _loops.append(runs.Loop("rendering-announcer", _announce))
    for loop in _loops:
        runs.add(loop)


def is_serving() -> bool:
    return any(not loop.stopping.is_set() for loop in _loops)


def wake() -> None:
    for loop in _loops:
        loop.woken.set()


def wait_briefly(has_ended: Callable[[], bool]) -> None:
    """So that a quick PDF is answered in the request that asked for it."""
    if not _waiting_requests.acquire(blocking=False):
        return
    try:
        deadline = time.monotonic() + SHORT_WAIT_SECONDS
        while not has_ended() and time.monotonic() < deadline:
            time.sleep(LOOK_SECONDS)
    finally:
        _waiting_requests.release()


def render_urgently(job: queue.Job, arguments: Mapping[str, Any], name: str) -> bytes:
    """Ahead of every preview, however long it takes. Not for a request thread. Raises Refused."""
    token = queue.add(job, arguments, name, urgent=True).token
    ended = threading.Event()
    _urgent_waits.add(ended)
    wake()
    try:
        return _wait_for(token, ended)
    finally:
        _urgent_waits.discard(ended)
        Rendering.objects.filter(token=token).delete()


def _wait_for(token: str, ended: threading.Event) -> bytes:
    while is_serving():
        ended.clear()
        rendering = queue.ask_after(token)
        if rendering is None:
            raise queue.no_longer_kept()
        if not rendering.is_active:
            return queue.pdf_of(rendering)
        ended.wait(LOOK_SECONDS if settings.REDIS_URL else RARE_LOOK_SECONDS)
    raise Refused(_("Plateau is being stopped. Try again when it is back."))


def _announce(stopping: threading.Event) -> bool:
    from uncertainty_app.renderings.tasks import announce  # a laboratory PC never loads Celery

    announce()
    return False
