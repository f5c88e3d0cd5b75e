"""The page on which the sender looks a mail over."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.errors import refused_as_error
from uncertainty_app.jobs.models import Job
from uncertainty_app.mail import delivery, drafts, workflow
from uncertainty_app.mail.forms import MailForm
from uncertainty_app.mail.models import Mail

_EARLIER_MAILS = 5


@requires(Role.TECHNICIAN)
def for_job(request: UserRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    return _write(request, drafts.for_job(job), job, _("Send certificates"))


@requires(Role.TECHNICIAN)
def for_certificate(request: UserRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    draft = drafts.for_certificate(certificate)
    titles = {
        Mail.Kind.CERTIFICATES: _("Send the certificate"),
        Mail.Kind.AMENDMENT: _("Tell the customer of the amendment"),
        Mail.Kind.WITHDRAWAL: _("Tell the customer of the withdrawal"),
    }
    return _write(request, draft, certificate, titles[draft.kind])


def _write(request: UserRequest, draft: drafts.Draft, origin: Job | Certificate, title: str) -> HttpResponse:
    workflow.require_on()
    form = MailForm(request.POST if request.method == "POST" else None, draft)
    if form.is_valid():
        with refused_as_error(form):
            _report(request, workflow.send(request.user, form.edited(), form.cleaned_data["once"]))
            return redirect(origin)
    context = {
        "title": title,
        "form": form,
        "draft": draft,
        "origin": origin,
        "earlier": drafts.mails_about(draft.attached + draft.ended)[:_EARLIER_MAILS],
        "submit_label": _("Send"),
        "cancel_url": origin.get_absolute_url(),
    }
    return render(request, "mail/write.html", context)


def _report(request: UserRequest, mails: list[Mail]) -> None:
    names = {"recipients": mails[0].recipients, "count": len(mails)}
    if len(mails) == 1:
        messages.success(request, _("The mail to %(recipients)s is in the outbox.") % names)
    else:
        message = _(
            "The certificates are too large for one mail, so %(count)d mails to %(recipients)s are in the outbox."
        )
        messages.success(request, message % names)
    if delivery.sending_server() is None:
        messages.warning(request, _("Mail is paused. Nothing leaves the outbox until an administrator has seen to it."))
