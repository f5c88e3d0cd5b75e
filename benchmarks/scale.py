"""Every list, search and detail page in a large laboratory: python -m benchmarks.scale

Times are medians of five requests to a real `plateau serve`. It exits with 1 when a page takes over 200 ms, or needs
more queries than it did in a laboratory with one instrument.
"""

import argparse
import html
import re
import statistics
import sys
import time
from typing import Any

from django.apps import apps
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from benchmarks import large_laboratory
from tests.support.processes import Visitor

LIMIT_MS = 200
SEARCHES = ["q=sample", "q=S39595", "q=micrometer", "q=sample+calliper+17", "q=nothing-like-it", "q=ci%C5%9Bnienie"]
NUMBERS = ["q=GENERATED/17", "q=J-0-17", "q=PO-17", "q=A17", "q=1017"]
LISTS = {
    "registry:instruments": [*SEARCHES, "state=due", "state=retired", "owner=laboratory"],
    "registry:standards": ["q=gauge"],
    "registry:customers": ["q=sample", "q=customer+17"],
    "calibrations:list": [*SEARCHES, "state=draft", "outcome=fail", "since=2020-01-01"],
    "certificates:list": [*SEARCHES, "status=valid", "standard={standard}"],
    "jobs:list": [
        *SEARCHES,
        "q=PO-17",
        "state=open",
        "state=late",
        "state=ready",
        "state=delivered",
        "since=2020-01-01",
    ],
    "mail:outbox": [
        "q=certificates",
        "q=J-0-17",
        "q=nothing-like-it",
        "state=trouble",
        "state=sent",
        "kind=certificates",
    ],
    "budgets:list": ["q=calliper"],
}


def first(label: str, **conditions: Any) -> Any:
    return apps.get_model(label).objects.filter(**conditions).earliest("pk")


def pages(client: Client) -> dict[str, list[str]]:
    """Addresses by what they have in common. The table shows the slowest of each group."""
    instrument, standard = (first("registry.Instrument", is_standard=answer) for answer in (False, True))
    issued, in_review, draft = (first("calibrations.Calibration", state=s) for s in ("issued", "in_review", "draft"))
    certificate = issued.certificate
    found = {"home": ["/"], "review queue": [reverse("home:review")]}
    for name, questions in LISTS.items():
        path = reverse(name)
        keys = sorted(set(re.findall(r"sort=-?(\w+)", html.unescape(client.get(path).text))))
        sorts = [f"{path}?sort={sign}{key}" for key in keys for sign in ("", "-")]
        asked = [f"{path}?{question.format(standard=standard.pk)}" for question in questions]
        found |= {
            path: [path],
            f"{path} last page": [f"{path}?page=999999"],
            f"{path} sorted": sorts,
            f"{path} searched": [address for address in asked if "?q=" in address],
            f"{path} filtered": [address for address in asked if "?q=" not in address],
        }
    found["instrument picker"] = [f"{reverse('registry:instrument_suggestions')}?{search}" for search in SEARCHES]
    found["search box"] = [f"{reverse('search:find')}?{search}" for search in [*SEARCHES, *NUMBERS]]
    for name, *arguments in [
        ("registry:instrument", instrument.pk),
        ("calibrations:of_instrument", instrument.pk),
        ("registry:customer", instrument.customer_id),
        ("registry:standard", standard.pk),
        ("registry:standard_certificate", first("registry.StandardCertificate").pk),
        ("certificates:of_standard", standard.pk),
        ("registry:laboratory",),
        ("budgets:revision", first("budgets.Revision").pk),
        ("calibrations:new",),
        *(("calibrations:detail", calibration.pk) for calibration in (issued, in_review, draft)),
        ("calibrations:edit", draft.pk),
        ("calibrations:point", issued.pk, issued.points.first().key),
        *((name, first("jobs.Job").pk) for name in ("jobs:detail", "jobs:add", "jobs:deliver")),
        ("jobs:new",),
        ("mail:detail", first("mail.Mail").pk),
        ("certificates:issue", in_review.pk),
        ("certificates:detail", certificate.pk),
        ("certificates:verify", certificate.token),
    ]:
        found.setdefault(name, []).append(reverse(name, args=arguments))
    return {group: addresses for group, addresses in found.items() if addresses}


def queries(client: Client, address: str) -> int:
    with CaptureQueriesContext(connection) as captured:
        client.get(address)
    return len(captured)


def milliseconds(visitor: Any, address: str) -> float:
    times = []
    for _ in range(6):
        started = time.perf_counter()
        status = visitor.get(address).status
        times.append(1000 * (time.perf_counter() - started))
        if status not in (200, 302):  # the search box leads straight to its one match
            raise SystemExit(f"{address} answered {status}")
    return statistics.median(times[1:])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    large_laboratory.add_arguments(parser)
    options = parser.parse_args()
    with large_laboratory.opened(options.postgresql, options.folder) as installation:
        points = apps.get_model("calibrations.Point").objects
        is_new = not points.exists()
        if is_new:
            large_laboratory.make_originals()
        user = first("accounts.User", role="reviewer")
        client = Client(SERVER_NAME="localhost")
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        groups = pages(client)
        few = {group: max(queries(client, address) for address in groups[group]) for group in groups}
        if is_new:
            large_laboratory.copy_originals(options.instruments)
        # The newest job that was delivered, like the original, but with ten items.
        delivered = apps.get_model("jobs.Delivery").objects.latest("pk").job
        groups["jobs:detail"].append(delivered.get_absolute_url())
        visitor = Visitor(installation.serve().port, user)

        instruments = apps.get_model("registry.Instrument").objects.count()
        print(f"{connection.display_name}: {instruments:,} instruments, {points.count():,} points\n")
        print("| Page | Slowest address | ms | Queries | Queries with one instrument |")
        print("| --- | --- | ---: | ---: | ---: |")
        misses = []
        for group, addresses in groups.items():
            took, slowest = max((milliseconds(visitor, address), address) for address in addresses)
            many = max(queries(client, address) for address in addresses)
            print(f"| {group} | `{slowest}` | {took:.0f} | {many} | {few[group] if is_new else ''} |", flush=True)
            if took > LIMIT_MS or many > few[group]:
                misses.append(group)
    print(f"\nMissed: {', '.join(misses)}" if misses else "\nEvery page meets its target.")
    return bool(misses)


if __name__ == "__main__":
    sys.exit(main())
