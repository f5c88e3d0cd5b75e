"""Making, checking and revoking personal tokens."""

import hashlib
import secrets

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.api.models import Token
from uncertainty_app.common.errors import Refused

PREFIX = "plateau_"  # so that one left in a file can be recognised


def _digest(secret: str) -> str:
    # 256 random bits cannot be guessed, so a slow password hash would add nothing.
    return hashlib.sha256(secret.encode("utf-8", "replace")).hexdigest()


@transaction.atomic
def create_token(user: User, name: str) -> str:
    """Returns the secret, which cannot be read again."""
    require(User.objects.select_for_update(no_key=True).get(pk=user.pk), Role.VIEWER)
    if user.tokens.filter(name=name, revoked_at=None).exists():
        raise Refused(_("You already have a token of this name. Revoke it, or choose another name."))
    secret = PREFIX + secrets.token_hex(32)
    Token(user=user, name=name, digest=_digest(secret)).save_as(user)
    return secret


@transaction.atomic
def revoke_token(user: User, pk: int) -> None:
    require(user, Role.VIEWER)
    for token in user.tokens.select_for_update().filter(pk=pk, revoked_at=None):
        token.revoked_at = timezone.now()
        token.save_as(user)


def revoke_when_shut_out(instance: User, raw: bool, **signal: object) -> None:
    """For good: a token left on some bench must not wake up when the account is opened again."""
    if raw:
        return
    if not instance.is_active:
        reason = _("The account was deactivated")
    elif instance.must_change_password:
        reason = _("An administrator set a new password")
    else:
        return
    for token in instance.tokens.filter(revoked_at=None):
        token.revoked_at = timezone.now()
        token.save_as(getattr(instance, "_history_user", None), reason)


def user_of(secret: str) -> User | None:
    living = Token.objects.filter(revoked_at=None, user__is_active=True)
    token = living.select_related("user").filter(digest=_digest(secret)).first()
    if token and token.last_used_on != timezone.localdate():
        Token.objects.filter(pk=token.pk).update(last_used_on=timezone.localdate())
    return token.user if token else None
