"""Background runs in tests. They stay queued until finish_runs(), except behind a live server."""

import pytest

from calculations.models import Run
from calculations.runs import dispatch, finish_run
from tests.support.services import wait_until


def finish_runs():
    """Execute every queued run in this thread, and wait for any that a live server's threads have taken."""
    for run in Run.objects.filter(state__in=Run.ACTIVE).order_by("pk"):
        finish_run(run)


@pytest.fixture(autouse=True)
def runs_behind_a_live_server(request):
    """As in the product, runs finish by themselves. The threads end before the database is emptied."""
    if "live_server" in request.fixturenames:
        request.getfixturevalue("transactional_db")
        dispatch.start()
    yield
    dispatch.stop()


def endless_budget():
    """Minutes of sampling in little memory, for a run that a test will interrupt."""
    inputs = [{"symbol": f"x{n}", "distribution": "arcsine", "half_width": 1, "sensitivity": 1} for n in range(60)]
    return {"inputs": inputs, "monte_carlo": {"trials": 100_000_000}}


def wait_for_run(run, condition, seconds=90):
    """Waits until the run is in that state, or until condition(run) holds."""

    def holds():
        run.refresh_from_db()
        if condition(run) if callable(condition) else run.state == condition:
            return True
        assert run.is_active, f"{run.state}: {run.error}"
        return False

    wait_until(holds, f"{run} to be {condition}", seconds)
