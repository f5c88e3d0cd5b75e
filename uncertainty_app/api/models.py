from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from uncertainty_app.accounts.models import User
from uncertainty_app.common.history import Record, tracked


class Token(Record):
    """Lets a script act as its user. Only the secret's hash is kept."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens", editable=False)
    name = models.CharField(_("name"), max_length=100, help_text=_("Where it will be used, such as “Length bench”."))
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    last_used_on = models.DateField(null=True, editable=False)
    revoked_at = models.DateTimeField(_("revoked"), null=True, blank=True)

    history = tracked(exclude=["digest", "last_used_on"])
    history_label = "name"

    class Meta:
        verbose_name = _("token")
        verbose_name_plural = _("tokens")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name
