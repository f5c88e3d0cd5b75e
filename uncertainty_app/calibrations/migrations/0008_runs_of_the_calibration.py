from typing import Any

from django.db import migrations


def link(apps: Any, schema_editor: Any) -> None:
    """Each point's run becomes one of its calibration's."""
    alias = schema_editor.connection.alias
    points = apps.get_model("calibrations", "Point").objects.using(alias).filter(run__isnull=False)
    Link = apps.get_model("calibrations", "Calibration").runs.through
    pairs = set(points.values_list("calibration", "run"))
    Link.objects.using(alias).bulk_create(
        (Link(calibration_id=calibration, run_id=run) for calibration, run in sorted(pairs)), ignore_conflicts=True
    )


class Migration(migrations.Migration):
    dependencies = [("calibrations", "0007_procedures_and_cell_changes")]

    operations = [migrations.RunPython(link, migrations.RunPython.noop)]
