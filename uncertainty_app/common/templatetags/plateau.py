from typing import Any

from django import template
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from uncertainty_app.common.changes import recent_changes

register = template.Library()

RECENT_CHANGES = 15
SECTIONS = [
    ("calibrations:list", _("Calibrations")),
    ("certificates:list", _("Certificates")),
    ("procedures:list", _("Procedures")),
    ("budgets:list", _("Budgets")),
    ("registry:instruments", _("Instruments")),
    ("registry:standards", _("Standards")),
    ("registry:customers", _("Customers")),
    ("home:review", _("Review")),
]


@register.simple_tag(takes_context=True)
def sections(context: template.RequestContext) -> list[dict[str, Any]]:
    links = [(reverse(name), label) for name, label in SECTIONS]
    return [{"url": url, "label": label, "is_current": context.request.path.startswith(url)} for url, label in links]


@register.inclusion_tag("common/history.html", takes_context=True)
def history(context: template.RequestContext, *histories: QuerySet[Any]) -> dict[str, Any]:
    is_whole = context.request.GET.get("history") == "all"
    changes = recent_changes([history.all() for history in histories], None if is_whole else RECENT_CHANGES + 1)
    has_more = not is_whole and len(changes) > RECENT_CHANGES
    return {"changes": changes[:-1] if has_more else changes, "has_more": has_more, "is_whole": is_whole}


@register.filter
def symbol(name: str) -> SafeString:
    """`l_w` as an italic l with the subscript w."""
    base, _underscore, subscript = name.partition("_")
    if base and subscript:
        return format_html("<var>{}<sub>{}</sub></var>", base, subscript.replace("_", ","))
    return format_html("<var>{}</var>", name)


@register.simple_tag
def badge(state: str, label: str) -> SafeString:
    """A state or verdict as a coloured word; plateau.css knows the colours."""
    return format_html('<span class="state state-{}">{}</span>', state, label)
