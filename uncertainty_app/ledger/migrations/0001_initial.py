from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Entry",
            fields=[
                ("position", models.PositiveBigIntegerField(primary_key=True, serialize=False)),
                ("kind", models.CharField(db_index=True, max_length=20)),
                ("at", models.CharField(max_length=40)),
                ("token", models.CharField(db_index=True, max_length=32)),
                ("number", models.CharField(db_index=True, max_length=80)),
                ("series", models.CharField(max_length=80)),
                ("sequence", models.PositiveBigIntegerField()),
                ("details", models.TextField()),
                ("previous", models.CharField(max_length=64)),
                ("digest", models.CharField(max_length=64)),
            ],
            options={
                "indexes": [models.Index(fields=["series", "sequence"], name="entry_by_place")],
            },
        ),
    ]
