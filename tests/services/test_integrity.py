"""Damage, mending and restores, by the real commands."""

import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from django.db import connection

from tests.support.calibrations import submitted_calibration
from tests.support.certificates import amended, issue, issued_certificate, ready_laboratory
from tests.support.processes import Installation
from uncertainty_app.backups.backup import write_backup
from uncertainty_app.backups.restore import restore
from uncertainty_app.certificates import workflow
from uncertainty_app.certificates.integrity.check import check_records
from uncertainty_app.certificates.integrity.workflow import confirm_last_number, record_withdrawal
from uncertainty_app.certificates.models import Certificate, Document
from uncertainty_app.common.errors import Refused
from uncertainty_app.ledger import numbers
from uncertainty_app.ledger.models import Entry

pytestmark = pytest.mark.usefixtures("unprinted")

RELEASE = Path(__file__).parents[1] / "releases" / "1.0.0"


def status_of(client, certificate):
    return client.get(f"/verify/{certificate.token}").context["certificate"].status


def test_damage_from_before_the_upgrade_is_named_and_mended_from_an_old_backup(installation, postgres_server):
    installation.database.write_bytes(gzip.decompress((RELEASE / "plateau.sqlite3.gz").read_bytes()))
    with closing(sqlite3.connect(installation.database)) as database, database:
        database.execute("UPDATE certificates_document SET pdf = substr(pdf, 1, 900) WHERE certificate_id = 1")
        database.execute("UPDATE certificates_document SET xml = substr(xml, 1, 900) WHERE certificate_id = 3")
        database.execute("UPDATE certificates_certificate SET status = 'valid' WHERE number = '2026/0002'")

    checked = installation.run("plateau", "check")
    assert checked.returncode == 1
    assert checked.stdout.splitlines()[:-1] == [
        "Certificate 2026/0001 is damaged. Its PDF is not as it was issued.",
        "Certificate 2026/0002 is damaged. The register calls it valid, but it is withdrawn.",
        "Certificate 2026/0003 is damaged. Its XML is not as it was issued.",
    ]
    assert "2026/0001 is damaged" in installation.run("plateau", "backup", "damaged.plateau").stderr

    # The same three findings, and no others, in another database.
    with Installation(installation.folder / "server", DATABASE_URL=postgres_server.new_database()) as server:
        restored = server.succeed("plateau", "restore", installation.folder / "damaged.plateau")
        assert [line for line in restored.splitlines() if "is damaged" in line] == checked.stdout.splitlines()[:-1]
        mended = server.succeed("plateau", "check", "--mend", "../damaged.plateau", RELEASE / "laboratory.plateau")
    assert "The PDF of 2026/0001 was mended from laboratory.plateau." in mended
    assert "The database and 7 certificates are sound." in mended


def test_a_restore_gives_no_number_twice_and_undoes_no_withdrawal(laboratory, technician, reviewer, client):
    withdrawn, replaced = (issued_certificate(technician, reviewer) for _ in range(2))
    waiting = submitted_calibration(technician, reviewer)
    write_backup(laboratory.folder / "earlier.plateau")
    workflow.withdraw(reviewer, withdrawn, "The wrong item.")
    later = amended(technician, reviewer, replaced)

    refusal = laboratory.refuse("plateau", "restore", "earlier.plateau")
    connection.close()
    said = laboratory.succeed("plateau", "restore", "earlier.plateau", "--overwrite")

    for listing in (refusal, said):
        assert f"Certificate {later} of {later.issued_on}" in listing
        assert f"Certificate {withdrawn} was withdrawn" in listing
        assert "1 calibration." in listing
    assert list(Certificate.objects.order_by("pk").values_list("status", flat=True)) == ["withdrawn", "replaced"]
    assert [status_of(client, one) for one in (withdrawn, replaced, later)] == ["withdrawn", "replaced", "valid"]
    # This process has a data folder of its own, as another machine of a server has. Its copy must give way.
    assert check_records() == []
    assert issue(reviewer, waiting).sequence == 4
    record_withdrawal(ready_laboratory(), later.number, "Its record is lost.")
    assert status_of(client, later) == "withdrawn"


def test_the_facts_outlive_the_database(transactional_db, tmp_path, technician, reviewer, client):
    withdrawn = issued_certificate(technician, reviewer)
    write_backup(backup := tmp_path / "earlier.plateau")
    workflow.withdraw(reviewer, withdrawn, "The wrong item.")
    later = issued_certificate(technician, reviewer)
    for model in (Entry, Document, Certificate):
        model.objects.all().delete()

    restore(backup, overwrite=True)

    assert [status_of(client, one) for one in (withdrawn, later)] == ["withdrawn", "valid"]
    assert (workflow.next_number()[-4:], check_records()) == ("0003", [])
    assert numbers.obstacles() == []


def test_a_last_certificate_that_was_removed_with_its_entry_stops_issuing(
    transactional_db, technician, reviewer, client
):
    issued_certificate(technician, reviewer)
    last = issued_certificate(technician, reviewer)
    waiting = submitted_calibration(technician, reviewer)
    for model in (Entry, Document, Certificate):
        model.objects.filter(pk=model.objects.latest("pk").pk).delete()

    assert f"Certificate {last} was issued, but the database has lost the record of that." in check_records()
    assert status_of(client, last) == "valid"
    with pytest.raises(Refused, match="confirm the last number"):
        issue(reviewer, waiting)

    confirm_last_number(ready_laboratory(), last.number)
    assert (issue(reviewer, waiting).sequence, check_records()) == (3, [])
