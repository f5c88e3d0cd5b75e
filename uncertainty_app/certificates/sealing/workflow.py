"""Setting the seal up, removing it and using it.

One rule decides: the key that this computer has must be the one on record, or there must be neither. Anything else
blocks issuing, so that neither a restore nor a changed file ends or alters the sealing unnoticed.
"""

from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.certificates.models import Seal
from uncertainty_app.certificates.sealing import key_file
from uncertainty_app.certificates.sealing.keys import Key, UnusableKey, minute, read_key
from uncertainty_app.certificates.sealing.pades import with_seal
from uncertainty_app.common.errors import Refused
from uncertainty_app.registry.workflow import lock_registry

EXPIRES_SOON = timedelta(days=60)


@dataclass(frozen=True)
class Notice:
    code: str
    text: str
    blocks_issuing: bool


def sealed(pdf: bytes) -> bytes:
    """The file to issue, which is the same file if the laboratory has no seal. Raises UnusableKey."""
    key = _key_in_use()
    return with_seal(pdf, key) if key else pdf


def notice() -> Notice | None:
    try:
        key = _key_in_use()
    except UnusableKey as unusable:
        return Notice(unusable.code, str(unusable), blocks_issuing=True)
    if key and key.valid_until - timezone.now() <= EXPIRES_SOON:
        text = _("The seal’s key expires on %(end)s.") % {"end": minute(key.valid_until)}
        return Notice("expires_soon", text, blocks_issuing=False)
    return None


def obstacles() -> list[str]:
    found = notice()
    if found and found.blocks_issuing:
        return [" ".join([found.text, _("An administrator can put this right on the Seal page.")])]
    return []


def set_up(user: User, file: bytes, password: str) -> None:
    """A key that cannot seal today is refused, and the one in use stays."""
    require(user, Role.ADMINISTRATOR)
    _require_no_variable()
    key = read_key(file, password.encode("utf-8"))
    key.require_in_date()
    with transaction.atomic():
        _record(user, key, _("The key file was uploaded."))
        key_file.store(key)


def accept(user: User, fingerprint: str) -> None:
    """Put on record the key that this computer already has. `fingerprint` says which one the user saw."""
    require(user, Role.ADMINISTRATOR)
    key = key_file.load()
    if key is None or key.fingerprint != fingerprint:
        raise Refused(_("The key has changed since you opened this page. Look at it again."))
    key.require_in_date()
    with transaction.atomic():
        _record(user, key, _("The key that was found on the computer was accepted."))


def remove(user: User, reason: str) -> None:
    require(user, Role.ADMINISTRATOR)
    _require_no_variable()
    with transaction.atomic():
        lock_registry()
        if seal := Seal.objects.first():
            seal.delete_as(user, reason)
        key_file.delete()


def _key_in_use() -> Key | None:
    seal, key = Seal.objects.first(), key_file.load()
    if key is None:
        if seal is None:
            return None
        message = _(
            "The laboratory seals its certificates, but the key (%(holder)s) is not on this computer. "
            "A backup does not hold it."
        )
        raise UnusableKey("missing", message % {"holder": seal.holder})
    key.require_in_date()
    if seal is None or seal.fingerprint != key.fingerprint:
        message = _("This computer has a key for the seal (%(holder)s) that no administrator has accepted yet.")
        raise UnusableKey("not_accepted", message % {"holder": key.holder})
    return key


def _record(user: User, key: Key, reason: str) -> None:
    lock_registry()
    seal = Seal.objects.first() or Seal()
    seal.holder, seal.issuer, seal.fingerprint = key.holder, key.issuer, key.fingerprint
    seal.valid_from, seal.valid_until = key.valid_from, key.valid_until
    seal.save_as(user, reason)


def _require_no_variable() -> None:
    if key_file.is_named_by_environment():
        message = _("The key is named by %(variable)s. Whoever runs the server must first unset that variable.")
        raise Refused(message % {"variable": key_file.KEY_VARIABLE})
