from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("budgets", "0002_approved_document")]

    operations = [
        migrations.RenameField("revision", "sitting", "editing_period"),
        migrations.RenameField("revision", "sitting_step", "editing_step"),
        migrations.RenameField("revision", "sitting_began", "editing_began"),
    ]
