"""Whether the database can be used."""

import sqlite3

from django.contrib.auth.decorators import login_not_required
from django.db import Error, connection
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

DATABASE_DOWN = _(
    "Plateau cannot use its database, so this could not be done. Try again in a minute. "
    "If this goes on, ask your administrator to check the database; the log has the details."
)
DATABASE_BUSY = _("The database was busy with other work for too long, so this could not be done. Try again.")


def database_trouble(error: BaseException | None) -> str:
    """What to tell the user, if the error comes from a database that is down or busy. Otherwise empty."""
    if not isinstance(error, Error):
        return ""
    if getattr(error.__cause__, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY:
        return str(DATABASE_BUSY)
    return "" if _database_answers() else str(DATABASE_DOWN)


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    except Error:
        return False
    return True


@login_not_required
def healthz(request: HttpRequest) -> HttpResponse:
    if not _database_answers():
        return HttpResponse("database unavailable\n", content_type="text/plain", status=503)
    return HttpResponse("ok\n", content_type="text/plain")
