"""The columns and filters of the outbox."""

from datetime import datetime

import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from uncertainty_app.common.lists import ON_ONE_LINE, BadgeColumn, ListFilter
from uncertainty_app.mail.models import FAILED_STATES, Mail
from uncertainty_app.registry.lists import column

IN_TROUBLE = Q(state__in=FAILED_STATES) | (Q(state=Mail.State.QUEUED) & ~Q(cause=""))


def _local(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%Y-%m-%d %H:%M}"


class MailTable(tables.Table):  # type: ignore[misc]
    created_at = tables.Column(order_by="pk", attrs=ON_ONE_LINE)
    subject = column("subject", linkify=True, attrs={"td": {"class": "text-break"}})
    recipients = column("recipients", attrs={"td": {"class": "text-break"}})
    kind = column("kind")
    author = column("author")
    state = BadgeColumn(order_by=("state", "pk"))
    # In the export alone.
    sent_at = tables.Column(visible=False)
    accepted = tables.Column(_("Taken by the server for"), visible=False)
    failure = tables.Column(visible=False)

    class Meta:
        model = Mail
        fields = ["created_at", "subject", "recipients", "kind", "author", "state"]

    def render_created_at(self, value: datetime) -> str:
        return _local(value)

    def render_sent_at(self, value: datetime) -> str:
        return _local(value)

    def render_accepted(self, value: list[str]) -> str:
        return ", ".join(value)


class MailFilter(ListFilter):
    search_fields = ["subject", "recipients", "author", "body"]
    state = django_filters.ChoiceFilter(
        label=_("State"),
        method="in_state",
        empty_label=_("Any"),
        choices=[("trouble", _("Failed or delayed")), *Mail.State.choices],
    )
    kind = django_filters.ChoiceFilter(label=_("Kind"), empty_label=_("Any"), choices=Mail.Kind.choices)

    def in_state(self, mails: QuerySet[Mail], name: str, state: str) -> QuerySet[Mail]:
        return mails.filter(IN_TROUBLE if state == "trouble" else Q(state=state))
