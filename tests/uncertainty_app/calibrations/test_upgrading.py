"""The sample laboratory of release 1.0.0, with changes that its users could have made, through the migrations."""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.processes import Installation

pytestmark = pytest.mark.xdist_group("upgrading")  # one worker, so one upgrade

RELEASED = Path(__file__).parents[2] / "releases" / "1.0.0" / "plateau.sqlite3.gz"
IN_REVIEW = "(SELECT instrument_id FROM calibrations_calibration WHERE state = 'in_review')"


def edit(database, app, model, where, **changes):
    """As release 1.0.0 saved a form: the row, and a history entry."""
    table, history = f"{app}_{model}", f"{app}_historical{model}"
    for row in database.execute(f"SELECT * FROM {history} WHERE {where} ORDER BY history_id DESC LIMIT 1").fetchall():
        entry = dict(row) | changes | {"history_id": None, "history_date": "2099-01-01 00:00:00", "history_type": "~"}
        marks = ", ".join("?" * len(entry))
        database.execute(f"INSERT INTO {history} ({', '.join(entry)}) VALUES ({marks})", list(entry.values()))
        for name, value in changes.items():
            database.execute(f"UPDATE {table} SET {name} = ? WHERE id = ?", [value, row["id"]])


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("upgrade"))
    installation.database.write_bytes(gzip.decompress(RELEASED.read_bytes()))
    with closing(sqlite3.connect(installation.database, isolation_level=None)) as database:
        database.row_factory = sqlite3.Row
        owner = f"id = (SELECT customer_id FROM registry_instrument WHERE id = {IN_REVIEW})"
        edit(database, "registry", "customer", owner, address="Changed")
        edit(database, "registry", "instrument", f"id = {IN_REVIEW}", serial_number="Changed", customer_id=None)
        edit(database, "accounts", "user", "role = 'technician'", full_name="Changed")
        edit(database, "registry", "instrument", "serial_number = 'M-20417'", due_on="2030-05-05")
        micrometer = "(SELECT id FROM registry_instrument WHERE serial_number = 'M-20417')"
        database.execute(f"UPDATE calibrations_calibration SET outcome = 'fail' WHERE instrument_id = {micrometer}")
    installation.succeed("plateau", "migrate")
    with closing(sqlite3.connect(installation.database)) as database:
        yield lambda query: database.execute(query).fetchall()


def test_what_is_in_review_is_frozen_as_it_stood_at_submission(upgraded):
    [(stored,)] = upgraded("SELECT particulars FROM calibrations_calibration WHERE state = 'in_review'")
    particulars = json.loads(stored)
    assert particulars["item.serial_number"] == "T-5512"
    for key in ("customer.name", "customer.address", "technician.full_name"):
        assert particulars[key] not in ("", "Changed")


def test_a_failure_is_marked_and_only_the_due_date_that_it_gave_is_taken_back(upgraded):
    failed = upgraded("SELECT serial_number, failed_on, due_on FROM registry_instrument WHERE failure > '' ORDER BY id")
    assert failed == [("M-20417", "2026-12-08", "2030-05-05"), ("C-77031", "2026-12-12", "2026-12-12")]
    history = "SELECT due_on FROM registry_historicalinstrument WHERE serial_number = 'C-77031' ORDER BY history_id"
    assert upgraded(history)[-2:] == [("2027-12-12",), ("2026-12-12",)]
