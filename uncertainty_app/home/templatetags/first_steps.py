from django import template
from django.http import HttpRequest
from django.urls import reverse

from uncertainty_app.accounts.models import User
from uncertainty_app.home.first_steps import FirstStep, next_step

register = template.Library()


@register.inclusion_tag("home/next_step.html")
def next_first_step(request: HttpRequest) -> dict[str, FirstStep]:
    """Shown after something is saved, so that a new laboratory need not go back to the home page."""
    if not isinstance(request.user, User) or request.path == reverse("home:home"):
        return {}
    step = next_step(request.user)
    if step is None or step.url.partition("?")[0] in ("", request.path):
        return {}
    return {"step": step}
