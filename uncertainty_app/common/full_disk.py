"""Telling a full disk from a fault of Plateau's own."""

import errno
import shutil
import sqlite3
import sys
from http import HTTPStatus

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _
from django.views import defaults

from uncertainty_app.common.health import database_trouble

MESSAGE = _(
    "The disk that Plateau writes to is full, so this could not be done. Nothing that was saved before is lost. "
    "Ask your administrator to free some space, then try again."
)
POSTGRESQL_DISK_FULL = "53100"
NO_ROOM_BYTES = 1024**2


def is_disk_full(error: BaseException | None) -> bool:
    while error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
            return True
        if getattr(error, "sqlstate", None) == POSTGRESQL_DISK_FULL:
            return True
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code == sqlite3.SQLITE_FULL:
            return True
        if code in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN):  # all it says when its side files do not fit
            return shutil.disk_usage(settings.DATA_DIR).free < NO_ROOM_BYTES
        error = error.__cause__ or error.__context__
    return False


def server_error(request: HttpRequest) -> HttpResponse:
    """The page for an exception that nothing caught. It is drawn without the request, so without the database."""
    if is_disk_full(sys.exception()):
        page = render_to_string("507.html", {"reason": MESSAGE})
        return HttpResponse(page, status=HTTPStatus.INSUFFICIENT_STORAGE)
    if trouble := database_trouble(sys.exception()):
        return HttpResponse(render_to_string("503.html", {"reason": trouble}), status=HTTPStatus.SERVICE_UNAVAILABLE)
    return defaults.server_error(request)
