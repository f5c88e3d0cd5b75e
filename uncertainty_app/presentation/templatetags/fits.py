"""The part of a page or a report that shows fits."""

from collections.abc import Mapping
from typing import Any

from django import template

from calculations.engine import Evaluation, FitResult
from uncertainty_app.presentation.fits import fit_of

register = template.Library()


@register.inclusion_tag("presentation/fits.html")
def fit_results(evaluation: Evaluation | None, width: int = 560) -> dict[str, Any]:
    return numbered_fits(dict(enumerate(evaluation.fits if evaluation else (), start=1)), width)


@register.inclusion_tag("presentation/fits.html")
def numbered_fits(fits: Mapping[int, FitResult], width: int = 560) -> dict[str, Any]:
    """For a draft, of whose fits only some may be complete."""
    return {"fits": [fit_of(fit, number, width) for number, fit in fits.items()]}
