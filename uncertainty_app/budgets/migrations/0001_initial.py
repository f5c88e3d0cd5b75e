import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("calculations", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Budget",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("title", models.TextField(verbose_name="title")),
            ],
            options={
                "verbose_name": "budget",
                "verbose_name_plural": "budgets",
                "ordering": ["title", "pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalBudget",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
                ("title", models.TextField(verbose_name="title")),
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
                "verbose_name": "historical budget",
                "verbose_name_plural": "historical budgets",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalRevision",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
                ("number", models.PositiveIntegerField(editable=False, verbose_name="revision")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("in_review", "In review"),
                            ("approved", "Approved"),
                            ("retired", "Retired"),
                            ("discarded", "Discarded"),
                        ],
                        db_index=True,
                        default="draft",
                        max_length=20,
                        verbose_name="state",
                    ),
                ),
                ("title", models.TextField(blank=True, verbose_name="title")),
                ("description", models.TextField(blank=True, verbose_name="description")),
                ("quantity", models.TextField(blank=True, verbose_name="measured quantity")),
                ("model", models.TextField(blank=True, verbose_name="equation")),
                ("unit", models.TextField(blank=True, verbose_name="unit of the result")),
                ("coverage_probability", models.TextField(blank=True, verbose_name="coverage probability")),
                ("method", models.TextField(blank=True, verbose_name="method")),
                ("k", models.TextField(blank=True, verbose_name="fixed k")),
                (
                    "second_order",
                    models.TextField(
                        choices=[("no", "Left out"), ("yes", "Included")], verbose_name="second-order terms"
                    ),
                ),
                (
                    "rounding",
                    models.TextField(
                        choices=[("nearest", "To the nearest"), ("up", "Always up")], verbose_name="rounding of U"
                    ),
                ),
                ("trials", models.TextField(blank=True, verbose_name="trials")),
                ("seed", models.TextField(blank=True, verbose_name="seed")),
                (
                    "interval",
                    models.TextField(
                        choices=[("symmetric", "Symmetric"), ("shortest", "Shortest")], verbose_name="interval"
                    ),
                ),
                ("parameters", models.JSONField(blank=True, default=list, verbose_name="parameters")),
                ("correlations", models.JSONField(blank=True, default=list, verbose_name="correlations")),
                ("paired", models.JSONField(blank=True, default=list, verbose_name="paired readings")),
                ("format", models.PositiveSmallIntegerField(default=1, editable=False)),
                ("submitted_at", models.DateTimeField(blank=True, editable=False, null=True, verbose_name="submitted")),
                ("comment", models.TextField(blank=True, editable=False, verbose_name="reviewer's comment")),
                ("approved_at", models.DateTimeField(blank=True, editable=False, null=True, verbose_name="approved")),
                ("self_approved", models.BooleanField(default=False, editable=False)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "approved_run",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="calculations.run",
                    ),
                ),
                (
                    "author",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="author",
                    ),
                ),
                (
                    "budget",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="budgets.budget",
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
                    "reviewer",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="reviewer",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical revision",
                "verbose_name_plural": "historical revisions",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.PositiveIntegerField(editable=False, verbose_name="revision")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("in_review", "In review"),
                            ("approved", "Approved"),
                            ("retired", "Retired"),
                            ("discarded", "Discarded"),
                        ],
                        db_index=True,
                        default="draft",
                        max_length=20,
                        verbose_name="state",
                    ),
                ),
                ("title", models.TextField(blank=True, verbose_name="title")),
                ("description", models.TextField(blank=True, verbose_name="description")),
                ("quantity", models.TextField(blank=True, verbose_name="measured quantity")),
                ("model", models.TextField(blank=True, verbose_name="equation")),
                ("unit", models.TextField(blank=True, verbose_name="unit of the result")),
                ("coverage_probability", models.TextField(blank=True, verbose_name="coverage probability")),
                ("method", models.TextField(blank=True, verbose_name="method")),
                ("k", models.TextField(blank=True, verbose_name="fixed k")),
                (
                    "second_order",
                    models.TextField(
                        choices=[("no", "Left out"), ("yes", "Included")], verbose_name="second-order terms"
                    ),
                ),
                (
                    "rounding",
                    models.TextField(
                        choices=[("nearest", "To the nearest"), ("up", "Always up")], verbose_name="rounding of U"
                    ),
                ),
                ("trials", models.TextField(blank=True, verbose_name="trials")),
                ("seed", models.TextField(blank=True, verbose_name="seed")),
                (
                    "interval",
                    models.TextField(
                        choices=[("symmetric", "Symmetric"), ("shortest", "Shortest")], verbose_name="interval"
                    ),
                ),
                ("parameters", models.JSONField(blank=True, default=list, verbose_name="parameters")),
                ("correlations", models.JSONField(blank=True, default=list, verbose_name="correlations")),
                ("paired", models.JSONField(blank=True, default=list, verbose_name="paired readings")),
                ("format", models.PositiveSmallIntegerField(default=1, editable=False)),
                ("submitted_at", models.DateTimeField(blank=True, editable=False, null=True, verbose_name="submitted")),
                ("comment", models.TextField(blank=True, editable=False, verbose_name="reviewer's comment")),
                ("approved_at", models.DateTimeField(blank=True, editable=False, null=True, verbose_name="approved")),
                ("self_approved", models.BooleanField(default=False, editable=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "changed_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name="changed"),
                ),
                ("sitting", models.CharField(blank=True, editable=False, max_length=40)),
                ("sitting_step", models.PositiveIntegerField(default=0, editable=False)),
                ("sitting_began", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "approved_run",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="calculations.run",
                    ),
                ),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="author",
                    ),
                ),
                (
                    "budget",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="revisions",
                        to="budgets.budget",
                    ),
                ),
                (
                    "changed_by",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("editors", models.ManyToManyField(editable=False, related_name="+", to=settings.AUTH_USER_MODEL)),
                (
                    "reviewer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="reviewer",
                    ),
                ),
                ("runs", models.ManyToManyField(editable=False, related_name="+", to="calculations.run")),
            ],
            options={
                "verbose_name": "revision",
                "verbose_name_plural": "revisions",
                "ordering": ["budget_id", "-number"],
            },
        ),
        migrations.CreateModel(
            name="InputQuantity",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(editable=False, max_length=40)),
                ("position", models.PositiveIntegerField(editable=False)),
                ("symbol", models.TextField(blank=True, verbose_name="symbol")),
                ("description", models.TextField(blank=True, verbose_name="description")),
                ("unit", models.TextField(blank=True, verbose_name="unit")),
                ("sensitivity", models.TextField(blank=True, verbose_name="sensitivity")),
                (
                    "kind",
                    models.TextField(
                        blank=True,
                        choices=[
                            ("readings", "Repeated readings"),
                            ("certificate", "A certificate's U and k"),
                            ("limits", "Limits ±a"),
                            ("range", "Limits, low to high"),
                            ("resolution", "A resolution"),
                            ("specification", "A data-sheet specification"),
                            ("standard_uncertainty", "A standard uncertainty"),
                            ("exact", "An exact value"),
                        ],
                        verbose_name="what is known",
                    ),
                ),
                ("value", models.TextField(blank=True, verbose_name="value")),
                ("readings", models.TextField(blank=True, verbose_name="readings")),
                ("pooled_sd", models.TextField(blank=True, verbose_name="pooled standard deviation")),
                ("expanded_uncertainty", models.TextField(blank=True, verbose_name="expanded uncertainty U")),
                ("k", models.TextField(blank=True, verbose_name="coverage factor k")),
                ("half_width", models.TextField(blank=True, verbose_name="limit ±a")),
                ("low", models.TextField(blank=True, verbose_name="low limit")),
                ("high", models.TextField(blank=True, verbose_name="high limit")),
                ("resolution", models.TextField(blank=True, verbose_name="resolution")),
                (
                    "reads",
                    models.TextField(
                        blank=True,
                        choices=[("once", "Once"), ("twice", "As a difference of two readings")],
                        verbose_name="read",
                    ),
                ),
                ("percent_of_reading", models.TextField(blank=True, verbose_name="per cent of reading")),
                ("reading", models.TextField(blank=True, verbose_name="reading")),
                ("percent_of_range", models.TextField(blank=True, verbose_name="per cent of range")),
                ("range", models.TextField(blank=True, verbose_name="range")),
                ("digits", models.TextField(blank=True, verbose_name="digits")),
                ("digit", models.TextField(blank=True, verbose_name="one digit")),
                ("floor", models.TextField(blank=True, verbose_name="fixed term")),
                ("standard_uncertainty", models.TextField(blank=True, verbose_name="standard uncertainty u")),
                (
                    "distribution",
                    models.TextField(
                        blank=True,
                        choices=[
                            ("normal", "Normal"),
                            ("student", "Student's t"),
                            ("rectangular", "Rectangular"),
                            ("triangular", "Triangular"),
                            ("trapezoidal", "Trapezoidal"),
                            ("arcsine", "U-shaped (arcsine)"),
                            ("curvilinear_trapezoidal", "Rectangular, inexact limits"),
                        ],
                        verbose_name="distribution",
                    ),
                ),
                ("beta", models.TextField(blank=True, verbose_name="top ÷ base, β")),
                ("limit_tolerance", models.TextField(blank=True, verbose_name="limits known to ±")),
                ("dof", models.TextField(blank=True, verbose_name="degrees of freedom")),
                (
                    "source",
                    models.TextField(
                        blank=True,
                        choices=[
                            ("budget", "Fixed, as typed here"),
                            ("point", "Read at each point"),
                            ("standard", "From the standard used"),
                        ],
                        verbose_name="in a calibration",
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="inputs",
                        to="budgets.revision",
                    ),
                ),
            ],
            options={
                "verbose_name": "input",
                "verbose_name_plural": "inputs",
                "ordering": ["position"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalInputQuantity",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_user_name", models.CharField(blank=True, max_length=200)),
                ("key", models.CharField(editable=False, max_length=40)),
                ("symbol", models.TextField(blank=True, verbose_name="symbol")),
                ("description", models.TextField(blank=True, verbose_name="description")),
                ("unit", models.TextField(blank=True, verbose_name="unit")),
                ("sensitivity", models.TextField(blank=True, verbose_name="sensitivity")),
                (
                    "kind",
                    models.TextField(
                        blank=True,
                        choices=[
                            ("readings", "Repeated readings"),
                            ("certificate", "A certificate's U and k"),
                            ("limits", "Limits ±a"),
                            ("range", "Limits, low to high"),
                            ("resolution", "A resolution"),
                            ("specification", "A data-sheet specification"),
                            ("standard_uncertainty", "A standard uncertainty"),
                            ("exact", "An exact value"),
                        ],
                        verbose_name="what is known",
                    ),
                ),
                ("value", models.TextField(blank=True, verbose_name="value")),
                ("readings", models.TextField(blank=True, verbose_name="readings")),
                ("pooled_sd", models.TextField(blank=True, verbose_name="pooled standard deviation")),
                ("expanded_uncertainty", models.TextField(blank=True, verbose_name="expanded uncertainty U")),
                ("k", models.TextField(blank=True, verbose_name="coverage factor k")),
                ("half_width", models.TextField(blank=True, verbose_name="limit ±a")),
                ("low", models.TextField(blank=True, verbose_name="low limit")),
                ("high", models.TextField(blank=True, verbose_name="high limit")),
                ("resolution", models.TextField(blank=True, verbose_name="resolution")),
                (
                    "reads",
                    models.TextField(
                        blank=True,
                        choices=[("once", "Once"), ("twice", "As a difference of two readings")],
                        verbose_name="read",
                    ),
                ),
                ("percent_of_reading", models.TextField(blank=True, verbose_name="per cent of reading")),
                ("reading", models.TextField(blank=True, verbose_name="reading")),
                ("percent_of_range", models.TextField(blank=True, verbose_name="per cent of range")),
                ("range", models.TextField(blank=True, verbose_name="range")),
                ("digits", models.TextField(blank=True, verbose_name="digits")),
                ("digit", models.TextField(blank=True, verbose_name="one digit")),
                ("floor", models.TextField(blank=True, verbose_name="fixed term")),
                ("standard_uncertainty", models.TextField(blank=True, verbose_name="standard uncertainty u")),
                (
                    "distribution",
                    models.TextField(
                        blank=True,
                        choices=[
                            ("normal", "Normal"),
                            ("student", "Student's t"),
                            ("rectangular", "Rectangular"),
                            ("triangular", "Triangular"),
                            ("trapezoidal", "Trapezoidal"),
                            ("arcsine", "U-shaped (arcsine)"),
                            ("curvilinear_trapezoidal", "Rectangular, inexact limits"),
                        ],
                        verbose_name="distribution",
                    ),
                ),
                ("beta", models.TextField(blank=True, verbose_name="top ÷ base, β")),
                ("limit_tolerance", models.TextField(blank=True, verbose_name="limits known to ±")),
                ("dof", models.TextField(blank=True, verbose_name="degrees of freedom")),
                (
                    "source",
                    models.TextField(
                        blank=True,
                        choices=[
                            ("budget", "Fixed, as typed here"),
                            ("point", "Read at each point"),
                            ("standard", "From the standard used"),
                        ],
                        verbose_name="in a calibration",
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
                    "revision",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="budgets.revision",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical input",
                "verbose_name_plural": "historical inputs",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(fields=("budget", "number"), name="revision_number_once"),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state", "approved")), fields=("budget",), name="one_approved_revision"
            ),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ["draft", "in_review"])), fields=("budget",), name="one_open_revision"
            ),
        ),
        migrations.AddConstraint(
            model_name="inputquantity",
            constraint=models.UniqueConstraint(fields=("revision", "key"), name="input_key_once"),
        ),
    ]
