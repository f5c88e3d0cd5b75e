import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("calibrations", "0004_standard_certificate_use"),
    ]

    operations = [
        migrations.CreateModel(
            name="PieceUse",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("line", models.TextField()),
                (
                    "use",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="pieces",
                        to="calibrations.standardcertificateuse",
                    ),
                ),
            ],
        ),
    ]
