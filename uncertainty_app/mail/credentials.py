"""The mail server's password. It is a file in the data folder, so no backup, history or export can hold it.

The file names the server that the password was typed for, and gives it out for no other. It is written even if there
is no password: a computer sends mail only once an administrator has saved the settings on it.
"""

import json
from base64 import urlsafe_b64encode
from pathlib import Path

from cryptography.fernet import Fernet, InvalidToken
from django.conf import settings
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_variables

from uncertainty_app.common.errors import Refused
from uncertainty_app.data_folder import write_secret
from uncertainty_app.mail.models import MailServer


@sensitive_variables()
def password_for(server: MailServer) -> str | None:
    """None if this computer has none for this server and user."""
    try:
        stored = json.loads(_cipher().decrypt(_path().read_bytes()))
    except (OSError, InvalidToken):
        return None
    return str(stored["password"]) if stored["account"] == _account(server) else None


@sensitive_variables()
def store(server: MailServer, password: str) -> None:
    content = _cipher().encrypt(json.dumps({"account": _account(server), "password": password}).encode())
    try:
        write_secret(_path(), content)
    except OSError as error:
        message = _("The password could not be written to the data folder: %(cause)s.")
        raise Refused(message % {"cause": error.strerror}) from None


def exist() -> bool:
    return _path().exists()


def _account(server: MailServer) -> list[object]:
    return [server.host, server.port, server.username]


def _cipher() -> Fernet:
    return Fernet(urlsafe_b64encode(salted_hmac("plateau.mail", "password", algorithm="sha256").digest()))


def _path() -> Path:
    return Path(settings.DATA_DIR, "mail-password")
