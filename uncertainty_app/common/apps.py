from typing import Any

from django.apps import AppConfig
from django.db.backends.signals import connection_created

from uncertainty_app.common import checkpoints


class CommonConfig(AppConfig):
    name = "uncertainty_app.common"

    def ready(self) -> None:
        connection_created.connect(checkpoints.on_new_connection)
        connection_created.connect(_turn_off_jit)


def _turn_off_jit(connection: Any, **signal: object) -> None:
    """PostgreSQL would spend seconds compiling a query about the jobs that takes a tenth of a second to run."""
    if connection.vendor == "postgresql":
        connection.connection.execute("SET jit = off")
