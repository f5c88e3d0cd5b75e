"""The receipt and the delivery note. `renderings` makes both, with today's names and addresses."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django.db.models import Q
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from calculations.pdf import PdfError, render_pdf
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates.freezing import laboratory_fields
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.certificates.sentences import long_date, sample_notice
from uncertainty_app.common.characters import marked
from uncertainty_app.common.errors import Refused, refused_on
from uncertainty_app.jobs.contents import items_of
from uncertainty_app.jobs.models import Delivery, Job, JobItem
from uncertainty_app.registry.models import Language


def receipt_pdf(job_id: int) -> bytes:
    job = Job.objects.select_related("customer").get(pk=job_id)
    return _pdf("jobs/print/receipt.html", job, {"number": job.number, "items": items_of(job)})


def delivery_note_pdf(delivery_id: int) -> bytes:
    delivery = Delivery.objects.select_related("job__customer").filter(pk=delivery_id).first()
    if delivery is None:
        raise Refused(_("This delivery has been undone."))
    recorded_at = delivery.history.earliest("history_id").history_date
    added_later = JobItem.history.filter(job=delivery.job_id, history_type="+", history_date__gt=recorded_at)
    items = list(items_of(delivery.job).filter(Q(delivery=delivery) | ~Q(pk__in=added_later.values("id"))))
    delivered = [(item, _certificate_at(recorded_at, item)) for item in items if item.delivery_id == delivery.pk]
    context = {"number": str(delivery), "delivery": delivery, "items": delivered, "later": _after(delivery, items)}
    return _pdf("jobs/print/delivery_note.html", delivery.job, context)


def language_of(job: Job) -> str:
    """The job's own, or else that of its instruments' newest calibration, or else that of the customer's mail."""
    calibrations = Calibration.objects.filter(instrument__in=job.items.values("instrument")).order_by("-pk")
    newest = calibrations.values_list("language", flat=True).first()
    return job.language or newest or job.customer.mail_language or Language.ENGLISH


def _certificate_at(moment: datetime, item: JobItem) -> Certificate | None:
    """The one that went with the item, whatever has become of it since."""
    calibration = item.calibration
    if calibration and not hasattr(calibration, "certificate"):
        calibration = calibration.amends
    certificate: Certificate | None = getattr(calibration, "certificate", None)
    while certificate and certificate.replaces and certificate.issued_at > moment:
        certificate = certificate.replaces
    return certificate


def _after(delivery: Delivery, items: Iterable[JobItem]) -> list[JobItem]:
    """Those that stayed behind, so that a note which is printed again later still says the same."""
    return [item for item in items if item.delivery is None or item.delivery.sequence > delivery.sequence]


def _pdf(template: str, job: Job, context: dict[str, Any]) -> bytes:
    language = language_of(job)
    delivery = context.get("delivery")
    with translation.override(language):
        days = {"received": job.received_on, "promised": job.promised_on, "printed": timezone.localdate()}
        days["delivered"] = delivery.delivered_on if delivery else None
        shared = {"job": job, "dates": {name: long_date(day) for name, day in days.items()}}
        html = render_to_string(
            template, laboratory_fields(language) | shared | context | {"sample_notice": sample_notice()}
        )
    with refused_on(PdfError):
        return render_pdf(marked(html))
