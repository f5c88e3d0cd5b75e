"""A linear calibration from its readings to its certificate: python -m benchmarks.certificate

It uses a throwaway SQLite laboratory with the product's own settings, and exits with 1 when 100 points take over
2 s to evaluate or over 5 s to render. The first row includes loading WeasyPrint and matplotlib.
"""

import argparse
import io
import os
import random
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from pypdf import PdfReader

from uncertainty_app.cli.installation import open_installation

if TYPE_CHECKING:
    from uncertainty_app.accounts.models import User
    from uncertainty_app.budgets.models import Revision

T = TypeVar("T")
CASES = [(100, "en"), (6, "en"), (100, "en"), (100, "pl"), (500, "en")]
BUDGET: dict[str, Any] = {
    "title": "Indicator",
    "model": "e = l + δl - nominal - δl_S - nominal * 11.5e-6 [1/K] * Δt",
    "unit": "µm",
    "parameters": {"nominal": "10 mm"},
    "monte_carlo": {"trials": 20_000},
    "inputs": [
        {"symbol": "l", "unit": "mm", "readings": ["10.001", "10.002", "10.001", "10.000", "10.001"]},
        {"symbol": "δl", "unit": "µm", "distribution": "triangular", "half_width": "1"},
        {"symbol": "δl_S", "unit": "µm", "distribution": "normal", "expanded_uncertainty": "0.1", "k": "2"},
        {"symbol": "Δt", "unit": "K", "distribution": "rectangular", "half_width": "0.5"},
    ],
}


def timed(step: Callable[[], T], clock: Callable[[], float]) -> tuple[T, float]:
    start = clock()
    return step(), clock() - start


def laboratory() -> tuple["User", "Revision"]:
    from calculations.runs import finish_run
    from uncertainty_app.accounts.models import Role, User
    from uncertainty_app.budgets import workflow
    from uncertainty_app.registry.models import Laboratory
    from uncertainty_app.registry.workflow import save_laboratory

    user = User(username="bench", full_name="Sample administrator", role=Role.ADMINISTRATOR)
    user.save_as(None)
    details = {"name": "Sample laboratory", "address": "1 Sample Street", "country": "PL"}
    save_laboratory(user, Laboratory(pk=1, requires_second_person=False, **details))
    revision = workflow.create_budget(user, BUDGET)
    finish_run(workflow.start_check(user, revision))
    workflow.submit(user, revision)
    workflow.approve(user, revision)
    return user, revision


def main(clock: Callable[[], float]) -> int:
    from uncertainty_app.calibrations import results
    from uncertainty_app.calibrations import workflow as calibrations
    from uncertainty_app.certificates.dcc.document import certificate_xml
    from uncertainty_app.certificates.freezing import freeze
    from uncertainty_app.certificates.printing.document import certificate_pdf
    from uncertainty_app.certificates.workflow import issue
    from uncertainty_app.registry.models import Instrument
    from uncertainty_app.registry.workflow import save_instrument

    user, revision = laboratory()
    instrument = save_instrument(user, Instrument(name="Dial indicator", serial_number="SAMPLE-1"))
    noise, is_met = random.Random(1), True
    print("| points | language | evaluate, s | render PDF and XML, s | issue in all, s | pages | PDF, kB |")
    print("| ---: | --- | ---: | ---: | ---: | ---: | ---: |")
    for points, language in CASES:
        details: dict[str, Any] = {"decision_rule": "guard_band", "language": language, "budget_annex": True}
        calibration = calibrations.create_calibration(user, instrument, [revision], **details)
        rows = [
            {"nominal": n, "readings": {"l": [f"{noise.gauss(n, 0.001):.4f}" for _ in range(5)]}, "tolerance": "±3"}
            for n in range(1, points + 1)
        ]
        calibrations.save_points(user, calibration, rows)
        results._analysed.cache_clear()  # saving has evaluated every point once
        _results, evaluating = timed(partial(results.results_of, calibration), clock)
        calibrations.submit(user, calibration)

        content = freeze(calibration).model_copy(update={"number": "1", "verification_address": "https://example.org"})
        xml, writing = timed(partial(certificate_xml, content), clock)
        _pdf, typesetting = timed(partial(certificate_pdf, content, xml), clock)
        certificate, issuing = timed(partial(issue, user, calibration), clock)
        pages = len(PdfReader(io.BytesIO(certificate.pdf)).pages)
        times = f"{evaluating:.2f} | {writing + typesetting:.2f} | {issuing:.2f}"
        print(f"| {points} | {language} | {times} | {pages} | {len(certificate.pdf) / 1000:.0f} |", flush=True)
        is_met &= points != 100 or (evaluating < 2 and writing + typesetting < 5)
    return 0 if is_met else 1


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpu", action="store_true", help="count processor time, for a machine that is busy")
    chosen_clock = time.process_time if parser.parse_args().cpu else time.perf_counter
    with tempfile.TemporaryDirectory(prefix="plateau-benchmark-", ignore_cleanup_errors=True) as folder:
        os.environ.update(PLATEAU_DATA_DIR=folder, DATABASE_URL="", REDIS_URL="")
        open_installation()
        sys.exit(main(chosen_clock))
