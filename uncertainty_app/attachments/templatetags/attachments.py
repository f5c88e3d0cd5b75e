from typing import Any

from django import template
from django.db.models import Model

from uncertainty_app.attachments.errors import too_large
from uncertainty_app.attachments.limits import LARGEST_FILE, LARGEST_FILE_MEGABYTES
from uncertainty_app.attachments.owners import attachments_of, history_of, kind_of, removals_of, takes_attachments

register = template.Library()
register.filter("attachment_history", history_of)


@register.inclusion_tag("attachments/panel.html", takes_context=True)
def attachments_panel(context: template.RequestContext, owner: Model, read_only: bool = False) -> dict[str, Any]:
    """Nothing is shown to someone who has nothing to see and can add nothing."""
    if not takes_attachments(owner):
        return {}
    kind, user = kind_of(owner), context["user"]
    why_frozen = "" if read_only else kind.why_frozen(owner)
    may_change = user.is_technician and not read_only and not why_frozen
    return {
        "owner": owner,
        "kind": kind,
        "attachments": list(attachments_of(owner)),
        "removals": list(removals_of(owner)),
        "why_frozen": why_frozen,
        "may_change": may_change,
        "notice": kind.notice_for(user, owner) if may_change else "",
        "largest": LARGEST_FILE,
        "largest_megabytes": LARGEST_FILE_MEGABYTES,
        "too_large": str(too_large("{name}")),
    }
