import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import uncertainty_app.registry.numbering


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Capability",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "quantity",
                    models.CharField(
                        help_text="Budgets name their capability by this text, such as “Length”.",
                        max_length=100,
                        verbose_name="quantity",
                    ),
                ),
                ("lower", models.CharField(blank=True, max_length=60, verbose_name="from")),
                ("upper", models.CharField(blank=True, max_length=60, verbose_name="to")),
                ("unit", models.CharField(blank=True, max_length=40, verbose_name="unit of the range")),
                (
                    "uncertainty",
                    models.CharField(
                        help_text="An expanded uncertainty: 0.8 µm, or 0.02 % of the nominal value, or a formula such as = 0.5 [µm] + 2e-6*nominal. The nominal value is taken without its sign.",
                        max_length=300,
                        verbose_name="CMC",
                    ),
                ),
                ("remarks", models.CharField(blank=True, max_length=200, verbose_name="remarks")),
            ],
            options={
                "verbose_name": "capability",
                "verbose_name_plural": "capabilities",
                "ordering": ["quantity", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Wording",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("pl", "Polish")],
                        editable=False,
                        max_length=10,
                        unique=True,
                        verbose_name="language",
                    ),
                ),
                ("traceability", models.TextField(blank=True, max_length=1000, verbose_name="traceability")),
                ("validity", models.TextField(blank=True, max_length=1000, verbose_name="what the results relate to")),
                ("reproduction", models.TextField(blank=True, max_length=200, verbose_name="reproduction")),
                (
                    "uncertainty_document",
                    models.CharField(blank=True, max_length=200, verbose_name="document cited for uncertainty"),
                ),
                (
                    "conformity_document",
                    models.CharField(blank=True, max_length=200, verbose_name="document cited for decision rules"),
                ),
            ],
            options={
                "verbose_name": "certificate wording",
                "verbose_name_plural": "certificate wordings",
            },
        ),
        migrations.CreateModel(
            name="Customer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("address", models.TextField(blank=True, max_length=500, verbose_name="address")),
                (
                    "country",
                    models.CharField(
                        blank=True,
                        help_text="The two-letter code of ISO 3166, such as PL, DE or GB.",
                        max_length=2,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z]{2}\\Z", "The two-letter code of ISO 3166, such as PL, DE or GB."
                            )
                        ],
                        verbose_name="country",
                    ),
                ),
                ("contact", models.CharField(blank=True, max_length=200, verbose_name="contact person")),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="email")),
                ("phone", models.CharField(blank=True, max_length=50, verbose_name="phone")),
                ("name_key", models.CharField(db_index=True, editable=False, max_length=400)),
            ],
            options={
                "verbose_name": "customer",
                "verbose_name_plural": "customers",
                "ordering": ["name", "pk"],
                "indexes": [models.Index(fields=["name", "id"], name="customer_by_name")],
            },
        ),
        migrations.CreateModel(
            name="HistoricalCapability",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
                (
                    "quantity",
                    models.CharField(
                        help_text="Budgets name their capability by this text, such as “Length”.",
                        max_length=100,
                        verbose_name="quantity",
                    ),
                ),
                ("lower", models.CharField(blank=True, max_length=60, verbose_name="from")),
                ("upper", models.CharField(blank=True, max_length=60, verbose_name="to")),
                ("unit", models.CharField(blank=True, max_length=40, verbose_name="unit of the range")),
                (
                    "uncertainty",
                    models.CharField(
                        help_text="An expanded uncertainty: 0.8 µm, or 0.02 % of the nominal value, or a formula such as = 0.5 [µm] + 2e-6*nominal. The nominal value is taken without its sign.",
                        max_length=300,
                        verbose_name="CMC",
                    ),
                ),
                ("remarks", models.CharField(blank=True, max_length=200, verbose_name="remarks")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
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
                "verbose_name": "historical capability",
                "verbose_name_plural": "historical capabilities",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalCustomer",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("address", models.TextField(blank=True, max_length=500, verbose_name="address")),
                (
                    "country",
                    models.CharField(
                        blank=True,
                        help_text="The two-letter code of ISO 3166, such as PL, DE or GB.",
                        max_length=2,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z]{2}\\Z", "The two-letter code of ISO 3166, such as PL, DE or GB."
                            )
                        ],
                        verbose_name="country",
                    ),
                ),
                ("contact", models.CharField(blank=True, max_length=200, verbose_name="contact person")),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="email")),
                ("phone", models.CharField(blank=True, max_length=50, verbose_name="phone")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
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
                "verbose_name": "historical customer",
                "verbose_name_plural": "historical customers",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalInstrument",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
                (
                    "name",
                    models.CharField(
                        help_text="What it is, such as “Outside micrometer”.", max_length=200, verbose_name="name"
                    ),
                ),
                ("manufacturer", models.CharField(blank=True, max_length=200, verbose_name="manufacturer")),
                ("model", models.CharField(blank=True, max_length=200, verbose_name="model")),
                ("serial_number", models.CharField(blank=True, max_length=100, verbose_name="serial number")),
                (
                    "asset_number",
                    models.CharField(
                        blank=True,
                        help_text="The owner's own number for it.",
                        max_length=100,
                        verbose_name="asset number",
                    ),
                ),
                ("measuring_range", models.CharField(blank=True, max_length=200, verbose_name="measuring range")),
                ("resolution", models.CharField(blank=True, max_length=100, verbose_name="resolution")),
                (
                    "is_standard",
                    models.BooleanField(
                        default=False,
                        help_text="Calibrations can take certified values from it.",
                        verbose_name="reference standard",
                    ),
                ),
                (
                    "interval_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Sets the next due date when a certificate is issued.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(600),
                        ],
                        verbose_name="interval in months",
                    ),
                ),
                ("due_on", models.DateField(blank=True, null=True, verbose_name="due on")),
                (
                    "notes",
                    models.TextField(
                        blank=True, help_text="Never printed on a certificate.", max_length=5000, verbose_name="notes"
                    ),
                ),
                (
                    "retired",
                    models.BooleanField(
                        default=False,
                        help_text="Out of use: it keeps its records and no longer falls due.",
                        verbose_name="retired",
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
                    "customer",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Leave it empty for the laboratory's own.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="registry.customer",
                        verbose_name="customer",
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
                "verbose_name": "historical instrument",
                "verbose_name_plural": "historical instruments",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalLaboratory",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("address", models.TextField(max_length=500, verbose_name="address")),
                (
                    "country",
                    models.CharField(
                        help_text="The two-letter code of ISO 3166, such as PL, DE or GB.",
                        max_length=2,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z]{2}\\Z", "The two-letter code of ISO 3166, such as PL, DE or GB."
                            )
                        ],
                        verbose_name="country",
                    ),
                ),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="email")),
                ("phone", models.CharField(blank=True, max_length=50, verbose_name="phone")),
                (
                    "accreditation_number",
                    models.CharField(
                        blank=True,
                        help_text="Leave it empty if the laboratory is not accredited.",
                        max_length=50,
                        verbose_name="accreditation number",
                    ),
                ),
                (
                    "numbering_pattern",
                    models.CharField(
                        default="{year}/{number:4}",
                        help_text="{number:4} is the counter with at least four digits. {year}, {yy} and {month} come from the date of issue, and the counter starts again when they change.",
                        max_length=50,
                        validators=[uncertainty_app.registry.numbering.validate_pattern],
                        verbose_name="numbering pattern",
                    ),
                ),
                (
                    "first_number",
                    models.PositiveIntegerField(
                        default=1,
                        help_text="To carry on from certificates issued before Plateau. It applies to the present series only, and only if Plateau has issued nothing in it.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="first number",
                    ),
                ),
                ("first_number_series", models.CharField(blank=True, editable=False, max_length=60)),
                (
                    "requires_second_person",
                    models.BooleanField(
                        default=True,
                        help_text="Nobody approves their own budget or issues their own calibration. Turn it off only where one person works alone.",
                        verbose_name="review needs a second person",
                    ),
                ),
                ("is_sample", models.BooleanField(default=False, editable=False)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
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
                "verbose_name": "historical laboratory",
                "verbose_name_plural": "historical laboratories",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalWording",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("pl", "Polish")],
                        db_index=True,
                        editable=False,
                        max_length=10,
                        verbose_name="language",
                    ),
                ),
                ("traceability", models.TextField(blank=True, max_length=1000, verbose_name="traceability")),
                ("validity", models.TextField(blank=True, max_length=1000, verbose_name="what the results relate to")),
                ("reproduction", models.TextField(blank=True, max_length=200, verbose_name="reproduction")),
                (
                    "uncertainty_document",
                    models.CharField(blank=True, max_length=200, verbose_name="document cited for uncertainty"),
                ),
                (
                    "conformity_document",
                    models.CharField(blank=True, max_length=200, verbose_name="document cited for decision rules"),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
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
                "verbose_name": "historical certificate wording",
                "verbose_name_plural": "historical certificate wordings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Instrument",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "name",
                    models.CharField(
                        help_text="What it is, such as “Outside micrometer”.", max_length=200, verbose_name="name"
                    ),
                ),
                ("manufacturer", models.CharField(blank=True, max_length=200, verbose_name="manufacturer")),
                ("model", models.CharField(blank=True, max_length=200, verbose_name="model")),
                ("serial_number", models.CharField(blank=True, max_length=100, verbose_name="serial number")),
                (
                    "asset_number",
                    models.CharField(
                        blank=True,
                        help_text="The owner's own number for it.",
                        max_length=100,
                        verbose_name="asset number",
                    ),
                ),
                ("measuring_range", models.CharField(blank=True, max_length=200, verbose_name="measuring range")),
                ("resolution", models.CharField(blank=True, max_length=100, verbose_name="resolution")),
                (
                    "is_standard",
                    models.BooleanField(
                        default=False,
                        help_text="Calibrations can take certified values from it.",
                        verbose_name="reference standard",
                    ),
                ),
                (
                    "interval_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Sets the next due date when a certificate is issued.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(600),
                        ],
                        verbose_name="interval in months",
                    ),
                ),
                ("due_on", models.DateField(blank=True, null=True, verbose_name="due on")),
                (
                    "notes",
                    models.TextField(
                        blank=True, help_text="Never printed on a certificate.", max_length=5000, verbose_name="notes"
                    ),
                ),
                (
                    "retired",
                    models.BooleanField(
                        default=False,
                        help_text="Out of use: it keeps its records and no longer falls due.",
                        verbose_name="retired",
                    ),
                ),
                ("serial_key", models.CharField(db_index=True, editable=False, max_length=400)),
                ("asset_key", models.CharField(db_index=True, editable=False, max_length=400)),
                ("search_key", models.TextField(editable=False)),
                (
                    "customer",
                    models.ForeignKey(
                        blank=True,
                        help_text="Leave it empty for the laboratory's own.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="instruments",
                        to="registry.customer",
                        verbose_name="customer",
                    ),
                ),
            ],
            options={
                "verbose_name": "instrument",
                "verbose_name_plural": "instruments",
                "ordering": ["name", "pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalStandardCertificate",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
                ("number", models.CharField(max_length=100, verbose_name="certificate number")),
                ("issuer", models.CharField(max_length=200, verbose_name="issued by")),
                ("valid_from", models.DateField(verbose_name="valid from")),
                (
                    "valid_until",
                    models.DateField(
                        help_text="The last day on which the standard may be used.", verbose_name="valid until"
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "standard",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="registry.instrument",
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
        migrations.CreateModel(
            name="Laboratory",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("address", models.TextField(max_length=500, verbose_name="address")),
                (
                    "country",
                    models.CharField(
                        help_text="The two-letter code of ISO 3166, such as PL, DE or GB.",
                        max_length=2,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z]{2}\\Z", "The two-letter code of ISO 3166, such as PL, DE or GB."
                            )
                        ],
                        verbose_name="country",
                    ),
                ),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="email")),
                ("phone", models.CharField(blank=True, max_length=50, verbose_name="phone")),
                (
                    "accreditation_number",
                    models.CharField(
                        blank=True,
                        help_text="Leave it empty if the laboratory is not accredited.",
                        max_length=50,
                        verbose_name="accreditation number",
                    ),
                ),
                ("logo", models.BinaryField(default=b"", verbose_name="logo")),
                (
                    "numbering_pattern",
                    models.CharField(
                        default="{year}/{number:4}",
                        help_text="{number:4} is the counter with at least four digits. {year}, {yy} and {month} come from the date of issue, and the counter starts again when they change.",
                        max_length=50,
                        validators=[uncertainty_app.registry.numbering.validate_pattern],
                        verbose_name="numbering pattern",
                    ),
                ),
                (
                    "first_number",
                    models.PositiveIntegerField(
                        default=1,
                        help_text="To carry on from certificates issued before Plateau. It applies to the present series only, and only if Plateau has issued nothing in it.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="first number",
                    ),
                ),
                ("first_number_series", models.CharField(blank=True, editable=False, max_length=60)),
                (
                    "requires_second_person",
                    models.BooleanField(
                        default=True,
                        help_text="Nobody approves their own budget or issues their own calibration. Turn it off only where one person works alone.",
                        verbose_name="review needs a second person",
                    ),
                ),
                ("is_sample", models.BooleanField(default=False, editable=False)),
            ],
            options={
                "verbose_name": "laboratory",
                "verbose_name_plural": "laboratories",
                "constraints": [models.CheckConstraint(condition=models.Q(("pk", 1)), name="only_one_laboratory")],
            },
        ),
        migrations.CreateModel(
            name="StandardCertificate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(max_length=100, verbose_name="certificate number")),
                ("issuer", models.CharField(max_length=200, verbose_name="issued by")),
                ("valid_from", models.DateField(verbose_name="valid from")),
                (
                    "valid_until",
                    models.DateField(
                        help_text="The last day on which the standard may be used.", verbose_name="valid until"
                    ),
                ),
                (
                    "standard",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="standard_certificates",
                        to="registry.instrument",
                    ),
                ),
            ],
            options={
                "verbose_name": "certificate",
                "verbose_name_plural": "certificates",
                "ordering": ["-valid_from", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalCertifiedValue",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("nominal", models.CharField(max_length=100, verbose_name="nominal")),
                ("value", models.CharField(max_length=100, verbose_name="value")),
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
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
            ],
            options={
                "verbose_name": "historical certified value",
                "verbose_name_plural": "historical certified values",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="CertifiedValue",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("nominal", models.CharField(max_length=100, verbose_name="nominal")),
                ("value", models.CharField(max_length=100, verbose_name="value")),
                ("unit", models.CharField(blank=True, max_length=40, verbose_name="unit")),
                ("U", models.CharField(db_column="expanded_uncertainty", max_length=100, verbose_name="U")),
                ("k", models.CharField(max_length=20, verbose_name="coverage factor")),
                (
                    "certificate",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="values",
                        to="registry.standardcertificate",
                    ),
                ),
            ],
            options={
                "verbose_name": "certified value",
                "verbose_name_plural": "certified values",
                "ordering": ["position", "pk"],
            },
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(fields=["name", "id"], name="instrument_by_name"),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(fields=["due_on"], name="instrument_by_due_date"),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(condition=models.Q(("is_standard", True)), fields=["name"], name="standard_by_name"),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(
                condition=models.Q(("is_standard", True)), fields=["due_on"], name="standard_by_due_date"
            ),
        ),
        migrations.AddConstraint(
            model_name="standardcertificate",
            constraint=models.CheckConstraint(
                condition=models.Q(("valid_until__gte", models.F("valid_from"))), name="validity_ends_after_it_starts"
            ),
        ),
    ]
