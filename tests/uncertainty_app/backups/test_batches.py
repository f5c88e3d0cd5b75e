"""Rows go in and out in batches of a bounded size, whatever kind of column is long."""

from uncertainty_app.attachments.models import StoredFile
from uncertainty_app.backups import rows
from uncertainty_app.registry.models import Customer


def test_few_rows_are_fetched_at_once_from_a_table_with_a_long_value(db, monkeypatch):
    monkeypatch.setattr(rows, "BATCH_BYTES", 10_000)
    assert rows.rows_a_batch(StoredFile) == rows.BATCH_ROWS

    StoredFile.objects.bulk_create([StoredFile("short", b"1"), StoredFile("long", bytes(20_000))])
    Customer.objects.create(name="Sample", address="x" * 3000)

    assert (rows.rows_a_batch(StoredFile), rows.rows_a_batch(Customer)) == (1, 3)


def test_a_batch_to_insert_ends_at_its_size_or_its_count(monkeypatch):
    monkeypatch.setattr(rows, "BATCH_BYTES", 100)
    monkeypatch.setattr(rows, "BATCH_ROWS", 3)
    given = [["x" * 100], [1], [{"key": "x" * 100}], [2], [3], [None], [4]]

    assert list(rows.batches(given)) == [given[:1], given[1:3], given[3:6], given[6:]]
