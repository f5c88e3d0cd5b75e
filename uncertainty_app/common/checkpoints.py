"""Copying SQLite's write-ahead log into the database only while nobody can write.

Up to SQLite 3.51.2, a checkpoint that starts just as another connection writes to the beginning of the log can lose
pages (https://sqlite.org/wal.html#walresetbug). Automatic checkpoints run after the write lock is let go, so they are
turned off. The checkpoint of the last connection to close is safe, as it locks the whole database.
"""

import logging
import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

logger = logging.getLogger(__name__)

LOG_BYTES = 4 * 1024**2  # about where SQLite would checkpoint by itself


def on_new_connection(connection: Any, **signal: object) -> None:
    """Each request opens a connection, so the log is looked at for as long as anybody works."""
    if connection.vendor != "sqlite":
        return
    connection.connection.execute("PRAGMA wal_autocheckpoint=0")
    connection.connection.execute(f"PRAGMA journal_size_limit={LOG_BYTES}")  # the file shrinks when the log restarts
    database = Path(connection.settings_dict["NAME"]).resolve()
    with suppress(FileNotFoundError):
        if Path(f"{database}-wal").stat().st_size > LOG_BYTES:
            _checkpoint(connection.connection, database)


def _checkpoint(connection: sqlite3.Connection, database: Path) -> None:
    # The stricter modes of wal_checkpoint take the write lock too, but go on without it when it is busy.
    try:
        with closing(sqlite3.connect(database, timeout=0)) as write_lock:
            write_lock.execute("BEGIN IMMEDIATE")
            connection.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()
    except sqlite3.OperationalError as error:
        # The log keeps everything, and the next connection tries again. A full disk must not stop people reading.
        if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
            logger.warning("The write-ahead log could not be copied into the database: %s", error)
