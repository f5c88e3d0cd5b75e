"""Writing a backup."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone

from uncertainty_app.backups import BackupError, archive, rows
from uncertainty_app.backups.schema import PASSING_APPS, Schema


def write_backup(path: Path) -> archive.Manifest:
    """Everything as it stood at one instant. Others go on reading and writing meanwhile."""
    with snapshot():
        schema = Schema()
        if not schema.applied:
            raise BackupError(f"There is nothing to back up: {connection.settings_dict['NAME']} holds no laboratory.")
        if schema.is_newer(schema.applied):
            raise BackupError("A newer Plateau has upgraded this database. Back it up with that version.")
        with archive.writing(path) as writer:
            manifest = archive.Manifest(
                plateau_backup=archive.FORMAT,
                version=version("plateau-lab"),
                created_at=timezone.now(),
                migrations=sorted(key for key in schema.applied if key[0] not in PASSING_APPS),
                tables={
                    name: writer.add_table(name, list(rows.columns(model)), rows.read_rows(model), rows.last_id(model))
                    for name, model in schema.models(schema.applied).items()
                },
            )
            writer.add_manifest(manifest)
    return manifest


def keepsake_path(occasion: str, suffix: str = ".plateau") -> Path:
    """A new name in the data folder, for the copy that is kept before an upgrade or a restore."""
    folder = settings.DATA_DIR / "backups"
    folder.mkdir(exist_ok=True)
    return folder / f"{timezone.localtime():%Y-%m-%d-%H%M%S-%f}-{occasion}{suffix}"


@contextmanager
def snapshot() -> Iterator[None]:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                yield
        else:
            cursor.execute("BEGIN DEFERRED")  # atomic() would take the write lock and hold up the server
            try:
                yield
            finally:
                connection.connection.rollback()
