from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("calibrations", "0008_runs_of_the_calibration")]

    operations = [migrations.RemoveField(model_name="point", name="run")]
