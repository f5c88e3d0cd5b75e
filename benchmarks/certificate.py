"""A linear calibration from its readings to its certificate: python -m benchmarks.certificate

It exits with 1 when 100 points take over 2 s to evaluate or over 1.5 s to render. The first row includes loading
WeasyPrint, and does not count.
"""

import argparse
import io
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from pypdf import PdfReader

from benchmarks.micrometer import empty_draft, laboratory, rows

if TYPE_CHECKING:
    from uncertainty_app.accounts.models import User

T = TypeVar("T")
CASES = [(100, "en"), (6, "en"), (100, "en"), (100, "pl"), (500, "en")]


def timed(step: Callable[[], T], clock: Callable[[], float]) -> tuple[T, float]:
    start = clock()
    return step(), clock() - start


def main(user: "User", clock: Callable[[], float]) -> int:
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
        certificate, issuing = timed(partial(issue, user, calibration), clock)
        pages = len(PdfReader(io.BytesIO(certificate.pdf)).pages)
        times = f"{evaluating:.2f} | {writing + typesetting:.2f} | {issuing:.2f}"
        print(f"| {points} | {language} | {times} | {pages} | {len(certificate.pdf) / 1000:.0f} |", flush=True)
        is_met &= seed == 0 or points != 100 or (evaluating < 2 and writing + typesetting < 1.5)
    return 0 if is_met else 1


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpu", action="store_true", help="count processor time, for a machine that is busy")
    chosen_clock = time.process_time if parser.parse_args().cpu else time.perf_counter
    with laboratory() as administrator:
        sys.exit(main(administrator, chosen_clock))
