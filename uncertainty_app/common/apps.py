from django.apps import AppConfig
from django.db.backends.signals import connection_created

from uncertainty_app.common import checkpoints


class CommonConfig(AppConfig):
    name = "uncertainty_app.common"

    def ready(self) -> None:
        connection_created.connect(checkpoints.on_new_connection)
