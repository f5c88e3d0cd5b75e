"""A linear calibration from its readings to its certificate: python -m benchmarks.certificate

It exits with 1 when 100 points take over 2 s to evaluate or over 1.5 s to render. The first row includes loading
WeasyPrint, and does not count. Then a real server gets nine previews of 500 points, which are abandoned, and issues 100
points meanwhile. It exits with 1, too, when a page takes over 300 ms in that time.
"""

import argparse
import io
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import median
from typing import TYPE_CHECKING, TypeVar

from django.conf import settings
from django.urls import reverse
from pypdf import PdfReader

from benchmarks.micrometer import empty_draft, laboratory, rows

if TYPE_CHECKING:
    from uncertainty_app.accounts.models import User

T = TypeVar("T")
CASES = [(6, "en"), (100, "en"), (100, "pl")]
PREVIEWS = 9
SLOWEST_PAGE_SECONDS = 0.3


def timed(step: Callable[[], T], clock: Callable[[], float]) -> tuple[T, float]:
    start = clock()
    return step(), clock() - start


def in_this_process(user: "User", clock: Callable[[], float]) -> bool:
    from calculations.calibration.procedures import result_cells
    from uncertainty_app.calibrations import evaluators, results
    from uncertainty_app.calibrations import workflow as calibrations
    from uncertainty_app.certificates.dcc.document import certificate_xml
    from uncertainty_app.certificates.freezing import freeze
    from uncertainty_app.certificates.printing.document import certificate_pdf
    from uncertainty_app.certificates.workflow import issue

    is_met = True
    print("| points | language | evaluate, s | render PDF and XML, s | issue in all, s | pages | PDF, kB |")
    print("| ---: | --- | ---: | ---: | ---: | ---: | ---: |")
    for seed, (points, language) in enumerate(CASES):
        calibration = empty_draft(user, language=language, budget_annex=True)
        calibrations.save_points(user, calibration, rows(points, seed))
        for kept in (result_cells._analysed, evaluators._kept):
            kept.cache_clear()  # saving has evaluated every point once
        _results, evaluating = timed(partial(results.results_of, calibration), clock)
        calibrations.submit(user, calibration)

        content = freeze(calibration).model_copy(update={"number": "1", "verification_address": "https://example.org"})
        xml, writing = timed(partial(certificate_xml, content), clock)
        _pdf, typesetting = timed(partial(certificate_pdf, content, xml), clock)
        warnings = [warning.key for warning in calibrations.warnings_of(calibration)]
        certificate, issuing = timed(partial(issue, user, calibration, acknowledged=warnings), clock)
        pages = len(PdfReader(io.BytesIO(certificate.pdf)).pages)
        times = f"{evaluating:.2f} | {writing + typesetting:.2f} | {issuing:.2f}"
        print(f"| {points} | {language} | {times} | {pages} | {len(certificate.pdf) / 1000:.0f} |", flush=True)
        is_met &= seed == 0 or points != 100 or (evaluating < 2 and writing + typesetting < 1.5)
    return is_met


def on_a_server(user: "User") -> bool:
    from tests.support.processes import Installation, Visitor
    from uncertainty_app.calibrations import workflow as calibrations

    large, usual = (empty_draft(user, budget_annex=True) for _ in range(2))
    calibrations.save_points(user, large, rows(500, len(CASES)))
    calibrations.save_points(user, usual, rows(100, len(CASES) + 1))
    calibrations.submit(user, usual)
    usual.refresh_from_db()
    seen = {"version": usual.version, "acknowledged": " ".join(one.key for one in calibrations.warnings_of(usual))}
    pages = ["/healthz", "/", reverse("calibrations:list"), reverse("certificates:list")]
    seconds: dict[str, list[float]] = {page: [] for page in pages}

    with Installation(settings.DATA_DIR) as installation, ThreadPoolExecutor(PREVIEWS + 1) as pool:
        visitor = Visitor(installation.serve().port, user)
        for page in pages:
            visitor.get(page)  # loads its templates
        previews = [pool.submit(visitor.get, reverse("certificates:preview", args=[large.pk])) for _ in range(PREVIEWS)]
        issue = partial(visitor.post_until_done, reverse("certificates:issue", args=[usual.pk]), seen)
        issuing = pool.submit(timed, issue, time.perf_counter)
        while not issuing.done():
            for page in pages:
                response, taken = timed(partial(visitor.get, page), time.perf_counter)
                assert response.status == 200, page
                seconds[page].append(taken)
                time.sleep(0.05)
        assert {preview.result().status for preview in previews} <= {200, 302}
        installation.kill_processes()
        installation.processes.clear()  # so that the server's output is not printed
    usual.refresh_from_db()
    assert usual.state == usual.State.ISSUED

    print(
        f"\nDuring {PREVIEWS} previews of 500 points, a new server issued 100 points in {issuing.result()[1]:.1f} s.\n"
    )
    print("| page meanwhile | requests | median, ms | slowest, ms |")
    print("| --- | ---: | ---: | ---: |")
    for page, times in seconds.items():
        print(f"| {page} | {len(times)} | {median(times) * 1000:.0f} | {max(times) * 1000:.0f} |")
    return max(map(max, seconds.values())) < SLOWEST_PAGE_SECONDS


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpu", action="store_true", help="count processor time, for a machine that is busy")
    chosen_clock = time.process_time if parser.parse_args().cpu else time.perf_counter
    with laboratory() as administrator:
        are_met = [in_this_process(administrator, chosen_clock), on_a_server(administrator)]
    sys.exit(0 if all(are_met) else 1)
