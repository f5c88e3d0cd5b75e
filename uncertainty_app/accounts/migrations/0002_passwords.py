"""Marks passwords that an administrator set, and purges failed sign-ins, whose names may be mistyped passwords.

It must not depend on the migrations of axes: backups hold neither those nor their tables.
"""

from typing import Any

from django.db import migrations, models

ATTEMPTS = "axes_accessattempt"


def purge_failed_sign_ins(apps: Any, editor: Any) -> None:
    connection = editor.connection
    if ATTEMPTS not in connection.introspection.table_names():
        return
    if connection.vendor == "postgresql":
        editor.execute(f"TRUNCATE {ATTEMPTS} CASCADE")  # DELETE would leave the rows in the table's file
        return

    def rewrite_file() -> None:
        # Rows that were deleted long ago can still be read in free pages and in the write-ahead log.
        with connection.cursor() as cursor:
            cursor.execute("VACUUM")
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    editor.execute(f"DELETE FROM {ATTEMPTS}")
    # VACUUM cannot run in a transaction. If the disk has no room for it, that is logged and the upgrade goes on.
    connection.on_commit(rewrite_file, robust=True)


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial")]

    operations = [
        migrations.AddField("user", "must_change_password", models.BooleanField(default=False, editable=False)),
        migrations.RunPython(purge_failed_sign_ins, migrations.RunPython.noop),
    ]
