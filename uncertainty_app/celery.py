"""The Celery worker: the application of calculations.tasks, and what it does as it starts and stops."""

from typing import Any

from celery import signals

from calculations import dispatch
from calculations.tasks import app, stopping


def run_worker(processes: int) -> int:
    signals.setup_logging.connect(_keep_logging)
    signals.worker_ready.connect(_start_sweeping)
    signals.worker_shutting_down.connect(_hand_back_runs)
    worker = app.Worker(
        concurrency=processes, quiet=True, without_mingle=True, without_gossip=True, without_heartbeat=True
    )
    worker.start()
    return int(worker.exitcode or 0)


def _keep_logging(**details: Any) -> None:
    """That this signal has a receiver keeps Celery from replacing the log set-up."""


def _start_sweeping(**details: Any) -> None:
    dispatch.start()
    print("The worker is ready for runs.", flush=True)


def _hand_back_runs(**details: Any) -> None:
    stopping.value = True
