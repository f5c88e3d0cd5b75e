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
    ("jobs:list", _("Jobs")),
    ("calibrations:list", _("Calibrations")),
    ("certificates:list", _("Certificates")),
    ("registry:instruments", _("Instruments")),
    ("budgets:list", _("Budgets")),
    ("home:review", _("Review")),
]
# The top bar must stay on one line, so what is set up once and seldom opened is in a menu.
MORE_SECTIONS = [
    ("procedures:list", _("Procedures")),
    ("registry:standards", _("Standards")),
    ("registry:customers", _("Customers")),
]


@register.simple_tag(takes_context=True)
def sections(context: template.RequestContext) -> dict[str, Any]:
    def link(route: str, label: object) -> dict[str, Any]:
        url = reverse(route)
        return {"url": url, "label": label, "is_current": context.request.path.startswith(url)}

    more = [link(*section) for section in MORE_SECTIONS]
    return {
        "shown": [link(*section) for section in SECTIONS],
        "more": more,
        "is_in_more": any(one["is_current"] for one in more),
    }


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
