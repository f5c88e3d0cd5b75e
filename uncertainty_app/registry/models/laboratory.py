from datetime import date

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from uncertainty_app.common.history import Record, tracked
from uncertainty_app.registry import numbering
from uncertainty_app.registry.models.fields import country_field


class Language(models.TextChoices):
    ENGLISH = "en", _("English")
    POLISH = "pl", _("Polish")


class Laboratory(Record):
    """The one laboratory of this installation."""

    name = models.CharField(_("name"), max_length=200)
    address = models.TextField(_("address"), max_length=500)
    country = country_field(blank=False)
    email = models.EmailField(_("email"), blank=True)
    phone = models.CharField(_("phone"), max_length=50, blank=True)
    accreditation_number = models.CharField(
        _("accreditation number"),
        max_length=50,
        blank=True,
        help_text=_("Leave it empty if the laboratory is not accredited."),
    )
    logo = models.BinaryField(_("logo"), default=b"")
    numbering_pattern = models.CharField(
        _("numbering pattern"),
        max_length=50,
        default=numbering.DEFAULT_PATTERN,
        validators=[numbering.validate_pattern],
        help_text=_(
            "{number:4} is the counter with at least four digits. {year}, {yy} and {month} come from the date of "
            "issue, and the counter starts again when they change."
        ),
    )
    first_number = models.PositiveIntegerField(
        _("first number"),
        default=1,
        validators=[MinValueValidator(1), MaxValueValidator(999_999_999)],
        help_text=_(
            "To carry on from certificates issued before Plateau. It applies to the present series only, and only "
            "if Plateau has issued nothing in it."
        ),
    )
    first_number_series = models.CharField(max_length=60, blank=True, editable=False)
    requires_second_person = models.BooleanField(
        _("review needs a second person"),
        default=True,
        help_text=_(
            "Nobody approves their own budget or issues their own calibration. Turn it off only where one person "
            "works alone."
        ),
    )
    default_method = models.CharField(
        _("method of new budgets"),
        max_length=20,
        blank=True,
        choices=[
            ("", _("Automatic (recommended)")),
            ("gum", _("GUM (Welch–Satterthwaite)")),
            ("fixed_k", _("Fixed k = 2")),
            ("pn", _("P*N")),
            ("convolution", _("Exact convolution")),
            ("monte_carlo", _("Monte Carlo")),
        ],
        help_text=_("Each budget can still choose its own. Existing budgets do not change."),
    )
    default_probability = models.CharField(
        _("coverage probability of new budgets"),
        max_length=10,
        blank=True,
        choices=[
            ("", _("95 %, or as the starter has it")),
            *((text, text) for text in ("95 %", "95.45 %", "99 %", "99.73 %")),
        ],
        help_text=_("EA-4/02 uses 95.45 %, at which a normal distribution has k = 2."),
    )
    is_sample = models.BooleanField(default=False, editable=False)

    history = tracked(exclude=["logo"])

    class Meta:
        verbose_name = _("laboratory")
        verbose_name_plural = _("laboratories")
        constraints = [models.CheckConstraint(condition=models.Q(pk=1), name="only_one_laboratory")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("registry:laboratory")

    @classmethod
    def current(cls) -> "Laboratory":
        """Unsaved, with the defaults, until an administrator has entered the details."""
        return cls.objects.first() or cls(pk=1)

    @property
    def is_complete(self) -> bool:
        """Whether it has all that a certificate must state about its issuer."""
        return bool(self.name and self.address and self.country)

    def format_number(self, sequence: int, day: date) -> str:
        return numbering.format_number(self.numbering_pattern, sequence, day)

    def numbering_series(self, day: date) -> str:
        """The counter starts again when this text changes."""
        return numbering.series(self.numbering_pattern, day)

    def first_sequence(self, day: date) -> int:
        """Where the counter starts in a series that has no certificate yet."""
        return self.first_number if self.first_number_series == self.numbering_series(day) else 1


class Wording(Record):
    """The laboratory's own sentences for certificates in one language. Blank stands for Plateau's."""

    language = models.CharField(_("language"), max_length=10, choices=Language, unique=True, editable=False)
    traceability = models.TextField(_("traceability"), max_length=1000, blank=True)
    validity = models.TextField(_("what the results relate to"), max_length=1000, blank=True)
    reproduction = models.TextField(_("reproduction"), max_length=200, blank=True)
    uncertainty_document = models.CharField(_("document cited for uncertainty"), max_length=200, blank=True)
    conformity_document = models.CharField(_("document cited for decision rules"), max_length=200, blank=True)

    history = tracked()
    history_label = "language"

    class Meta:
        verbose_name = _("certificate wording")
        verbose_name_plural = _("certificate wordings")

    def __str__(self) -> str:
        return self.get_language_display()


class Capability(Record):
    """One line of the laboratory's scope: the smallest U that it may state for a quantity in a range (CMC)."""

    quantity = models.CharField(
        _("quantity"), max_length=100, help_text=_("Budgets name their capability by this text, such as “Length”.")
    )
    lower = models.CharField(_("from"), max_length=60, blank=True)
    upper = models.CharField(_("to"), max_length=60, blank=True)
    unit = models.CharField(_("unit of the range"), max_length=40, blank=True)
    uncertainty = models.CharField(
        _("CMC"),
        max_length=300,
        help_text=_(
            "An expanded uncertainty: 0.8 µm, or 0.02 % of the nominal value, or a formula such as "
            "= 0.5 [µm] + 2e-6*nominal. The nominal value is taken without its sign."
        ),
    )
    remarks = models.CharField(_("remarks"), max_length=200, blank=True)

    history = tracked()
    history_label = "quantity"

    class Meta:
        verbose_name = _("capability")
        verbose_name_plural = _("capabilities")
        ordering = ["quantity", "pk"]

    def __str__(self) -> str:
        return f"{self.quantity}, {self.range_text}"

    def get_absolute_url(self) -> str:
        return reverse("registry:capability", args=[self.pk])

    @property
    def range_text(self) -> str:
        lower, upper = (f"{end} {self.unit}".strip() for end in (self.lower, self.upper))
        if self.lower and self.upper:
            return lower if lower == upper else _("%(lower)s to %(upper)s") % {"lower": lower, "upper": upper}
        if self.lower or self.upper:
            return f"≥ {lower}" if self.lower else f"≤ {upper}"
        return str(_("any value"))
