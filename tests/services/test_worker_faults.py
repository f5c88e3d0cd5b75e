"""Real Celery workers on a real Redis, killed and stopped."""

import os
import signal

import pytest

from calculations.engine import evaluate
from calculations.runs import cancel_run, finish_run, start_run
from tests.support.budgets import micrometer
from tests.support.processes import IMPATIENT
from tests.support.runs import endless_budget, wait_for_run


@pytest.fixture
def server(laboratory, redis_server):
    laboratory.environment["REDIS_URL"] = redis_server.url
    return laboratory


def test_a_killed_workers_run_is_finished_elsewhere_within_a_minute_at_default_settings(server, technician):
    document = micrometer(monte_carlo={"trials": 10_000_000})
    (doomed,) = server.start_workers(PLATEAU_THREADS_PER_RUN="1")
    run = start_run(document, technician)
    wait_for_run(run, "running")

    doomed.kill()
    server.start("plateau", "worker", "--processes=1")
    expected = evaluate(document).to_stored()
    wait_for_run(run, "finished", seconds=60)

    assert (run.attempts, run.interruptions) == (2, 1)
    assert run.result == expected


def test_a_worker_gives_the_embedded_numbers_and_outlives_a_run_that_keeps_killing_it(server, technician):
    million = micrometer(monte_carlo={"trials": 1_000_000})
    embedded = start_run(million, technician)
    finish_run(embedded)
    (worker,) = server.start_workers(**IMPATIENT)

    killer = start_run(endless_budget(), technician)
    for attempt in (1, 2, 3):
        wait_for_run(killer, lambda run, attempt=attempt: run.attempts == attempt)
        (pool_process,) = worker.children()
        os.kill(pool_process, signal.SIGKILL)  # as the kernel does when memory runs out
    wait_for_run(killer, "failed")
    assert "stopped 3 times" in killer.error

    on_worker = start_run(million, technician)
    wait_for_run(on_worker, "finished")
    assert on_worker.result["methods"]["monte_carlo"]["trials"] == 1_000_000
    assert on_worker.result == embedded.result
    assert killer.attempts == 3


def test_huge_runs_give_way_to_another_user_and_a_stopped_worker_hands_them_back(server, technician, reviewer):
    (worker,) = server.start_workers(processes=2, PLATEAU_RUN_SILENCE="4", PLATEAU_THREADS_PER_RUN="1")
    first, second, third = (start_run(endless_budget(), technician) for _ in range(3))
    wait_for_run(first, "running")
    wait_for_run(second, "running")

    small = start_run(micrometer(), reviewer)
    wait_for_run(small, "finished")
    wait_for_run(second, lambda run: run.attempts == 2)
    wait_for_run(first, lambda run: run.progress > 0)
    assert (first.state, first.attempts) == ("running", 1)

    cancel_run(first)
    wait_for_run(third, "running")

    assert worker.stop() == 0
    for run in (second, third):
        run.refresh_from_db()
        assert (run.state, run.interruptions) == ("queued", 0)
