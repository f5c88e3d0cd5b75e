import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("calibrations", "0003_fill_particulars_and_failures")]

    operations = [
        migrations.RemoveConstraint("reliance", "reliance_stated_once"),
        migrations.RenameModel("Reliance", "StandardCertificateUse"),
        migrations.AlterField(
            "standardcertificateuse",
            "calibration",
            models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="certificate_uses",
                to="calibrations.calibration",
            ),
        ),
        migrations.AddConstraint(
            "standardcertificateuse",
            models.UniqueConstraint(fields=("calibration", "certificate"), name="certificate_used_once"),
        ),
    ]
