"""Changes to accounts."""

from axes.utils import reset as forget_failed_sign_ins
from django.conf import settings
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import require
from uncertainty_app.accounts.models import Role, User
from uncertainty_app.common.errors import Refused


def _administrators() -> QuerySet[User]:
    # The sample laboratory's administrator has no password, and so is nobody.
    return User.objects.filter(role=Role.ADMINISTRATOR).exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX)


def set_up_token() -> str | None:
    """The secret in the set-up link; None once there is an administrator, so the link works once."""
    if _administrators().exists():
        return None
    return salted_hmac("plateau.set-up", "", algorithm="sha256").hexdigest()[:40]


def set_up_link() -> str | None:
    token = set_up_token()
    return token and settings.PUBLIC_URL + reverse("home:set_up", args=[token])


@transaction.atomic
def create_first_administrator(account: User) -> None:
    if set_up_token() is None:
        raise Refused(_("This installation already has an administrator."))
    account.role = Role.ADMINISTRATOR
    account.save_as(None, _("First-run set-up"))


@transaction.atomic
def save_user(user: User, account: User) -> None:
    require(user, Role.ADMINISTRATOR)
    administrators = _administrators().select_for_update().filter(is_active=True)
    if not account.is_administrator and [other.pk for other in administrators] == [account.pk]:
        raise Refused(_("This is the only administrator. Make someone else an administrator first."))
    if account.pk is None:
        account.must_change_password = True
    account.save_as(user)


@transaction.atomic
def set_password(user: User, account: User, password: str) -> None:
    """Also ends the account's other sign-ins, and lifts a lock after failed attempts.

    A password that someone else sets also revokes the account's tokens, and must be changed at sign-in.
    """
    if user != account:
        require(user, Role.ADMINISTRATOR)
    _store_password(user, account, password, _("Password changed"))


@transaction.atomic
def reset_password_from_command_line(account: User, password: str) -> None:
    _store_password(None, account, password, _("Password reset from the command line"))


def _store_password(user: User | None, account: User, password: str, reason: str) -> None:
    account.set_password(password)
    account.must_change_password = user != account
    account.save_as(user, reason)
    forget_failed_sign_ins(username=account.username)
