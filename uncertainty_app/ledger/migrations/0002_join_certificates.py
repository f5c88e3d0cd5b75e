from django.apps.registry import Apps
from django.db import migrations

from uncertainty_app.ledger.upgrading import join


def leave(apps: Apps, schema_editor: object) -> None:
    apps.get_model("ledger", "Entry").objects.all().delete()


class Migration(migrations.Migration):
    dependencies = [
        ("ledger", "0001_initial"),
        ("calibrations", "0009_remove_point_run"),
        ("certificates", "0001_initial"),
    ]

    operations = [migrations.RunPython(join, leave)]
