"""What the pages of lower apps show of mail."""

from typing import Any

from django import template
from django.db.models import Q, QuerySet

from uncertainty_app.certificates.models import Certificate
from uncertainty_app.jobs.contents import certificates_of
from uncertainty_app.jobs.models import Job, JobItem
from uncertainty_app.mail import credentials, drafts
from uncertainty_app.mail.lists import IN_TROUBLE
from uncertainty_app.mail.models import Mail, MailedCertificate, MailServer

register = template.Library()

FAILURES_ON_HOME = 3


@register.simple_tag
def has_outbox() -> bool:
    """For the menu of every page, so it asks nothing of the database."""
    return credentials.exist()


@register.simple_tag
def mail_trouble() -> dict[str, Any]:
    server = MailServer.in_use()
    if server is None:
        return {}
    mails = Mail.objects.filter(IN_TROUBLE).defer("body").order_by("-pk")
    return {
        "is_paused": server.is_paused,
        "lacks_password": credentials.password_for(server) is None,
        "count": mails.count(),
        "newest": list(mails[:FAILURES_ON_HOME]),
    }


@register.simple_tag
def sending_of_job(job: Job) -> dict[str, int]:
    """Empty if there is nothing that could be sent."""
    certificates = list(certificates_of(job)) if MailServer.in_use() else []
    if not certificates:
        return {}
    return {"unsent": len(certificates) - len(drafts.already_mailed(certificates))}


@register.simple_tag
def mails_of_job(job: Job) -> list[Mail]:
    """With those that were sent from the page of one of its certificates."""
    singly = MailedCertificate.objects.filter(certificate__in=_ever_of(job)).values("mail")
    return list(Mail.objects.filter(Q(job=job) | Q(pk__in=singly)).defer("body").order_by("-pk"))


@register.simple_tag
def notices_owed_for(job: Job) -> list[Certificate]:
    """Its certificates that were mailed and have ended since, of which no mail has told."""
    mailed = _ever_of(job).filter(mailings__mail__sent_at__isnull=False).distinct().order_by("pk")
    # No notice can be written if a restore has dropped the replacement.
    return list(drafts.untold(mailed).exclude(status=Certificate.Status.REPLACED, replacement=None))


@register.simple_tag
def mail_of_certificate(certificate: Certificate) -> dict[str, Any]:
    server = MailServer.objects.first()
    if server is None:
        return {}
    mails = drafts.mails_about([certificate]).defer("body")
    is_owed_notice = drafts.untold(Certificate.objects.filter(pk=certificate.pk)).exists()
    return {"can_send": server.is_on, "mails": mails, "is_owed_notice": is_owed_notice}


def _ever_of(job: Job) -> QuerySet[Certificate]:
    """Replaced ones too, which the job's items have left behind."""
    return Certificate.objects.filter(calibration__in=JobItem.history.filter(job=job.pk).values("calibration"))
