import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import uncertainty_app.calibrations.models
import uncertainty_app.common.forms


class Migration(migrations.Migration):
    dependencies = [
        ("budgets", "0004_results_and_fits"),
        ("calculations", "0001_initial"),
        ("calibrations", "0006_fill_piece_uses"),
        ("procedures", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="calibration",
            name="humidity",
            field=models.CharField(
                blank=True, help_text="Such as 45 %, or 42 to 48 %.", max_length=60, verbose_name="relative humidity"
            ),
        ),
        migrations.AddField(
            model_name="calibration",
            name="pressure",
            field=models.CharField(
                blank=True, help_text="Such as 1003 hPa.", max_length=60, verbose_name="air pressure"
            ),
        ),
        migrations.AddField(
            model_name="calibration",
            name="procedure_revision",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="calibrations",
                to="procedures.procedurerevision",
                verbose_name="procedure",
            ),
        ),
        migrations.AddField(
            model_name="calibration",
            name="runs",
            field=models.ManyToManyField(editable=False, related_name="+", to="calculations.run"),
        ),
        migrations.AddField(
            model_name="calibration",
            name="started_on",
            field=models.DateField(
                blank=True,
                help_text="Only if the work took several days. The date of calibration is then its last day.",
                null=True,
                verbose_name="first day",
            ),
        ),
        migrations.AddField(
            model_name="calibration",
            name="temperature",
            field=models.CharField(
                blank=True,
                help_text="Such as 20.1 °C, or 19.8 to 20.4 °C.",
                max_length=60,
                verbose_name="ambient temperature",
            ),
        ),
        migrations.AddField(
            model_name="historicalcalibration",
            name="humidity",
            field=models.CharField(
                blank=True, help_text="Such as 45 %, or 42 to 48 %.", max_length=60, verbose_name="relative humidity"
            ),
        ),
        migrations.AddField(
            model_name="historicalcalibration",
            name="pressure",
            field=models.CharField(
                blank=True, help_text="Such as 1003 hPa.", max_length=60, verbose_name="air pressure"
            ),
        ),
        migrations.AddField(
            model_name="historicalcalibration",
            name="procedure_revision",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="procedures.procedurerevision",
                verbose_name="procedure",
            ),
        ),
        migrations.AddField(
            model_name="historicalcalibration",
            name="started_on",
            field=models.DateField(
                blank=True,
                help_text="Only if the work took several days. The date of calibration is then its last day.",
                null=True,
                verbose_name="first day",
            ),
        ),
        migrations.AddField(
            model_name="historicalcalibration",
            name="temperature",
            field=models.CharField(
                blank=True,
                help_text="Such as 20.1 °C, or 19.8 to 20.4 °C.",
                max_length=60,
                verbose_name="ambient temperature",
            ),
        ),
        migrations.AddField(
            model_name="historicalpoint",
            name="cells",
            field=models.JSONField(blank=True, default=dict, verbose_name="cell"),
        ),
        migrations.AddField(
            model_name="historicalpoint",
            name="table",
            field=models.CharField(blank=True, max_length=2000, verbose_name="table"),
        ),
        migrations.AddField(
            model_name="point",
            name="cells",
            field=models.JSONField(blank=True, default=dict, verbose_name="cell"),
        ),
        migrations.AddField(
            model_name="point",
            name="stamp",
            field=models.CharField(default=uncertainty_app.calibrations.models.new_key, editable=False, max_length=16),
        ),
        migrations.AddField(
            model_name="point",
            name="table",
            field=models.CharField(blank=True, max_length=2000, verbose_name="table"),
        ),
        migrations.AlterField(
            model_name="calibration",
            name="conditions",
            field=models.TextField(
                blank=True,
                help_text="In words, such as how long the item was left to settle.",
                max_length=2000,
                validators=[uncertainty_app.common.forms.validate_printable],
                verbose_name="other ambient conditions",
            ),
        ),
        migrations.AlterField(
            model_name="calibration",
            name="method",
            field=models.TextField(
                blank=True,
                help_text="The certificate names it. If you leave it empty, it takes the procedure’s or the budgets’ titles.",
                max_length=2000,
                validators=[uncertainty_app.common.forms.validate_printable],
                verbose_name="method",
            ),
        ),
        migrations.AlterField(
            model_name="historicalcalibration",
            name="conditions",
            field=models.TextField(
                blank=True,
                help_text="In words, such as how long the item was left to settle.",
                max_length=2000,
                validators=[uncertainty_app.common.forms.validate_printable],
                verbose_name="other ambient conditions",
            ),
        ),
        migrations.AlterField(
            model_name="historicalcalibration",
            name="method",
            field=models.TextField(
                blank=True,
                help_text="The certificate names it. If you leave it empty, it takes the procedure’s or the budgets’ titles.",
                max_length=2000,
                validators=[uncertainty_app.common.forms.validate_printable],
                verbose_name="method",
            ),
        ),
        migrations.AlterField(
            model_name="point",
            name="revision",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="budgets.revision",
                verbose_name="budget",
            ),
        ),
        migrations.CreateModel(
            name="CellChange",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=32)),
                ("subject", models.TextField()),
                ("changes", models.JSONField()),
                ("user_name", models.CharField(max_length=200)),
                ("changed_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "calibration",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="cell_changes",
                        to="calibrations.calibration",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
    ]
