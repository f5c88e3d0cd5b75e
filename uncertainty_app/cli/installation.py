"""Opening the installation's database for the commands that need one."""

import os
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.models.signals import post_save

from uncertainty_app.backups import BackupError, lost_database
from uncertainty_app.backups.backup import keepsake_path, write_backup
from uncertainty_app.backups.schema import Schema
from uncertainty_app.cli import CommandError

MIGRATION_LOCK = int.from_bytes(b"plateau")  # PostgreSQL names its advisory locks by number


@contextmanager
def plain_errors() -> Iterator[None]:
    """Faults of the set-up, not of the program, as messages without a traceback."""
    try:
        yield
    except (ImproperlyConfigured, BackupError) as error:
        raise CommandError(str(error)) from error
    except DatabaseError as error:
        raise CommandError(f"Cannot use the database {connection.settings_dict['NAME']}: {error}") from error
    except OSError as error:
        if error.filename is None:
            raise
        raise CommandError(f"Cannot use {error.filename}: {error.strerror}.") from error


def set_up_django() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "uncertainty_app.settings")
    with plain_errors():
        django.setup()


def current_schema() -> Schema:
    lost_database.refuse_if_lost()
    schema = Schema()
    if schema.is_newer(schema.applied):
        raise CommandError(
            f"A newer Plateau has upgraded the database {connection.settings_dict['NAME']}. Use that version, or "
            f"restore the backup that it made beforehand in {settings.DATA_DIR / 'backups'}."
        )
    return schema


def open_installation() -> None:
    """Set up Django and bring the database up to date, backing it up first if it holds anything."""
    set_up_django()
    post_save.connect(lost_database.note_account, sender=settings.AUTH_USER_MODEL)
    with plain_errors(), _one_migration_at_a_time():
        schema = current_schema()
        if not schema.pending:
            return
        if schema.applied:
            path = keepsake_path("before-upgrade")
            print(f"Backing up the database to {path} before upgrading it.", file=sys.stderr, flush=True)
            write_backup(path)
        schema.apply(schema.pending)
        call_command("migrate", verbosity=0, interactive=False)  # nothing is left but Django's own bookkeeping
        from uncertainty_app.ledger import outside  # it needs Django to be set up

        outside.catch_up()


@contextmanager
def _one_migration_at_a_time() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [MIGRATION_LOCK])
    else:
        # An empty SQLite file is a lock that works on every system and dies with its process.
        with closing(sqlite3.connect(settings.DATA_DIR / "migration.lock", timeout=24 * 3600)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            yield
