"""The Celery worker: the application of calculations.tasks, and what it does as it starts and stops."""

import logging
from typing import Any

from celery import bootsteps, signals
from django.conf import settings
from django.db import Error, connection

from calculations import pango
from calculations.tasks import app, stopping, sweep
from uncertainty_app.backups.in_use import Presence
from uncertainty_app.renderings import tasks as renderings

logger = logging.getLogger(__name__)


class Sweeping(bootsteps.StartStopStep):  # type: ignore[misc]
    """Every worker sweeps, so there is no scheduler to forget. Not in a thread, as this process forks."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    timer: Any = None
    presence: Presence

    def start(self, consumer: Any) -> None:
        self.timer = consumer.timer.call_repeatedly(settings.RUN_SWEEP_SECONDS, self.sweep)
        self.sweep()

    def stop(self, consumer: Any) -> None:
        if self.timer:
            self.timer.cancel()

    def sweep(self) -> None:
        try:
            self.presence.renew()
            sweep()
        except Error as error:
            logger.error("Cannot reach the database; trying again shortly: %s", error)
        finally:
            connection.close()  # a new pool process must not inherit it


def run_worker(processes: int, presence: Presence) -> int:
    Sweeping.presence = presence
    if reason := pango.obstacle():
        renderings.is_able = False
        logger.warning("This worker does runs, but makes no PDF files. %s", reason)
    signals.setup_logging.connect(_keep_logging)
    signals.worker_ready.connect(_say_ready)
    signals.worker_shutting_down.connect(_hand_back_runs)
    app.steps["consumer"].add(Sweeping)
    alone = {"without_mingle": True, "without_gossip": True, "without_heartbeat": True}
    worker = app.Worker(concurrency=processes, quiet=True, **alone)
    worker.start()
    return int(worker.exitcode or 0)


def _keep_logging(**details: Any) -> None:
    """That this signal has a receiver keeps Celery from replacing the log set-up."""


def _say_ready(**details: Any) -> None:
    print("The worker is ready for runs.", flush=True)


def _hand_back_runs(**details: Any) -> None:
    stopping.value = True
