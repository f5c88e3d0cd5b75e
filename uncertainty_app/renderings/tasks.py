"""Renderings over Celery, on the queue of the runs. A message says only "a rendering waits"."""

from contextlib import suppress

from calculations.tasks import BROKER_ERRORS, app, send_wake_ups, stopping
from uncertainty_app.renderings import queue
from uncertainty_app.renderings.attempt import TIME_LIMIT_SECONDS, render_next
from uncertainty_app.renderings.renderer import Renderer

_renderer = Renderer()  # one for each process of a worker
is_able = True  # False in a worker without Pango, which leaves renderings to others


@app.task(name="plateau.take_rendering", time_limit=TIME_LIMIT_SECONDS + 60)  # type: ignore[untyped-decorator]
def take_rendering() -> None:
    if is_able and not stopping.value:
        render_next(_renderer, lambda: stopping.value)


def announce() -> None:
    if waiting := queue.waiting().count():
        with suppress(*BROKER_ERRORS):  # the web server's own renderers then take them
            send_wake_ups(take_rendering, waiting)
