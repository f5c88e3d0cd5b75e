import threading
from datetime import timedelta

import pytest
from django.utils import timezone

from calculations import engine
from calculations.engine.methods import METHODS
from calculations.models import Run
from calculations.runs import attempt, cancel_run, execute_run, finish_run, queue, start_run
from tests.support.budgets import micrometer
from tests.support.runs import endless_budget


@pytest.fixture(autouse=True)
def quick_heartbeat(monkeypatch):
    monkeypatch.setattr(attempt, "HEARTBEAT_SECONDS", 0.01)


def row(run):
    return Run.objects.values().get(pk=run.pk)


def fall_silent(run):
    Run.objects.filter(pk=run.pk).update(state="running", heartbeat_at=timezone.now() - timedelta(minutes=1))


def test_a_run_gives_every_method_and_is_executed_once(technician):
    run = start_run(micrometer(), technician)

    finish_run(run)
    before = row(run)

    assert run.evaluation.reported.text == "e = (0.8 ± 1.2) µm"
    assert list(run.evaluation.methods) == list(METHODS)
    assert (run.progress, run.seed) == (1, str(run.evaluation.methods["monte_carlo"].seed))
    assert (execute_run(run.pk), execute_run(run.pk + 1), row(run)) == (False, False, before)


def test_cancelling_stops_the_sampling(technician):
    run = start_run(endless_budget(), technician)

    execute_run(run.pk, stopping=lambda: cancel_run(run))

    assert (row(run)["state"], row(run)["result"]) == ("cancelled", None)
    assert "calculation" not in [thread.name for thread in threading.enumerate()]


def test_a_run_is_stopped_at_the_time_limit(technician, settings):
    settings.RUN_TIME_LIMIT_SECONDS = 0.1
    run = start_run(endless_budget(), technician)

    finish_run(run)

    assert (run.state, run.error) == ("failed", "The run was stopped at the time limit of 0.1 s. Try fewer trials.")


@pytest.mark.parametrize(
    ("fault", "told", "logged"),
    [
        (engine.BudgetError("model", "It divides by zero."), "It divides by zero.", False),
        (MemoryError(), "not enough memory", False),
        (KeyError("inner detail"), "The log has the details.", True),
    ],
)
def test_an_error_ends_the_run_with_a_message(technician, monkeypatch, caplog, fault, told, logged):
    def evaluate(*arguments, **options):
        raise fault

    monkeypatch.setattr(engine, "evaluate", evaluate)
    run = start_run(micrometer(), technician)

    finish_run(run)

    assert run.state == "failed"
    assert told in run.error
    assert ("inner detail" in caplog.text) == logged


def test_only_a_silent_run_is_queued_again_and_only_twice(technician):
    silent, alive = start_run(micrometer(), technician), start_run(micrometer(), technician)
    Run.objects.filter(pk=alive.pk).update(state="running", heartbeat_at=timezone.now())
    states = []

    for _ in range(3):
        fall_silent(silent)
        queue.requeue_abandoned()
        states.append(row(silent)["state"])

    assert states == ["queued", "queued", "failed"]
    assert row(alive)["state"] == "running"


def test_the_late_result_of_an_attempt_presumed_dead_changes_nothing(technician, monkeypatch):
    run = start_run(micrometer(), technician)
    seen = {}

    def another_worker_takes_over_meanwhile(calculation, timeout=None):
        threading.Thread.join(calculation)
        if not seen:
            fall_silent(run)
            queue.requeue_abandoned()
            attempt._claim(run.pk)
            seen.update(row(run))

    monkeypatch.setattr(attempt.Calculation, "join", another_worker_takes_over_meanwhile)
    execute_run(run.pk)

    assert (seen["state"], seen["attempts"]) == ("running", 2)
    assert row(run) == seen


def test_users_take_turns_however_many_runs_one_has_queued(technician, reviewer, administrator):
    for user in [technician] * 4 + [reviewer] * 2 + [administrator]:
        start_run(micrometer(), user)

    while attempt.execute_next():
        pass

    order = [run.requested_by for run in Run.objects.order_by("started_at")]
    assert order == [technician, reviewer, administrator, technician, reviewer, technician, technician]
