"""Background runs in tests. They stay queued until finish_runs(), except behind a live server."""

import pytest

from calculations import dispatch
from calculations.models import Run
from calculations.runs import finish_run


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
