"""The verdicts as the database and the pages name them."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Verdicts(models.TextChoices):
    PASS = "pass", _("Pass")
    CONDITIONAL_PASS = "conditional_pass", _("Conditional pass")
    CONDITIONAL_FAIL = "conditional_fail", _("Conditional fail")
    FAIL = "fail", _("Fail")


def verdict_label(verdict: str | None) -> str:
    return str(Verdicts(verdict).label) if verdict else ""
