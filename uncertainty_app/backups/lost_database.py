"""Telling a lost database from a new one, by a file in the data folder that says that a laboratory was set up.

Accounts are never deleted, so a database without one is not the database that had one.
"""

from contextlib import suppress
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection, transaction
from django.dispatch import Signal

from uncertainty_app.backups import BackupError, state

ACCOUNTS = "accounts_user"
NOTE = "A laboratory was set up here. While this file exists, Plateau refuses to start on an empty database.\n"

starting_anew = Signal()  # for whatever else the data folder remembers of the lost laboratory


def holds_laboratory() -> bool:
    if connection.vendor == "sqlite":
        # Not opened, because SQLite would delete the write-ahead log beside an empty file.
        file = Path(connection.settings_dict["NAME"])
        if not file.exists() or file.stat().st_size == 0:
            return False
    if ACCOUNTS not in connection.introspection.table_names():
        return False
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT 1 FROM {ACCOUNTS} LIMIT 1")
        return cursor.fetchone() is not None


def refuse_if_lost() -> None:
    """Also notes a laboratory that is there, which is how one from an earlier release comes to be watched."""
    if holds_laboratory():
        _note_laboratory()
    elif _marker().exists():
        raise BackupError(_advice())


def note_account(created: bool, **details: Any) -> None:
    """Receives an account's post_save, so that a new laboratory is watched from its first moment."""
    if created:
        transaction.on_commit(_note_laboratory)


def note_replaced() -> None:
    if holds_laboratory():
        _note_laboratory()
    else:
        _marker().unlink(missing_ok=True)


def start_anew() -> None:
    if holds_laboratory():
        raise BackupError(
            "The database holds a laboratory, so nothing was changed. "
            "For a second laboratory, set PLATEAU_DATA_DIR to another folder."
        )
    with state.changing() as known:
        known.backups, known.findings, known.failure = [], [], ""  # so the lost laboratory's files are never deleted
    starting_anew.send(None)
    _marker().unlink(missing_ok=True)


def _note_laboratory() -> None:
    if not _marker().exists():
        with suppress(OSError):  # a full disk must not stop a backup to another one
            _marker().write_text(NOTE, encoding="utf-8")


def _marker() -> Path:
    return Path(settings.DATA_DIR, "laboratory.txt")


def _advice() -> str:
    lines = [
        f"The database {connection.settings_dict['NAME']} is empty or missing, but the data folder "
        f"{settings.DATA_DIR} has held a laboratory. Nothing was changed.",
        "If the database was moved, put it back. If it is in PostgreSQL, check DATABASE_URL.",
    ]
    if newest := state.read().newest:
        lines.append(f'Otherwise restore the last automatic backup:  plateau restore "{newest.path}"')
    else:
        lines.append("Otherwise restore your newest backup:  plateau restore FILE")
    lines.append("To give those records up and begin an empty laboratory:  plateau migrate --start-anew")
    return "\n".join(lines)
