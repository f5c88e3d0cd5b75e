from django import template
from django.urls import reverse

from uncertainty_app.manual.topics import topic_of

register = template.Library()


@register.simple_tag
def help_url(route: str) -> str:
    """An error page has no route, and passes empty text."""
    return reverse("manual:index") + topic_of(route)
