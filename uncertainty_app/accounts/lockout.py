"""The name under which wrong passwords are counted."""

from collections.abc import Mapping

from django.http import HttpRequest
from django.utils.crypto import salted_hmac

from uncertainty_app.accounts.models import User


def counted_name(request: HttpRequest, credentials: Mapping[str, str] | None) -> str:
    """An account's name as it is. Anything else may be a password in the wrong field, and is not kept.

    Unknown names still lock one by one, or the lock would show which accounts exist. Their digest is too short to
    confirm a guess at what was typed.
    """
    typed = (credentials or request.POST).get("username") or ""
    if User.objects.filter(username=typed).exists():
        return typed
    return "unknown " + salted_hmac("plateau.lockout", typed, algorithm="sha256").hexdigest()[:3]
