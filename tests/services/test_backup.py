"""Backup and restore on the test's own database, which is SQLite or PostgreSQL."""

import hashlib
import json
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from calculations.calibration import TypedCalibration
from tests.services.contents import contents
from tests.support.procedures import approved_procedure
from tests.support.registry import make_customer, make_instrument
from uncertainty_app.backups import BackupError, archive, rows
from uncertainty_app.backups.backup import write_backup
from uncertainty_app.backups.restore import restore
from uncertainty_app.procedures.instrument_models import delete_model, keep_set_up, starting_cells
from uncertainty_app.registry.models import Customer

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def backup(technician, tmp_path, settings):
    settings.DATA_DIR = tmp_path
    make_instrument(technician)
    write_backup(path := tmp_path / "laboratory.plateau")
    return path


def rewrite(path, change):
    """Lets change(manifest, members) edit the backup, and leaves it a sound zip."""
    with zipfile.ZipFile(path) as file:
        members = {name: file.read(name) for name in file.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(manifest, members)
    with zipfile.ZipFile(path, "w") as file:
        for name, content in {**members, "manifest.json": json.dumps(manifest)}.items():
            file.writestr(name, content)


def test_a_backup_is_of_one_instant_and_holds_up_no_writer(backup, technician, monkeypatch):
    with archive.reading(backup) as reader:
        before = {name: table.sha256 for name, table in reader.manifest.tables.items()}
    read_rows = rows.read_rows

    def write(name):
        make_instrument(technician, customer=make_customer(technician, name))
        connection.close()

    def read_after_a_colleague_has_written(model):
        colleague.submit(write, model._meta.db_table).result(timeout=20)
        return read_rows(model)

    monkeypatch.setattr(rows, "read_rows", read_after_a_colleague_has_written)
    with ThreadPoolExecutor(1) as colleague:
        manifest = write_backup(backup)

    assert {name: table.sha256 for name, table in manifest.tables.items()} == before
    assert Customer.objects.count() == 1 + len(before)


def test_procedures_and_instrument_models_come_back(backup, technician, reviewer):
    revision = approved_procedure(technician, reviewer)
    balance = make_instrument(technician, manufacturer="Sample maker", model="B1")
    model = keep_set_up(technician, balance, revision, TypedCalibration({"d": "0.1 mg"}))
    before = contents()
    write_backup(backup)
    delete_model(technician, model)

    restore(backup, overwrite=True)

    assert contents() == before
    assert starting_cells(balance).revision.document() == revision.document()


def test_a_failed_backup_leaves_the_last_one_and_no_other_file_is_replaced(backup, monkeypatch):
    (letter := backup.with_name("letter.txt")).write_text("Dear customer", encoding="utf-8")
    for path, message in [(letter, "left alone"), (backup.parent, "is a folder"), (letter / "x", "Cannot write")]:
        with pytest.raises(BackupError, match=message):
            write_backup(path)
    before = {path: path.read_bytes() for path in backup.parent.iterdir()}

    def fill_the_disk(writer, manifest):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(archive.Writer, "add_manifest", fill_the_disk)
    with pytest.raises(BackupError, match="No space left"):
        write_backup(backup)

    assert {path: path.read_bytes() for path in backup.parent.iterdir()} == before
    assert before[letter] == b"Dear customer"


def test_data_are_overwritten_only_when_told_and_then_kept_aside(backup, technician):
    then = contents()
    make_customer(technician, "Later sample customer")
    now = contents()

    with pytest.raises(BackupError, match="--overwrite"):
        restore(backup, overwrite=False)
    assert contents() == now
    _, kept = restore(backup, overwrite=True)

    assert contents() == then
    with archive.reading(kept) as reader:
        assert reader.manifest.tables["registry_customer"].rows == 2


def test_a_restore_that_fails_at_the_very_end_changes_nothing(backup, technician):
    def lose_the_customers(manifest, members):
        members["tables/registry_customer.jsonl"] = b""
        manifest["tables"]["registry_customer"].update(rows=0, sha256=hashlib.sha256(b"").hexdigest())

    rewrite(backup, lose_the_customers)
    make_customer(technician, "Later sample customer")
    before = contents()

    with pytest.raises(BackupError, match="nothing was changed"):
        restore(backup, overwrite=True)

    assert contents() == before


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda manifest, _: manifest.update(plateau_backup=2, version="9.0", tables=7), r"newer Plateau \(9.0\)"),
        (lambda manifest, _: manifest["migrations"].append(["registry", "0099_later"]), "newer Plateau"),
        (lambda manifest, _: manifest["migrations"].remove(["accounts", "0001_initial"]), "damaged"),
        (lambda manifest, _: manifest["tables"].pop("registry_customer"), "damaged"),
        (lambda manifest, _: manifest.pop("created_at"), "damaged: its manifest"),
        (lambda _, members: members.pop("tables/registry_customer.jsonl"), "damaged.*registry_customer"),
        (lambda _, members: members.update({"tables/registry_customer.jsonl": b""}), "damaged.*registry_customer"),
    ],
)
def test_a_newer_or_altered_backup_is_refused(backup, change, message):
    rewrite(backup, change)

    with pytest.raises(BackupError, match=message):
        restore(backup, overwrite=True)

    assert not (backup.parent / "backups").exists()


def test_no_flipped_bit_or_lost_end_is_misread(backup):
    def read():
        with archive.reading(backup) as reader:
            return reader.manifest, [list(reader.rows(name)) for name in reader.manifest.tables]

    whole, expected, refused = backup.read_bytes(), read(), 0
    places = range(0, len(whole), 61)
    flipped = [whole[:n] + bytes([whole[n] ^ 1 << n % 8]) + whole[n + 1 :] for n in places]
    for damaged in [*flipped, *(whole[:n] for n in places), whole.replace(b"\n", b"\r\n")]:
        backup.write_bytes(damaged)
        try:
            assert read() == expected  # a zip has bytes that say nothing, such as its members' times
        except BackupError:
            refused += 1

    assert refused > 1.5 * len(places)
