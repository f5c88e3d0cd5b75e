from django.db import migrations

import calculations.fields


class Migration(migrations.Migration):
    dependencies = [("calculations", "0001_initial")]

    operations = [
        migrations.AddField(model_name="run", name="methods", field=calculations.fields.DocumentField(null=True)),
    ]
