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
            name="results",
            field=models.JSONField(blank=True, default=list, verbose_name="results"),
        ),
    ]
