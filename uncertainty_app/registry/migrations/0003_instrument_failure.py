from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("registry", "0002_budget_defaults"),
    ]

    operations = [
        migrations.AddField(
            model_name="instrument",
            name="failed_on",
            field=models.DateField(editable=False, null=True, verbose_name="failed on"),
        ),
        migrations.AddField(
            model_name="instrument",
            name="failure",
            field=models.CharField(
                blank=True,
                choices=[("conditional_fail", "Conditional fail"), ("fail", "Failed")],
                editable=False,
                max_length=20,
                verbose_name="failure",
            ),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(
                condition=models.Q(("failed_on__isnull", False)), fields=["failed_on"], name="instrument_by_failure"
            ),
        ),
    ]
