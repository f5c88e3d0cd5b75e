"""Twenty users at once on the embedded server, in a large laboratory: python -m benchmarks.concurrency

With no pause for thought, each searches, registers an instrument, checks a budget by Monte Carlo, enters a calibration
row by row, submits it and has a colleague issue it. A backup runs meanwhile. It exits with 1 on any error.
"""

import argparse
import re
import secrets
import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from django.apps import apps
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from benchmarks import large_laboratory
from tests.support.processes import Visitor
from tests.support.services import wait_until

USERS = 20
ROUNDS = 2

seconds: dict[str, list[float]] = defaultdict(list)


def step(name: str, status: int, ask: Callable[..., Any], *arguments: Any) -> Any:
    started = time.perf_counter()
    answer = ask(*arguments)
    seconds[name].append(time.perf_counter() - started)
    if answer.status != status:
        raise SystemExit(f"{name}: {arguments[0]} answered {answer.status}")
    return answer


def created(answer: Any) -> int:
    return int(re.findall(r"\d+", answer.headers["Location"])[0])


def work(user: Any, colleague: Any, revision: int, standard: str) -> None:
    for _ in range(ROUNDS):
        serial = secrets.token_hex(6)
        step("home page", 200, user.get, "/")
        step("search", 200, user.get, f"{reverse('registry:instruments')}?q={serial}")
        fields = {"name": "Digital calliper", "serial_number": serial}
        instrument = created(step("new instrument", 302, user.post, reverse("registry:instrument_new"), fields))
        budget = created(step("new budget", 302, user.post, reverse("budgets:copy_starter", args=["micrometer"])))
        step("start a run", 302, user.post, reverse("budgets:check", args=[budget]))

        details = {"instrument": instrument, "revisions": revision, "calibrated_on": timezone.localdate()}
        details |= {"decision_rule": "simple", "guard_factor": 1, "language": "en"}
        calibration = [created(step("new calibration", 302, user.post, reverse("calibrations:new"), details))]
        for size in ("10", "30", "50", "80", "120", "150"):
            cells = {"nominal": f"{size} mm", "standards.l_S": standard, "tolerance": "±30 µm"}
            cells |= {f"readings.l_X.{place}": f"{size}.0{place}" for place in range(3)}
            row = {"key": size, "table": f"budget{revision}", "stage": "as_found", "cells": cells}
            edits = {"rows": [row | {"seen": dict.fromkeys(cells, "")}]}
            step("save a row", 200, user.post_json, reverse("calibrations:points", args=calibration), edits)
        step("submit", 302, user.post, reverse("calibrations:submit", args=calibration))

        issue = reverse("certificates:issue", args=calibration)
        page = step("review", 200, colleague.get, issue).text
        seen = dict(re.findall(r'name="(version|acknowledged)" value="([^"]*)"', page))
        certificate = step("issue", 302, colleague.post_until_done, issue, seen).headers["Location"]
        step("download", 200, user.get, f"{certificate}pdf/")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    large_laboratory.add_arguments(parser)
    options = parser.parse_args()
    with large_laboratory.opened(options.postgresql, options.folder) as installation:
        from tests.support.users import make_user

        instruments, runs = apps.get_model("registry.Instrument").objects, apps.get_model("calculations.Run").objects
        if not instruments.exists():
            large_laboratory.make_originals()
            large_laboratory.copy_originals(options.instruments)
        users = [make_user("reviewer", f"reviewer_{secrets.token_hex(4)}") for _ in range(USERS)]
        revision = apps.get_model("budgets.Revision").objects.earliest("pk").pk
        standard = instruments.get(is_standard=True).serial_number
        server = installation.serve()
        visitors = [Visitor(server.port, user) for user in users]
        colleagues = [Visitor(server.port, user) for user in [*users[1:], users[0]]]

        backup = installation.start("plateau", "backup", "benchmark.plateau")
        started = time.perf_counter()
        with ThreadPoolExecutor(USERS) as pool:
            list(pool.map(partial(work, revision=revision, standard=standard), visitors, colleagues))
        took = time.perf_counter() - started
        wait_until(lambda: not runs.filter(state__in=["queued", "running"]).exists(), "the runs")

        issued = apps.get_model("certificates.Certificate").objects.filter(issued_by__in=users)
        numbers = sorted(issued.values_list("sequence", flat=True))
        outcomes = {
            "Certificates numbered without a gap": numbers == list(range(numbers[0], numbers[0] + USERS * ROUNDS)),
            "Every run finished": runs.filter(requested_by__in=users, state="finished").count() == USERS * ROUNDS,
            "Nothing in the server's log": not re.search("WARNING|ERROR|locked", server.output),
            "The backup succeeded": backup.popen.wait() == 0,
        }
        requests = sum(map(len, seconds.values()))
        print(f"{connection.display_name}, {instruments.count():,} instruments: {requests} requests in {took:.0f} s\n")
    print("| Step | Requests | Median, s | Slowest, s |\n| --- | ---: | ---: | ---: |")
    for name, times in seconds.items():
        print(f"| {name} | {len(times)} | {statistics.median(times):.2f} | {max(times):.2f} |")
    print("", *(f"- {claim}: {'yes' if holds else 'NO'}" for claim, holds in outcomes.items()), sep="\n")
    return not all(outcomes.values())


if __name__ == "__main__":
    sys.exit(main())
