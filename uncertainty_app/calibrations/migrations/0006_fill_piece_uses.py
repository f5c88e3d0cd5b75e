from typing import Any

from django.db import migrations


def fill(apps: Any, schema_editor: Any) -> None:
    """From the results that were frozen at submission."""
    alias = schema_editor.connection.alias
    uses = apps.get_model("calibrations", "StandardCertificateUse").objects.using(alias)
    points = apps.get_model("calibrations", "Point").objects.using(alias)
    PieceUse = apps.get_model("calibrations", "PieceUse")
    for pk, calibration, certificate in list(uses.values_list("pk", "calibration", "certificate")):
        lines: dict[str, None] = {}
        for stated in points.filter(calibration=calibration).values_list("stated", flat=True):
            for used in (stated or {}).get("standards", []):
                if used["certificate_id"] == certificate and used.get("nominal"):
                    lines[used["nominal"]] = None
        PieceUse.objects.using(alias).bulk_create(PieceUse(use_id=pk, line=line) for line in lines)


def empty(apps: Any, schema_editor: Any) -> None:
    apps.get_model("calibrations", "PieceUse").objects.using(schema_editor.connection.alias).all().delete()


class Migration(migrations.Migration):
    dependencies = [("calibrations", "0005_piece_use")]

    operations = [migrations.RunPython(fill, empty)]
