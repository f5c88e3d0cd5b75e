"""Restoring a backup: all of it, or nothing."""

import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from django.apps import apps
from django.core.management import call_command
from django.db import DatabaseError, OperationalError, connection, transaction

from uncertainty_app.backups import BackupError, archive, rows
from uncertainty_app.backups.backup import keepsake_path, write_backup
from uncertainty_app.backups.schema import Schema

# Records whose loss a restore mentions, by model.
COUNTED = [
    "calibrations.Calibration",
    "budgets.Revision",
    "registry.Instrument",
    "registry.Customer",
    "jobs.Delivery",
    "attachments.Attachment",
    "accounts.User",
]

Build = Callable[[], None]


def restore(
    path: Path, *, overwrite: bool, tell: Callable[[str], None] = print
) -> tuple[archive.Manifest, Path | None]:
    """Tells what it would drop. Returns the backup's manifest, and the file that keeps what was overwritten."""
    # Not at the top: the commands import this module before Django is set up.
    from uncertainty_app.certificates.integrity import carrying_over
    from uncertainty_app.jobs.restoring import keep_numbers, lost_jobs
    from uncertainty_app.ledger import outside
    from uncertainty_app.mail import journal, restoring

    with archive.reading(path) as reader:
        _check_description(reader.manifest)
        occupied = _is_occupied()
        later = carrying_over.later_records(reader, path, has_database=occupied)
        dropped = list(carrying_over.described(later, reader))
        lost = lost_jobs(reader) if occupied else []
        dropped += [f"Job {job} is not in the backup. Its number stays used." for job in lost]
        if occupied:
            dropped += _later_rows(reader.manifest)
        if occupied and not overwrite:
            refused = f"{connection.settings_dict['NAME']} already holds data, so nothing was changed."
            raise BackupError("\n".join([refused, *dropped, "To replace the data with the backup, add --overwrite."]))
        for line in dropped:
            tell(line)

        def build() -> None:
            _build(reader)
            carrying_over.carry_over(later, reader.manifest.created_at)
            keep_numbers(lost)
            journal.take_over(path)
            restoring.pause()

        try:
            replace = _replace_postgresql if connection.vendor == "postgresql" else _replace_sqlite
            kept = replace(build, occupied)
        except (DatabaseError, sqlite3.Error) as error:
            raise BackupError(f"The backup could not be restored, and nothing was changed: {error}") from error
    outside.catch_up()
    return reader.manifest, kept


def _later_rows(manifest: archive.Manifest) -> Iterator[str]:
    for model in map(apps.get_model, COUNTED):
        table = manifest.tables.get(model._meta.db_table)
        with suppress(DatabaseError):
            if table and (count := model._base_manager.filter(pk__gt=table.last_id or 0).count()):
                name = model._meta.verbose_name if count == 1 else model._meta.verbose_name_plural
                yield f"Not in the backup, and dropped by the restore: {count} {name}."


def _is_occupied() -> bool:
    """An installation that was only started holds nothing but Django's own bookkeeping."""
    try:
        tables = connection.introspection.table_names()
        with connection.cursor() as cursor:
            for table in tables:
                if not table.startswith(("django_", "auth_", "axes_")):
                    cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
                    if cursor.fetchone():
                        return True
    except DatabaseError as error:
        if isinstance(error, OperationalError):
            raise
        return True  # a damaged file, which is the very time for a restore
    return False


def _replace_postgresql(build: Build, occupied: bool) -> Path | None:
    schema = Schema()
    kept = _keep_as_backup(schema) if occupied else None
    ours = ("django_", *(f"{app}_" for app, _ in schema.applied))
    with transaction.atomic(), connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            if table.startswith(ours):
                cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)} CASCADE")
        build()
        cursor.execute("ANALYZE")
    return kept


def _replace_sqlite(build: Build, occupied: bool) -> Path | None:
    live, kept = Path(connection.settings_dict["NAME"]), None
    with tempfile.TemporaryDirectory(dir=live.parent, prefix="restoring-") as folder:
        draft = Path(folder, live.name)
        with _connected_to(draft):
            build()
        if occupied:
            kept = _keep_sqlite(live)
        # SQLite's own copy is one transaction and, unlike a renamed file, leaves no stale write-ahead log behind.
        with closing(sqlite3.connect(draft)) as source, closing(sqlite3.connect(live)) as target:
            source.backup(target)
    return kept


def _keep_as_backup(schema: Schema) -> Path | None:
    if not schema.applied or schema.is_newer(schema.applied):
        return None
    kept = keepsake_path("before-restore")
    write_backup(kept)
    return kept


def _keep_sqlite(live: Path) -> Path:
    with suppress(DatabaseError, ValueError):
        if kept := _keep_as_backup(Schema()):
            return kept
    # This version cannot read it, as it is damaged or newer: the files are moved aside as they are.
    connection.close()
    kept = keepsake_path("before-restore", ".sqlite3")
    for ending in ("", "-wal", "-shm"):
        if (file := Path(f"{live}{ending}")).exists():
            file.rename(f"{kept}{ending}")
    return kept


@contextmanager
def _connected_to(file: Path) -> Iterator[None]:
    """The default connection itself is redirected, since that is the one a data migration uses."""
    live = connection.settings_dict["NAME"]
    connection.close()
    connection.settings_dict["NAME"] = file
    try:
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA synchronous=OFF")
            cursor.execute("PRAGMA cache_size=-100000")
        yield
    finally:
        connection.close()
        connection.settings_dict["NAME"] = live


def _check_description(manifest: archive.Manifest) -> None:
    schema, then = Schema(), set(manifest.migrations)
    if schema.is_newer(then):
        raise archive.made_by_newer(manifest)
    described = {name: sorted(table.columns) for name, table in manifest.tables.items()}
    if not (
        then
        and schema.is_whole(then)
        and described == {name: sorted(rows.columns(model)) for name, model in schema.models(then).items()}
    ):
        raise BackupError("The backup is damaged: its tables are not those that its version had.")


def _build(reader: archive.Reader) -> None:
    """Fill an empty database: the tables as they were, then the rows, then the migrations written since."""
    schema, manifest = Schema(), reader.manifest
    then = set(manifest.migrations)
    models = schema.models(then)
    schema.apply(then)
    with transaction.atomic(), connection.cursor() as cursor:
        for name, table in manifest.tables.items():
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(name)}")  # whatever a migration put there
            if rows.insert_rows(models[name], table.columns, reader.rows(name)) != table.rows:
                raise BackupError(f"The backup is damaged: the table {name} should have {table.rows} rows.")
            if table.last_id:
                rows.set_last_id(models[name], table.last_id)
    schema.apply(schema.pending)
    call_command("migrate", verbosity=0, interactive=False)  # nothing is left but Django's own bookkeeping
