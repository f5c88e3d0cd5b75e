"""A whole laboratory in one file, whichever database holds it.

A backup records which migrations had been applied. Restoring builds the tables as they were then, loads the rows, and
migrates on from there, so every later release opens it. That holds as long as a released migration is never edited,
renamed or removed, and every migration can run inside a transaction.
"""


class BackupError(Exception):
    """The message names the cause, for the user."""
