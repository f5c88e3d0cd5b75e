from django.apps import AppConfig
from django.conf import settings
from django.db.models.signals import post_save


class ApiConfig(AppConfig):
    name = "uncertainty_app.api"

    def ready(self) -> None:
        from uncertainty_app.api.tokens import revoke_when_shut_out

        post_save.connect(revoke_when_shut_out, sender=settings.AUTH_USER_MODEL)
