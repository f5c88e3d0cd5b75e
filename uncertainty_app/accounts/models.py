from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from uncertainty_app.common.history import Record, tracked


class Role(models.TextChoices):
    """In rising order: each role may do all that those before it may."""

    VIEWER = "viewer", _("Viewer")
    TECHNICIAN = "technician", _("Technician")
    REVIEWER = "reviewer", _("Reviewer")
    ADMINISTRATOR = "administrator", _("Administrator")


class User(Record, AbstractBaseUser):
    username = models.CharField(_("user name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    full_name = models.CharField(
        _("full name"), max_length=150, help_text=_("As it should appear in records and on certificates.")
    )
    role = models.CharField(
        _("role"),
        max_length=20,
        choices=Role,
        default=Role.TECHNICIAN,
        help_text=_(
            "A viewer reads. A technician also enters budgets, instruments and calibrations. A reviewer also approves "
            "and issues. An administrator also manages users and the laboratory's details."
        ),
    )
    is_active = models.BooleanField(
        _("may sign in"), default=True, help_text=_("Accounts are never deleted, because records name them.")
    )
    must_change_password = models.BooleanField(default=False, editable=False)  # because someone else chose it

    objects = BaseUserManager()
    history = tracked(exclude=["password", "last_login", "must_change_password"])

    USERNAME_FIELD = "username"

    class Meta:
        verbose_name = _("user")
        verbose_name_plural = _("users")
        ordering = ["full_name", "pk"]
        constraints = [
            models.UniqueConstraint(
                Lower("username"), name="username_unique_in_any_case", violation_error_message=_("That name is taken.")
            )
        ]

    def __str__(self) -> str:
        return self.full_name

    def get_absolute_url(self) -> str:
        return reverse("accounts:user", args=[self.pk])

    def has_role(self, role: Role) -> bool:
        return self.is_active and Role.values.index(self.role) >= Role.values.index(role)

    @property
    def is_technician(self) -> bool:
        return self.has_role(Role.TECHNICIAN)

    @property
    def is_reviewer(self) -> bool:
        return self.has_role(Role.REVIEWER)

    @property
    def is_administrator(self) -> bool:
        return self.has_role(Role.ADMINISTRATOR)

    # The Django admin asks the next three. It is open to reviewers; each ModelAdmin says what they may do there.

    @property
    def is_staff(self) -> bool:
        return self.is_reviewer

    def has_module_perms(self, app_label: str) -> bool:
        return self.is_reviewer

    def has_perm(self, perm: str, obj: models.Model | None = None) -> bool:
        return False
