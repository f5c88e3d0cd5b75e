"""The outbox, and one mail's page."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.accounts.view_kinds import button, read_only
from uncertainty_app.common.errors import refused_as_message
from uncertainty_app.common.lists import render_list
from uncertainty_app.mail import workflow
from uncertainty_app.mail.lists import MailFilter, MailTable
from uncertainty_app.mail.models import Mail


@read_only
def mail_list(request: UserRequest) -> HttpResponse:
    context = {"title": _("Outbox"), "held_up": workflow.held_up_by_the_server().count()}
    return render_list(
        request, "mail/outbox.html", Mail.objects.defer("body").order_by("-pk"), MailTable, MailFilter, context
    )


@read_only
def detail(request: UserRequest, pk: int) -> HttpResponse:
    mail = get_object_or_404(Mail.objects.select_related("customer", "job"), pk=pk)
    context = {"title": mail.subject, "mail": mail, "certificates": mail.certificates.select_related("certificate")}
    return render(request, "mail/detail.html", context)


@read_only
def state(request: UserRequest, pk: int) -> HttpResponse:
    return render(request, "mail/state.html", {"mail": get_object_or_404(Mail, pk=pk)})


@button(Mail, Role.TECHNICIAN)
def retry(request: UserRequest, mail: Mail) -> None:
    workflow.retry(request.user, mail)


@button(Mail, Role.TECHNICIAN)
def cancel(request: UserRequest, mail: Mail) -> None:
    workflow.cancel(request.user, mail)


@requires(Role.TECHNICIAN)
@require_POST
def retry_all(request: UserRequest) -> HttpResponse:
    with refused_as_message(request):
        messages.success(request, _("Mails that are tried again: %d.") % workflow.retry_all(request.user))
    return redirect("mail:outbox")
