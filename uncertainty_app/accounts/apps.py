from typing import Any

from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in
from django.utils import timezone


def note_sign_in(user: Any, **kwargs: Any) -> None:
    # Django's own receiver calls save(), which would put an empty entry in the user's history at each sign-in.
    type(user)._default_manager.filter(pk=user.pk).update(last_login=timezone.now())


class AccountsConfig(AppConfig):
    name = "uncertainty_app.accounts"

    def ready(self) -> None:
        user_logged_in.disconnect(dispatch_uid="update_last_login")
        user_logged_in.connect(note_sign_in)
