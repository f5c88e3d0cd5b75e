import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import calculations.fields
import uncertainty_app.calibrations.models
import uncertainty_app.common.forms


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("budgets", "0001_initial"),
        ("calculations", "0001_initial"),
        ("registry", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Calibration",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("in_review", "In review"),
                            ("issued", "Issued"),
                            ("superseded", "Superseded"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="draft",
                        max_length=20,
                        verbose_name="state",
                    ),
                ),
                ("received_on", models.DateField(blank=True, null=True, verbose_name="date of receipt")),
                (
                    "calibrated_on",
                    models.DateField(default=django.utils.timezone.localdate, verbose_name="date of calibration"),
                ),
                (
                    "place",
                    models.CharField(
                        blank=True,
                        help_text="Leave it empty for the laboratory.",
                        max_length=300,
                        validators=[uncertainty_app.common.forms.validate_printable],
                        verbose_name="place",
                    ),
                ),
                (
                    "item_condition",
                    models.CharField(
                        blank=True,
                        max_length=500,
                        validators=[uncertainty_app.common.forms.validate_printable],
                        verbose_name="condition of the item",
                    ),
                ),
                (
                    "method",
                    models.TextField(
                        blank=True,
                        help_text="The procedure that the certificate names. If you leave it empty, it takes the budgets’ titles.",
                        max_length=2000,
                        validators=[uncertainty_app.common.forms.validate_printable],
                        verbose_name="method",
                    ),
                ),
                (
                    "deviations",
                    models.TextField(
                        blank=True,
                        max_length=4000,
                        validators=[uncertainty_app.common.forms.validate_printable],
                        verbose_name="deviations from the method",
                    ),
                ),
                (
                    "conditions",
                    models.TextField(
                        blank=True,
                        help_text="Such as: temperature (20.0 ± 0.5) °C, relative humidity 45 %.",
                        max_length=2000,
                        validators=[uncertainty_app.common.forms.validate_printable],
                        verbose_name="ambient conditions",
                    ),
                ),
                (
                    "remarks",
                    models.TextField(
                        blank=True,
                        help_text="They are printed on the certificate.",
                        max_length=4000,
                        validators=[uncertainty_app.common.forms.validate_printable],
                        verbose_name="remarks",
                    ),
                ),
                (
                    "decision_rule",
                    models.CharField(
                        choices=[
                            ("simple", "Simple acceptance"),
                            ("guard_band", "Guard band: pass or fail"),
                            ("four_state", "Guard band: four states"),
                        ],
                        default="simple",
                        help_text="Agree it with the customer before measuring.",
                        max_length=20,
                        verbose_name="decision rule",
                    ),
                ),
                (
                    "guard_factor",
                    models.CharField(
                        default="1",
                        help_text="The guard band is this many times U. Simple acceptance has none.",
                        max_length=20,
                        validators=[uncertainty_app.calibrations.models.validate_guard_factor],
                        verbose_name="guard factor",
                    ),
                ),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("pl", "Polish")],
                        default="en",
                        max_length=2,
                        verbose_name="language of the certificate",
                    ),
                ),
                (
                    "budget_annex",
                    models.BooleanField(default=False, verbose_name="print the uncertainty budgets as an annex"),
                ),
                (
                    "recalibration_due",
                    models.DateField(
                        blank=True,
                        help_text="Only where the customer has agreed to one.",
                        null=True,
                        verbose_name="agreed date of recalibration",
                    ),
                ),
                (
                    "amendment_reason",
                    models.TextField(
                        blank=True,
                        max_length=2000,
                        validators=[uncertainty_app.common.forms.validate_printable],
                        verbose_name="reason for the amendment",
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("submitted_at", models.DateTimeField(editable=False, null=True)),
                ("review_comment", models.TextField(blank=True, editable=False)),
                ("self_reviewed", models.BooleanField(default=False, editable=False)),
                (
                    "outcome",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("pass", "Pass"),
                            ("conditional_pass", "Conditional pass"),
                            ("conditional_fail", "Conditional fail"),
                            ("fail", "Fail"),
                        ],
                        editable=False,
                        max_length=20,
                        verbose_name="outcome",
                    ),
                ),
                (
                    "amends",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="amendment",
                        to="calibrations.calibration",
                        verbose_name="amends",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("editors", models.ManyToManyField(editable=False, related_name="+", to=settings.AUTH_USER_MODEL)),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="calibrations",
                        to="registry.instrument",
                        verbose_name="instrument",
                    ),
                ),
                (
                    "reviewer",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "submitted_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "technician",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="technician",
                    ),
                ),
            ],
            options={
                "verbose_name": "calibration",
                "verbose_name_plural": "calibrations",
            },
        ),
        migrations.CreateModel(
            name="BudgetUse",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="calibration_uses",
                        to="budgets.revision",
                        verbose_name="budget",
                    ),
                ),
                (
                    "calibration",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="budget_uses",
                        to="calibrations.calibration",
                    ),
                ),
            ],
            options={
                "verbose_name": "budget",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="AuxiliaryStandard",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("stated", models.JSONField(editable=False, null=True)),
                (
                    "standard",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registry.instrument",
                        verbose_name="standard",
                    ),
                ),
                (
                    "calibration",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="auxiliary_standards",
                        to="calibrations.calibration",
                    ),
                ),
            ],
            options={
                "verbose_name": "further standard",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalAuxiliaryStandard",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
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
                    "standard",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="registry.instrument",
                        verbose_name="standard",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical further standard",
                "verbose_name_plural": "historical further standards",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalBudgetUse",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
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
                    "revision",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="budgets.revision",
                        verbose_name="budget",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical budget",
                "verbose_name_plural": "historical budgets",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalCalibration",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("in_review", "In review"),
                            ("issued", "Issued"),
                            ("superseded", "Superseded"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="draft",
                        max_length=20,
                        verbose_name="state",
                    ),
                ),
                ("received_on", models.DateField(blank=True, null=True, verbose_name="date of receipt")),
                (
                    "calibrated_on",
                    models.DateField(default=django.utils.timezone.localdate, verbose_name="date of calibration"),
                ),
                (
                    "place",
                    models.CharField(
                        blank=True,
                        help_text="Leave it empty for the laboratory.",
                        max_length=300,
                        validators=[uncertainty_app.common.forms.validate_printable],
                        verbose_name="place",
                    ),
                ),
                (
                    "item_condition",
                    models.CharField(
                        blank=True,
                        max_length=500,
                        validators=[uncertainty_app.common.forms.validate_printable],
                        verbose_name="condition of the item",
                    ),
                ),
                (
                    "method",
                    models.TextField(
                        blank=True,
                        help_text="The procedure that the certificate names. If you leave it empty, it takes the budgets’ titles.",
                        max_length=2000,
                        validators=[uncertainty_app.common.forms.validate_printable],
                        verbose_name="method",
                    ),
                ),
                (
                    "deviations",
                    models.TextField(
                        blank=True,
                        max_length=4000,
                        validators=[uncertainty_app.common.forms.validate_printable],
                        verbose_name="deviations from the method",
                    ),
                ),
                (
                    "conditions",
                    models.TextField(
                        blank=True,
                        help_text="Such as: temperature (20.0 ± 0.5) °C, relative humidity 45 %.",
                        max_length=2000,
                        validators=[uncertainty_app.common.forms.validate_printable],
                        verbose_name="ambient conditions",
                    ),
                ),
                (
                    "remarks",
                    models.TextField(
                        blank=True,
                        help_text="They are printed on the certificate.",
                        max_length=4000,
                        validators=[uncertainty_app.common.forms.validate_printable],
                        verbose_name="remarks",
                    ),
                ),
                (
                    "decision_rule",
                    models.CharField(
                        choices=[
                            ("simple", "Simple acceptance"),
                            ("guard_band", "Guard band: pass or fail"),
                            ("four_state", "Guard band: four states"),
                        ],
                        default="simple",
                        help_text="Agree it with the customer before measuring.",
                        max_length=20,
                        verbose_name="decision rule",
                    ),
                ),
                (
                    "guard_factor",
                    models.CharField(
                        default="1",
                        help_text="The guard band is this many times U. Simple acceptance has none.",
                        max_length=20,
                        validators=[uncertainty_app.calibrations.models.validate_guard_factor],
                        verbose_name="guard factor",
                    ),
                ),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("pl", "Polish")],
                        default="en",
                        max_length=2,
                        verbose_name="language of the certificate",
                    ),
                ),
                (
                    "budget_annex",
                    models.BooleanField(default=False, verbose_name="print the uncertainty budgets as an annex"),
                ),
                (
                    "recalibration_due",
                    models.DateField(
                        blank=True,
                        help_text="Only where the customer has agreed to one.",
                        null=True,
                        verbose_name="agreed date of recalibration",
                    ),
                ),
                (
                    "amendment_reason",
                    models.TextField(
                        blank=True,
                        max_length=2000,
                        validators=[uncertainty_app.common.forms.validate_printable],
                        verbose_name="reason for the amendment",
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("submitted_at", models.DateTimeField(editable=False, null=True)),
                ("review_comment", models.TextField(blank=True, editable=False)),
                ("self_reviewed", models.BooleanField(default=False, editable=False)),
                (
                    "outcome",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("pass", "Pass"),
                            ("conditional_pass", "Conditional pass"),
                            ("conditional_fail", "Conditional fail"),
                            ("fail", "Fail"),
                        ],
                        editable=False,
                        max_length=20,
                        verbose_name="outcome",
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
                    "amends",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="calibrations.calibration",
                        verbose_name="amends",
                    ),
                ),
                (
                    "created_by",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="registry.instrument",
                        verbose_name="instrument",
                    ),
                ),
                (
                    "reviewer",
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
                    "submitted_by",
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
                    "technician",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="technician",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical calibration",
                "verbose_name_plural": "historical calibrations",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalPoint",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
                (
                    "stage",
                    models.CharField(
                        choices=[("as_found", "As found"), ("as_left", "As left")],
                        default="as_found",
                        max_length=10,
                        verbose_name="stage",
                    ),
                ),
                ("key", models.CharField(editable=False, max_length=32)),
                ("nominal", models.CharField(blank=True, max_length=200, verbose_name="nominal value")),
                ("parameters", models.JSONField(blank=True, default=dict, verbose_name="parameter")),
                ("readings", models.JSONField(blank=True, default=dict, verbose_name="readings")),
                ("standards", models.JSONField(blank=True, default=dict, verbose_name="standard")),
                ("tolerance", models.CharField(blank=True, max_length=200, verbose_name="tolerance")),
                ("label", models.CharField(blank=True, max_length=200, verbose_name="label")),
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
                    "revision",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="budgets.revision",
                        verbose_name="budget",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical point",
                "verbose_name_plural": "historical points",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Point",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "stage",
                    models.CharField(
                        choices=[("as_found", "As found"), ("as_left", "As left")],
                        default="as_found",
                        max_length=10,
                        verbose_name="stage",
                    ),
                ),
                ("key", models.CharField(editable=False, max_length=32)),
                ("position", models.PositiveIntegerField(editable=False)),
                ("nominal", models.CharField(blank=True, max_length=200, verbose_name="nominal value")),
                ("parameters", models.JSONField(blank=True, default=dict, verbose_name="parameter")),
                ("readings", models.JSONField(blank=True, default=dict, verbose_name="readings")),
                ("standards", models.JSONField(blank=True, default=dict, verbose_name="standard")),
                ("tolerance", models.CharField(blank=True, max_length=200, verbose_name="tolerance")),
                ("label", models.CharField(blank=True, max_length=200, verbose_name="label")),
                ("stated", calculations.fields.DocumentField(editable=False, null=True)),
                ("evidence", calculations.fields.DocumentField(editable=False, null=True)),
                (
                    "calibration",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="points",
                        to="calibrations.calibration",
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="budgets.revision",
                        verbose_name="budget",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="calculations.run",
                    ),
                ),
            ],
            options={
                "verbose_name": "point",
                "ordering": ["position", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Reliance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "calibration",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="reliances",
                        to="calibrations.calibration",
                    ),
                ),
                (
                    "certificate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="registry.standardcertificate"
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="calibration",
            index=models.Index(fields=["state", "-id"], name="calibration_by_state"),
        ),
        migrations.AddIndex(
            model_name="calibration",
            index=models.Index(fields=["calibrated_on", "id"], name="calibration_by_date"),
        ),
        migrations.AddIndex(
            model_name="calibration",
            index=models.Index(fields=["outcome", "-id"], name="calibration_by_outcome"),
        ),
        migrations.AddConstraint(
            model_name="budgetuse",
            constraint=models.UniqueConstraint(fields=("calibration", "revision"), name="budget_used_once"),
        ),
        migrations.AddConstraint(
            model_name="auxiliarystandard",
            constraint=models.UniqueConstraint(fields=("calibration", "standard"), name="standard_named_once"),
        ),
        migrations.AddConstraint(
            model_name="point",
            constraint=models.UniqueConstraint(fields=("calibration", "key"), name="point_key_unique"),
        ),
        migrations.AddConstraint(
            model_name="reliance",
            constraint=models.UniqueConstraint(fields=("calibration", "certificate"), name="reliance_stated_once"),
        ),
    ]
