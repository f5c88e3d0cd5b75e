"""`plateau recompute`: the valid certificates that a laboratory may want to amend. It changes none."""

import argparse
import json
import sys
import time
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from calculations.engine import ENGINE_VERSION
from uncertainty_app.cli.installation import open_installation, plain_errors

if TYPE_CHECKING:
    from uncertainty_app.certificates.recompute.check import Check

_SECONDS_BETWEEN_REPORTS = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the list as JSON")
    parser.epilog = (
        "The exit status is 0 when nothing is listed, 1 when all that is listed has a known cause, 2 when the command "
        "cannot run, and 3 when a difference is unexplained, a budget is now refused or a certificate is damaged."
    )


def run(args: argparse.Namespace) -> int:
    open_installation()
    totals = Counter(checked=0, listed=0, verdict_changed=0, unexplained=0)
    write = _write_json if args.json else _write_text
    with plain_errors():
        write(_listed(totals), totals)
    if totals["unexplained"]:
        return 3
    return 1 if totals["listed"] else 0


def _listed(totals: Counter[str]) -> Iterator["Check"]:
    """One at a time, so that memory does not grow with the laboratory."""
    from uncertainty_app.certificates.models import Certificate, in_batches
    from uncertainty_app.certificates.recompute.check import check_certificate

    valid = Certificate.objects.filter(status=Certificate.Status.VALID)
    count, last_report = valid.count(), time.monotonic()
    for batch in in_batches(valid):
        while batch:
            check = check_certificate(batch.pop(0))  # a certificate keeps its content once it is read
            totals["checked"] += 1
            if check.needs_attention:
                totals.update(listed=1, verdict_changed=check.changes_a_verdict, unexplained=check.is_alarming)
                yield check
            if time.monotonic() - last_report >= _SECONDS_BETWEEN_REPORTS:
                print(f"Checked {totals['checked']} of {count} certificates.", file=sys.stderr, flush=True)
                last_report = time.monotonic()


def _write_json(checks: Iterator["Check"], totals: Counter[str]) -> None:
    from uncertainty_app.certificates.recompute.report import as_json

    print(f'{{"engine_version": "{ENGINE_VERSION}", "certificates": [', end="")
    for place, check in enumerate(checks):
        print("," if place else "", json.dumps(as_json(check), ensure_ascii=False), sep="\n", end="", flush=True)
    print(f'\n], "totals": {json.dumps(totals)}}}')


def _write_text(checks: Iterator["Check"], totals: Counter[str]) -> None:
    from uncertainty_app.certificates.recompute.report import as_lines
    from uncertainty_app.common.characters import marked

    for check in checks:
        print(*map(marked, as_lines(check)), sep="\n", end="\n\n", flush=True)
    print(f"Valid certificates checked with engine {ENGINE_VERSION}: {totals['checked']}.")
    if not totals["listed"]:
        print("None would print other figures, and none relied on a value that has been corrected.")
        return
    print(f"Listed above: {totals['listed']}. With a verdict that would change: {totals['verdict_changed']}.")
    if totals["unexplained"]:
        print(f"UNEXPLAINED, REFUSED OR DAMAGED: {totals['unexplained']}. Look at these first.")
    print("No certificate has been changed. Decide for each whether to amend it.")
