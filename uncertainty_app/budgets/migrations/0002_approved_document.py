from typing import Any

from django.db import migrations, models

import calculations.fields


def copy_from_the_approved_run(apps: Any, schema_editor: Any) -> None:
    """The run that a revision was approved on holds its document as the converter of that day wrote it."""
    runs = apps.get_model("calculations", "Run").objects.filter(pk=models.OuterRef("approved_run"))
    approved = apps.get_model("budgets", "Revision").objects.filter(approved_run__isnull=False)
    approved.update(approved_document=models.Subquery(runs.values("budget")))


class Migration(migrations.Migration):
    dependencies = [("budgets", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="revision",
            name="approved_document",
            field=calculations.fields.DocumentField(editable=False, null=True),
        ),
        migrations.RunPython(copy_from_the_approved_run, migrations.RunPython.noop),
    ]
