import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("registry", "0003_instrument_failure"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="certifiedvalue",
            name="drift",
            field=models.CharField(blank=True, max_length=100, verbose_name="drift"),
        ),
        migrations.AddField(
            model_name="certifiedvalue",
            name="mpe",
            field=models.CharField(blank=True, max_length=100, verbose_name="MPE"),
        ),
        migrations.AddField(
            model_name="certifiedvalue",
            name="stated_as",
            field=models.CharField(
                choices=[
                    ("value", "the value itself"),
                    ("deviation", "a deviation: value = nominal + figure"),
                    ("error", "an error of the nominal: value = nominal − figure"),
                ],
                default="value",
                max_length=20,
                verbose_name="stated as",
            ),
        ),
        migrations.AddField(
            model_name="historicalcertifiedvalue",
            name="drift",
            field=models.CharField(blank=True, max_length=100, verbose_name="drift"),
        ),
        migrations.AddField(
            model_name="historicalcertifiedvalue",
            name="mpe",
            field=models.CharField(blank=True, max_length=100, verbose_name="MPE"),
        ),
        migrations.AddField(
            model_name="historicalcertifiedvalue",
            name="stated_as",
            field=models.CharField(
                choices=[
                    ("value", "the value itself"),
                    ("deviation", "a deviation: value = nominal + figure"),
                    ("error", "an error of the nominal: value = nominal − figure"),
                ],
                default="value",
                max_length=20,
                verbose_name="stated as",
            ),
        ),
        migrations.AddField(
            model_name="historicalstandardcertificate",
            name="drift",
            field=models.CharField(
                blank=True,
                help_text="Limits for each line that has none of its own, such as 0.01 K or 5 ppm.",
                max_length=100,
                verbose_name="drift",
            ),
        ),
        migrations.AddField(
            model_name="historicalstandardcertificate",
            name="kind",
            field=models.CharField(
                choices=[
                    ("values", "Certified values"),
                    ("corrections", "Table of corrections"),
                    ("curve", "Correction curve"),
                    ("specification", "Specification"),
                ],
                default="values",
                max_length=20,
                verbose_name="kind",
            ),
        ),
        migrations.AddField(
            model_name="standardcertificate",
            name="drift",
            field=models.CharField(
                blank=True,
                help_text="Limits for each line that has none of its own, such as 0.01 K or 5 ppm.",
                max_length=100,
                verbose_name="drift",
            ),
        ),
        migrations.AddField(
            model_name="standardcertificate",
            name="kind",
            field=models.CharField(
                choices=[
                    ("values", "Certified values"),
                    ("corrections", "Table of corrections"),
                    ("curve", "Correction curve"),
                    ("specification", "Specification"),
                ],
                default="values",
                max_length=20,
                verbose_name="kind",
            ),
        ),
        migrations.CreateModel(
            name="CertifiedCorrection",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("at", models.CharField(max_length=100, verbose_name="reading")),
                ("correction", models.CharField(max_length=100, verbose_name="figure")),
                ("unit", models.CharField(blank=True, max_length=40, verbose_name="unit")),
                ("U", models.CharField(db_column="expanded_uncertainty", max_length=100, verbose_name="U")),
                ("k", models.CharField(max_length=20, verbose_name="coverage factor")),
                ("drift", models.CharField(blank=True, max_length=100, verbose_name="drift")),
                (
                    "stated_as",
                    models.CharField(
                        choices=[
                            ("correction", "a correction: true value = reading + figure"),
                            ("error", "an error: true value = reading − figure"),
                            ("reference", "the true value itself"),
                        ],
                        default="correction",
                        max_length=20,
                        verbose_name="stated as",
                    ),
                ),
                (
                    "certificate",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="corrections",
                        to="registry.standardcertificate",
                    ),
                ),
            ],
            options={
                "verbose_name": "correction at",
                "verbose_name_plural": "corrections",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="CorrectionCurve",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("span", models.CharField(max_length=100, verbose_name="range")),
                ("origin", models.CharField(blank=True, max_length=100, verbose_name="origin")),
                ("coefficients", models.CharField(max_length=500, verbose_name="coefficients")),
                ("unit", models.CharField(blank=True, max_length=40, verbose_name="unit")),
                ("U", models.CharField(db_column="expanded_uncertainty", max_length=100, verbose_name="U")),
                ("k", models.CharField(max_length=20, verbose_name="coverage factor")),
                (
                    "certificate",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="curve",
                        to="registry.standardcertificate",
                    ),
                ),
            ],
            options={
                "verbose_name": "correction curve",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="HistoricalCertifiedCorrection",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("at", models.CharField(max_length=100, verbose_name="reading")),
                ("correction", models.CharField(max_length=100, verbose_name="figure")),
                ("unit", models.CharField(blank=True, max_length=40, verbose_name="unit")),
                ("U", models.CharField(db_column="expanded_uncertainty", max_length=100, verbose_name="U")),
                ("k", models.CharField(max_length=20, verbose_name="coverage factor")),
                ("drift", models.CharField(blank=True, max_length=100, verbose_name="drift")),
                (
                    "stated_as",
                    models.CharField(
                        choices=[
                            ("correction", "a correction: true value = reading + figure"),
                            ("error", "an error: true value = reading − figure"),
                            ("reference", "the true value itself"),
                        ],
                        default="correction",
                        max_length=20,
                        verbose_name="stated as",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "certificate",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="registry.standardcertificate",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical correction at",
                "verbose_name_plural": "historical corrections",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalCorrectionCurve",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("span", models.CharField(max_length=100, verbose_name="range")),
                ("origin", models.CharField(blank=True, max_length=100, verbose_name="origin")),
                ("coefficients", models.CharField(max_length=500, verbose_name="coefficients")),
                ("unit", models.CharField(blank=True, max_length=40, verbose_name="unit")),
                ("U", models.CharField(db_column="expanded_uncertainty", max_length=100, verbose_name="U")),
                ("k", models.CharField(max_length=20, verbose_name="coverage factor")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "certificate",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="registry.standardcertificate",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical correction curve",
                "verbose_name_plural": "historical correction curves",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalSpecifiedRange",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("function", models.CharField(blank=True, max_length=100, verbose_name="function")),
                ("span", models.CharField(max_length=100, verbose_name="range")),
                ("frequency", models.CharField(blank=True, max_length=100, verbose_name="frequency")),
                ("width", models.CharField(max_length=200, verbose_name="specification")),
                ("coverage", models.CharField(max_length=20, verbose_name="stated at")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "certificate",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="registry.standardcertificate",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical range",
                "verbose_name_plural": "historical ranges",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="SpecifiedRange",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("function", models.CharField(blank=True, max_length=100, verbose_name="function")),
                ("span", models.CharField(max_length=100, verbose_name="range")),
                ("frequency", models.CharField(blank=True, max_length=100, verbose_name="frequency")),
                ("width", models.CharField(max_length=200, verbose_name="specification")),
                ("coverage", models.CharField(max_length=20, verbose_name="stated at")),
                (
                    "certificate",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="specification",
                        to="registry.standardcertificate",
                    ),
                ),
            ],
            options={
                "verbose_name": "range",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
    ]
