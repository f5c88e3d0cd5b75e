"""Each folder here is a sample laboratory as a release stored it, with what it said then. None may be remade."""

import json
import sys
from pathlib import Path

import pytest

from tests.support.processes import Installation

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/laboratory.plateau"))
CORRECTED_RULES = {"1.0.0": {"2026/0006": {"exact_digit"}, "2026/0007": {"k_over_u"}}}


def said_by(installation):
    program = [sys.executable, "-P", HERE / "reopen.py"]
    return json.loads(installation.succeed(*program, DJANGO_SETTINGS_MODULE="uncertainty_app.settings", PYTHONUTF8="1"))


def expected_of(release):
    """What the release said, but for the results that have been corrected since."""
    said = json.loads((HERE / release / "said.json").read_text(encoding="utf-8"))
    if release == "1.0.0":
        said |= {"procedures": {}, "jobs": {}, "attachments": [], "mails": []}
        # It failed on that day, so it gets no new due date.
        calliper = said["instruments"].index("Vernier calliper (C-77031), due 2027-12-12")
        said["instruments"][calliper] = "Vernier calliper (C-77031), due 2026-12-12"
        # EA-4/02 S9. P*N prints 0.050 V, and the exact distribution 0.051 V.
        said["budgets"]["Multimetr, napięcie stałe, revision 1"]["evaluated today"] = "E = (0.100 ± 0.051) V"
    for number in CORRECTED_RULES.get(release, {}):
        said["certificates"][number]["recomputes"] = False
    return said


def rules_listed_by(installation):
    """By certificate. Every difference must have a rule, and nothing else may be listed."""
    finished = installation.run("plateau", "recompute", "--json")
    listed = json.loads(finished.stdout)["certificates"]
    assert finished.returncode == (1 if listed else 0)
    rules = {}
    for certificate in listed:
        assert (certificate["corrected_values"], certificate["warnings"]) == ([], [])
        assert [point["warnings"] for point in certificate["points"] if point["warnings"]] == []
        rules[certificate["number"]] = {rule["code"] for point in certificate["points"] for rule in point["rules"]}
    return rules


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_database_opens_unchanged(release, upgraded_from):
    installation = upgraded_from(release)

    assert rules_listed_by(installation) == CORRECTED_RULES.get(release, {})
    assert said_by(installation) == expected_of(release)


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_backup_restores_unchanged_into_postgresql(release, tmp_path, postgres_server):
    installation = Installation(tmp_path, DATABASE_URL=postgres_server.new_database())

    installation.succeed("plateau", "restore", HERE / release / "laboratory.plateau")

    assert said_by(installation) == expected_of(release)
