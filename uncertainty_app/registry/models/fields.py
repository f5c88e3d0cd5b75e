from typing import Any

from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _


def country_field(*, blank: bool) -> "models.CharField[Any, str]":
    hint = _("The two-letter code of ISO 3166, such as PL, DE or GB.")
    return models.CharField(
        _("country"), max_length=2, blank=blank, help_text=hint, validators=[RegexValidator(r"^[A-Z]{2}\Z", hint)]
    )
