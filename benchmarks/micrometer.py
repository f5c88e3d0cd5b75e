"""What the editor, calibration and certificate benchmarks share: a throwaway laboratory with a linear calibration.

Each point has five readings of its own, a value from a standard's certificate, a CMC and a verdict with its probability
of conformance.
"""

import os
import random
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import TYPE_CHECKING, Any

from uncertainty_app.cli.installation import open_installation

if TYPE_CHECKING:
    from uncertainty_app.accounts.models import User
    from uncertainty_app.calibrations.models import Calibration

BLOCKS = 100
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


@contextmanager
def laboratory() -> Iterator["User"]:
    """On SQLite, with the product's own settings. Gives its one user."""
    with tempfile.TemporaryDirectory(prefix="plateau-benchmark-", ignore_cleanup_errors=True) as folder:
        os.environ.update(PLATEAU_DATA_DIR=folder, DATABASE_URL="", REDIS_URL="")
        open_installation()
        yield _set_up()


def _set_up() -> "User":
    from calculations.runs import finish_run
    from uncertainty_app.accounts.models import Role, User
    from uncertainty_app.budgets import workflow as budgets
    from uncertainty_app.registry import workflow as registry
    from uncertainty_app.registry.models import Capability, Instrument, Laboratory, StandardCertificate

    user = User(username="bench", full_name="Sample administrator", role=Role.ADMINISTRATOR)
    user.save_as(None)
    details = {"name": "Sample laboratory", "address": "1 Sample Street", "country": "PL"}
    registry.save_laboratory(user, Laboratory(pk=1, requires_second_person=False, **details))
    revision = budgets.create_budget(user, BUDGET, "Length")
    finish_run(budgets.start_check(user, revision))
    budgets.submit(user, revision)
    budgets.approve(user, revision)
    registry.save_capability(user, Capability(quantity="Length", unit="mm", uncertainty="= 1.2 [µm] + 1e-5*nominal"))
    blocks = registry.save_instrument(user, Instrument(name="Gauge blocks", is_standard=True))
    validity = {"valid_from": date(2000, 1, 1), "valid_until": date(2999, 1, 1)}
    registry.save_standard_certificate(
        user,
        StandardCertificate(standard=blocks, number="1", issuer="Sample institute", **validity),
        [
            {"nominal": str(n), "value": f"{n}.0002", "unit": "mm", "U": "0.1 µm", "k": "2"}
            for n in range(1, BLOCKS + 1)
        ],
    )
    registry.save_instrument(user, Instrument(name="Micrometer", serial_number="SAMPLE-1"))
    return user


def empty_draft(user: "User", **details: Any) -> "Calibration":
    from uncertainty_app.budgets.models import Revision
    from uncertainty_app.calibrations.workflow import create_calibration
    from uncertainty_app.registry.models import Instrument

    micrometer = Instrument.objects.get(is_standard=False)
    return create_calibration(user, micrometer, [Revision.objects.get()], decision_rule="four_state", **details)


def rows(points: int, seed: int) -> list[dict[str, Any]]:
    """Other readings for each seed, so that no result is remembered from the round before."""
    noise = random.Random(seed)
    return [
        {
            "nominal": str(nominal),
            "readings": {"l": [f"{noise.gauss(nominal, 0.001):.5f}" for _reading in range(5)]},
            "standards": {"l_S": "Gauge blocks"},
            "tolerance": "±3",
        }
        for nominal in (place % BLOCKS + 1 for place in range(points))
    ]
