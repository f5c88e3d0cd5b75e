"""Recording that a job's items went back to the customer, and undoing that."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import User
from uncertainty_app.common.errors import Refused
from uncertainty_app.jobs.checks import (
    locked,
    require_in_no_job,
    require_undelivered,
    save_valid,
)
from uncertainty_app.jobs.contents import items_of
from uncertainty_app.jobs.models import Delivery, Job, JobItem


@transaction.atomic
def deliver(
    user: User, job: Job, items: Iterable[JobItem], delivered_on: date | None = None, remarks: str = ""
) -> Delivery:
    stored = locked(user, job)
    wanted = {item.pk for item in items}
    chosen = list(items_of(stored).filter(pk__in=wanted))
    if not chosen:
        raise Refused(_("Choose at least one instrument to deliver."))
    if len(chosen) != len(wanted):
        raise Refused(_("One of these instruments is no longer in the job. Look at it again."))
    delivered_on = delivered_on or timezone.localdate()
    if not stored.received_on <= delivered_on <= timezone.localdate():
        raise Refused(_("The day of delivery must lie between the day of receipt and today."))
    last = Delivery.history.filter(job=job.pk).aggregate(last=Max("sequence", default=0))["last"]
    delivery = Delivery(job=stored, sequence=last + 1, delivered_on=delivered_on, remarks=remarks.strip())
    save_valid(user, delivery)
    for item in chosen:
        require_undelivered(item)
        if not item.is_ready:
            message = _("%(name)s is not ready. Issue its certificate, or return it without calibration.")
            raise Refused(message % {"name": item})
        item.delivery = delivery
        item.save_as(user)
    return delivery


@transaction.atomic
def undo_delivery(user: User, delivery: Delivery) -> None:
    """For one that was recorded by mistake. Its number is not used again, since its note may have been printed."""
    locked(user, delivery.job)
    for item in delivery.items.select_related("instrument"):
        require_in_no_job(item.instrument)
        item.delivery = None
        item.save_as(user)
    if stored := Delivery.objects.filter(pk=delivery.pk).first():
        stored.delete_as(user)
