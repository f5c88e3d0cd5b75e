from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("calibrations", "0009_remove_point_run"),
    ]

    operations = [
        migrations.AlterField(
            model_name="calibration",
            name="state",
            field=models.CharField(
                choices=[
                    ("draft", "Draft"),
                    ("in_review", "In review"),
                    ("issued", "Issued"),
                    ("superseded", "Replaced"),
                    ("withdrawn", "Withdrawn"),
                ],
                default="draft",
                max_length=20,
                verbose_name="state",
            ),
        ),
        migrations.AlterField(
            model_name="historicalcalibration",
            name="state",
            field=models.CharField(
                choices=[
                    ("draft", "Draft"),
                    ("in_review", "In review"),
                    ("issued", "Issued"),
                    ("superseded", "Replaced"),
                    ("withdrawn", "Withdrawn"),
                ],
                default="draft",
                max_length=20,
                verbose_name="state",
            ),
        ),
    ]
