"""Where the key is: in the file that the environment names, or else in the data folder."""

import os
from functools import lru_cache
from pathlib import Path

from django.conf import settings
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from uncertainty_app.certificates.sealing.keys import Key, UnusableKey, read_key
from uncertainty_app.data_folder import write_secret

KEY_VARIABLE = "PLATEAU_SEAL_KEY_FILE"
PASSWORD_VARIABLE = "PLATEAU_SEAL_PASSWORD_FILE"

# Opening a key is slow by design, and the home page asks for it. The file is still read each time.
_read_key_once = lru_cache(maxsize=1)(read_key)


def is_named_by_environment() -> bool:
    return bool(os.environ.get(KEY_VARIABLE))


def load() -> Key | None:
    """None if this computer has no key. Raises UnusableKey if it has one that cannot be read."""
    if is_named_by_environment():
        return _read_key_once(_named_by(KEY_VARIABLE), _password_from_environment())
    try:
        return _read_key_once(_path().read_bytes(), _own_password())
    except FileNotFoundError:
        return None
    except (OSError, UnusableKey):
        message = _(
            "The seal’s key in the data folder cannot be read. "
            "Its file is damaged or barred, or Plateau’s secret key has changed."
        )
        raise UnusableKey("unreadable", message) from None


def store(key: Key) -> None:
    """Under a password of Plateau's own, so that the one that was typed is kept nowhere."""
    try:
        write_secret(_path(), key.as_pkcs12(_own_password()))
    except OSError as error:
        message = _("The seal’s key could not be written to the data folder: %(cause)s.")
        raise UnusableKey("unwritable", message % {"cause": error.strerror}) from None


def delete() -> None:
    try:
        _path().unlink(missing_ok=True)
    except OSError as error:
        message = _("The seal’s key could not be deleted from the data folder: %(cause)s.")
        raise UnusableKey("unwritable", message % {"cause": error.strerror}) from None
    _read_key_once.cache_clear()


def _path() -> Path:
    return Path(settings.DATA_DIR, "seal-key.p12")


def _own_password() -> bytes:
    return salted_hmac("plateau.seal", "key file", algorithm="sha256").hexdigest().encode("ascii")


def _password_from_environment() -> bytes:
    if not os.environ.get(PASSWORD_VARIABLE):
        return b""
    # Editors add a line's end, and Notepad a byte order mark.
    return _named_by(PASSWORD_VARIABLE).removeprefix(b"\xef\xbb\xbf").rstrip(b"\r\n")


def _named_by(variable: str) -> bytes:
    try:
        return Path(os.environ[variable]).read_bytes()
    except OSError as error:
        # The value is not shown, as it may be the password itself, put there by mistake.
        message = _("The file that %(variable)s names for the seal cannot be read: %(cause)s.")
        raise UnusableKey("unreadable", message % {"variable": variable, "cause": error.strerror}) from None
