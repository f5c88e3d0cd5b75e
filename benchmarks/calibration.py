"""A linear calibration in the grid: python -m benchmarks.calibration

It exits with 1 when 100 points take over 2 s.
"""

import statistics
import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from benchmarks.micrometer import empty_draft, laboratory, rows

if TYPE_CHECKING:
    from uncertainty_app.accounts.models import User

POINTS = 100
REPEATS = 5
LIMIT_SECONDS = 2


def measure(user: "User") -> dict[str, list[tuple[float, float]]]:
    from django.test import Client

    from uncertainty_app.calibrations import workflow
    from uncertainty_app.calibrations.results import results_of

    calibration = empty_draft(user)
    client = Client(SERVER_NAME="localhost")
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    page = calibration.get_absolute_url()
    times: dict[str, list[tuple[float, float]]] = {}

    def timed(name: str, step: Callable[[], object]) -> None:
        wall, processor = time.perf_counter(), time.process_time()
        if not step():
            raise SystemExit(f"This step failed: {name}")
        times.setdefault(name, []).append((time.perf_counter() - wall, time.process_time() - processor))

    def save_and_evaluate() -> bool:
        results = results_of(workflow.save_points(user, calibration, rows(POINTS, len(times.get("open the grid", ())))))
        judged = [result.conformity for result in results if result.conformity]
        return sum(conformity.probability is not None for conformity in judged) == POINTS

    def retype_a_cell() -> bool:
        point = calibration.points.all()[0]
        row = {"key": point.key, "revision": point.revision_id, "stage": point.stage}
        edit = row | {"cells": {"readings.l.0": "1.002"}, "seen": {"readings.l.0": point.readings["l"][0]}}
        return not client.post(f"{page}points/", {"rows": [edit]}, "application/json").json()["clashes"]

    for _round in range(REPEATS):
        timed("save and evaluate every point", save_and_evaluate)
        timed("open the grid", lambda: client.get(f"{page}edit/").status_code == 200)
        timed("retype one cell", retype_a_cell)
        timed("submit", lambda: workflow.submit(user, calibration))
        timed("open the review page", lambda: client.get(page).status_code == 200)
        workflow.return_to_technician(user, calibration, "Another round")
    return times


def main() -> int:
    with laboratory() as user:
        times = measure(user)
    print(f"| {POINTS} points | median of {REPEATS}, ms | slowest, ms | median processor time, ms |")
    print("| --- | --- | --- | --- |")
    for name, pairs in times.items():
        wall, processor = ([1000 * seconds for seconds in column] for column in zip(*pairs, strict=True))
        print(f"| {name} | {statistics.median(wall):.0f} | {max(wall):.0f} | {statistics.median(processor):.0f} |")
    return int(statistics.median(wall for wall, _processor in times["save and evaluate every point"]) > LIMIT_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
