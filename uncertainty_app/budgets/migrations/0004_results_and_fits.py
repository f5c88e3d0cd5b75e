from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("budgets", "0003_editing_period"),
    ]

    operations = [
        migrations.AddField(
            model_name="historicalinputquantity",
            name="confidence",
            field=models.TextField(blank=True, verbose_name="level of confidence"),
        ),
        migrations.AddField(
            model_name="historicalrevision",
            name="fits",
            field=models.JSONField(blank=True, default=list, verbose_name="fits"),
        ),
        migrations.AddField(
            model_name="historicalrevision",
            name="intermediates",
            field=models.JSONField(blank=True, default=list, verbose_name="intermediate results"),
        ),
        migrations.AddField(
            model_name="historicalrevision",
            name="results",
            field=models.JSONField(blank=True, default=list, verbose_name="results"),
        ),
        migrations.AddField(
            model_name="inputquantity",
            name="confidence",
            field=models.TextField(blank=True, verbose_name="level of confidence"),
        ),
        migrations.AddField(
            model_name="revision",
            name="fits",
            field=models.JSONField(blank=True, default=list, verbose_name="fits"),
        ),
        migrations.AddField(
            model_name="revision",
            name="intermediates",
            field=models.JSONField(blank=True, default=list, verbose_name="intermediate results"),
        ),
        migrations.AddField(
            model_name="revision",
            name="results",
            field=models.JSONField(blank=True, default=list, verbose_name="results"),
        ),
        migrations.AlterField(
            model_name="historicalinputquantity",
            name="kind",
            field=models.TextField(
                blank=True,
                choices=[
                    ("readings", "Repeated readings"),
                    ("certificate", "A certificate's U and k"),
                    ("limits", "Limits ±a"),
                    ("range", "Limits, low to high"),
                    ("resolution", "A resolution"),
                    ("specification", "A data-sheet specification"),
                    ("shaped_specification", "A specification with k or a shape"),
                    ("standard_uncertainty", "A standard uncertainty"),
                    ("exact", "An exact value"),
                ],
                verbose_name="what is known",
            ),
        ),
        migrations.AlterField(
            model_name="inputquantity",
            name="kind",
            field=models.TextField(
                blank=True,
                choices=[
                    ("readings", "Repeated readings"),
                    ("certificate", "A certificate's U and k"),
                    ("limits", "Limits ±a"),
                    ("range", "Limits, low to high"),
                    ("resolution", "A resolution"),
                    ("specification", "A data-sheet specification"),
                    ("shaped_specification", "A specification with k or a shape"),
                    ("standard_uncertainty", "A standard uncertainty"),
                    ("exact", "An exact value"),
                ],
                verbose_name="what is known",
            ),
        ),
    ]
