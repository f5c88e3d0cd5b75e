"""Large calibrations at the bench: python -m benchmarks.calibration

It exits with 1 when a retyped cell takes over 100 ms, or the nonlinear points take over 5 s.
"""

import json
import random
import statistics
import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from benchmarks.micrometer import BLOCKS, BUDGET, empty_draft, laboratory

if TYPE_CHECKING:
    from uncertainty_app.accounts.models import User
    from uncertainty_app.calibrations.models import Calibration

POINTS, READINGS, NONLINEAR_POINTS, RETYPED = 1000, 50, 100, 21
CELL_LIMIT_SECONDS, NONLINEAR_LIMIT_SECONDS = 0.1, 5
POLL_SECONDS = 1  # as the grid does
NONLINEAR = {
    "title": "Cosine error",
    "model": "e = l*cos(θ) - nominal",
    "unit": "µm",
    "parameters": {"nominal": "20 mm"},
    "inputs": [
        BUDGET["inputs"][0],
        {"symbol": "θ", "unit": "rad", "distribution": "rectangular", "half_width": "0.02"},
    ],
}


def report(name: str, step: Callable[[], object], repeats: int = 1) -> float:
    """Prints the medians, and gives the smaller: a busy machine lengthens one, and several threads the other."""
    walls, processors = [], []
    for _repeat in range(repeats):
        wall, processor = time.perf_counter(), time.process_time()
        if not step():
            raise SystemExit(f"This step failed: {name}")
        walls.append(time.perf_counter() - wall)
        processors.append(time.process_time() - processor)
    print(f"| {name} | {1000 * statistics.median(walls):.0f} | {1000 * statistics.median(processors):.0f} |")
    return min(statistics.median(walls), statistics.median(processors))


def readings_at(nominal: int, count: int, noise: random.Random) -> dict[str, Any]:
    readings = [f"{noise.gauss(nominal, 0.001):.5f}" for _reading in range(count)]
    return {"nominal": str(nominal), "readings": {"l": readings}, "tolerance": "±3"}


class Grid:
    """It sends what the browser sends."""

    def __init__(self, user: "User", calibration: "Calibration") -> None:
        from django.test import Client

        self.client = Client(SERVER_NAME="localhost")
        self.client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        self.url, self.token = f"{calibration.get_absolute_url()}points/", ""

    def send(self, *rows: dict[str, Any]) -> dict[str, Any]:
        answer: dict[str, Any] = self.client.post(
            self.url, {"rows": rows, "since": self.token}, "application/json"
        ).json()
        self.token = answer["token"]
        return answer


def retyping(user: "User") -> bool:
    from uncertainty_app.calibrations import workflow

    noise, calibration = random.Random(1), empty_draft(user)
    standards = {"standards": {"l_S": "Gauge blocks"}}
    rows = [readings_at(place % BLOCKS + 1, READINGS, noise) | standards for place in range(POINTS)]
    report(f"save {POINTS} points of {READINGS} readings", lambda: workflow.save_points(user, calibration, rows))
    grid = Grid(user, calibration)
    report("send the whole grid", grid.send)
    points, sizes = list(calibration.points.all()[:RETYPED]), []

    def retype_a_cell() -> bool:
        point = points.pop()
        cells = {"cells": {"readings.l.0": f"{point.nominal}.002"}, "seen": {"readings.l.0": point.readings["l"][0]}}
        answer = grid.send({"key": point.key, "table": point.table_name, "stage": point.stage, **cells})
        sizes.append(len(json.dumps(answer)))
        return [row["key"] for row in answer["rows"]] == [point.key] and not answer["clashes"]

    seconds = report("retype one cell, the whole request", retype_a_cell, RETYPED)
    history = statistics.median(len(json.dumps(change.changes)) for change in calibration.cell_changes.all())
    print(f"| (it gets {statistics.median(sizes):.0f} bytes back, and adds {history:.0f} to the history) | | |")
    return seconds <= CELL_LIMIT_SECONDS


def sampling(user: "User") -> bool:
    from calculations.runs import dispatch, finish_run
    from uncertainty_app.budgets import workflow as budgets
    from uncertainty_app.calibrations import workflow
    from uncertainty_app.registry.models import Instrument

    revision = budgets.create_budget(user, NONLINEAR, "Length")
    finish_run(budgets.start_check(user, revision))
    budgets.submit(user, revision)
    budgets.approve(user, revision)
    calibration = workflow.create_calibration(user, Instrument.objects.get(is_standard=False), [revision])
    noise, grid = random.Random(2), Grid(user, calibration)
    rows = [readings_at(place + 1, 5, noise) for place in range(NONLINEAR_POINTS)]

    def save_and_sample() -> bool:
        workflow.save_points(user, calibration, rows)
        while grid.send()["progress"]["is_active"]:
            time.sleep(POLL_SECONDS)
        return bool(grid.send()["progress"]["finished"] == NONLINEAR_POINTS)

    name = f"{NONLINEAR_POINTS} nonlinear points, from saving to ready"
    dispatch.start()  # the server's own threads
    try:
        return report(name, save_and_sample) <= NONLINEAR_LIMIT_SECONDS
    finally:
        dispatch.stop()


def main() -> int:
    print("| step | time, ms | processor time, ms |")
    print("| --- | --- | --- |")
    with laboratory() as user:
        return int(not all([retyping(user), sampling(user)]))


if __name__ == "__main__":
    sys.exit(main())
