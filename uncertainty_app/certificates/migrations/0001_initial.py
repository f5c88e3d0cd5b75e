import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("calibrations", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Certificate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(max_length=80, unique=True, verbose_name="number")),
                ("series", models.CharField(editable=False, max_length=80)),
                ("sequence", models.PositiveBigIntegerField(editable=False)),
                (
                    "status",
                    models.CharField(
                        choices=[("valid", "Valid"), ("replaced", "Replaced"), ("withdrawn", "Withdrawn")],
                        default="valid",
                        max_length=20,
                        verbose_name="status",
                    ),
                ),
                ("withdrawal_reason", models.TextField(blank=True, editable=False)),
                ("issued_at", models.DateTimeField(editable=False)),
                ("sha256", models.CharField(max_length=64, verbose_name="SHA-256")),
                ("token", models.CharField(editable=False, max_length=32, unique=True)),
                ("issued_on", models.DateField(editable=False, verbose_name="date of issue")),
                ("calibrated_on", models.DateField(editable=False, verbose_name="date of calibration")),
                ("issuer", models.TextField(editable=False)),
                ("customer", models.TextField(editable=False, verbose_name="customer")),
                ("item", models.TextField(editable=False, verbose_name="item")),
                ("identification", models.TextField(editable=False, verbose_name="identification")),
                ("search_key", models.TextField(editable=False)),
                (
                    "calibration",
                    models.OneToOneField(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="certificate",
                        to="calibrations.calibration",
                    ),
                ),
                (
                    "issued_by",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "replaces",
                    models.OneToOneField(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replacement",
                        to="certificates.certificate",
                    ),
                ),
            ],
            options={
                "verbose_name": "certificate",
                "verbose_name_plural": "certificates",
            },
        ),
        migrations.CreateModel(
            name="Document",
            fields=[
                (
                    "certificate",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="document",
                        serialize=False,
                        to="certificates.certificate",
                    ),
                ),
                ("content", models.TextField()),
                ("pdf", models.BinaryField()),
                ("xml", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="HistoricalCertificate",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
                ("number", models.CharField(db_index=True, max_length=80, verbose_name="number")),
                ("series", models.CharField(editable=False, max_length=80)),
                ("sequence", models.PositiveBigIntegerField(editable=False)),
                (
                    "status",
                    models.CharField(
                        choices=[("valid", "Valid"), ("replaced", "Replaced"), ("withdrawn", "Withdrawn")],
                        default="valid",
                        max_length=20,
                        verbose_name="status",
                    ),
                ),
                ("withdrawal_reason", models.TextField(blank=True, editable=False)),
                ("issued_at", models.DateTimeField(editable=False)),
                ("sha256", models.CharField(max_length=64, verbose_name="SHA-256")),
                ("issued_on", models.DateField(editable=False, verbose_name="date of issue")),
                ("calibrated_on", models.DateField(editable=False, verbose_name="date of calibration")),
                ("issuer", models.TextField(editable=False)),
                ("customer", models.TextField(editable=False, verbose_name="customer")),
                ("item", models.TextField(editable=False, verbose_name="item")),
                ("identification", models.TextField(editable=False, verbose_name="identification")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "calibration",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="calibrations.calibration",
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
                (
                    "issued_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "replaces",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="certificates.certificate",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical certificate",
                "verbose_name_plural": "historical certificates",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddIndex(
            model_name="certificate",
            index=models.Index(fields=["status", "-id"], name="certificate_by_status"),
        ),
        migrations.AddIndex(
            model_name="certificate",
            index=models.Index(fields=["issued_on", "id"], name="certificate_by_date"),
        ),
        migrations.AddIndex(
            model_name="certificate",
            index=models.Index(fields=["customer", "id"], name="certificate_by_customer"),
        ),
        migrations.AddIndex(
            model_name="certificate",
            index=models.Index(fields=["item", "id"], name="certificate_by_item"),
        ),
        migrations.AddConstraint(
            model_name="certificate",
            constraint=models.UniqueConstraint(fields=("series", "sequence"), name="one_certificate_a_place"),
        ),
    ]
