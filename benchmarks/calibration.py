"""A linear calibration in the grid: python -m benchmarks.calibration

Each point has five readings of its own, a value from a standard's certificate, a CMC and a four-state verdict with its
probability of conformance. It uses a throwaway SQLite laboratory, and exits with 1 when 100 points take over 2 s.
"""

import os
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date
from typing import TYPE_CHECKING, Any

from uncertainty_app.cli.installation import open_installation

if TYPE_CHECKING:
    from uncertainty_app.accounts.models import User
    from uncertainty_app.calibrations.models import Calibration

POINTS = 100
REPEATS = 5
LIMIT_SECONDS = 2
BUDGET: dict[str, Any] = {
    "title": "Micrometer",
    "model": "e = l + δl - l_S - nominal * α_Δt",
    "unit": "µm",
    "parameters": {"nominal": "20 mm"},
    "monte_carlo": {"trials": 20_000},
    "inputs": [
        {"symbol": "l", "unit": "mm", "readings": ["20.001", "20.002", "20.001", "20.000", "20.001"]},
        {"symbol": "δl", "unit": "µm", "distribution": "triangular", "half_width": "1"},
        {
            "symbol": "l_S",
            "unit": "mm",
            "source": "standard",
            "distribution": "normal",
            "value": "20",
            "standard_uncertainty": "0.05 µm",
        },
        {"symbol": "α_Δt", "distribution": "rectangular", "half_width": "12e-6"},
    ],
}


def empty_draft() -> tuple["User", "Calibration"]:
    from calculations.runs import finish_run
    from uncertainty_app.accounts.models import Role, User
    from uncertainty_app.budgets import workflow as budgets
    from uncertainty_app.calibrations.workflow import create_calibration
    from uncertainty_app.registry import workflow as registry
    from uncertainty_app.registry.models import Capability, Instrument, StandardCertificate

    author, approver = (User(username=name, full_name=name, role=Role.ADMINISTRATOR) for name in ("one", "two"))
    for user in (author, approver):
        user.save_as(None)
    revision = budgets.create_budget(author, BUDGET, "Length")
    finish_run(budgets.start_check(author, revision))
    budgets.submit(author, revision)
    budgets.approve(approver, revision)
    registry.save_capability(author, Capability(quantity="Length", unit="mm", uncertainty="= 1.2 [µm] + 1e-5*nominal"))
    blocks = registry.save_instrument(author, Instrument(name="Gauge blocks", is_standard=True))
    validity = {"valid_from": date(2000, 1, 1), "valid_until": date(2999, 1, 1)}
    registry.save_standard_certificate(
        author,
        StandardCertificate(standard=blocks, number="1", issuer="Sample institute", **validity),
        [
            {"nominal": str(n), "value": f"{n}.0002", "unit": "mm", "U": "0.1 µm", "k": "2"}
            for n in range(1, POINTS + 1)
        ],
    )
    micrometer = registry.save_instrument(author, Instrument(name="Micrometer"))
    return author, create_calibration(author, micrometer, [revision], decision_rule="four_state")


def rows(seed: int) -> list[dict[str, Any]]:
    """Other readings for each seed, so that no result is remembered from the round before."""
    noise = random.Random(seed)
    return [
        {
            "nominal": str(nominal),
            "readings": {"l": [f"{noise.gauss(nominal, 0.001):.5f}" for _reading in range(5)]},
            "standards": {"l_S": "Gauge blocks"},
            "tolerance": "±3",
        }
        for nominal in range(1, POINTS + 1)
    ]


def measure() -> dict[str, list[tuple[float, float]]]:
    from django.test import Client

    from uncertainty_app.calibrations import workflow
    from uncertainty_app.calibrations.results import results_of

    user, calibration = empty_draft()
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
        results = results_of(workflow.save_points(user, calibration, rows(len(times.get("open the grid", ())))))
        return sum(result.conformance_probability is not None for result in results) == POINTS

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
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PLATEAU_DATA_DIR"] = folder
        for name in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(name, None)
        open_installation()
        from django.db import connection

        times = measure()
        connection.close()
    print(f"| {POINTS} points | median of {REPEATS}, ms | slowest, ms | median processor time, ms |")
    print("| --- | --- | --- | --- |")
    for name, pairs in times.items():
        wall, processor = ([1000 * seconds for seconds in column] for column in zip(*pairs, strict=True))
        print(f"| {name} | {statistics.median(wall):.0f} | {max(wall):.0f} | {statistics.median(processor):.0f} |")
    return int(statistics.median(wall for wall, _processor in times["save and evaluate every point"]) > LIMIT_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
