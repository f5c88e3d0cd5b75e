"""The administrator's page for mail."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters, sensitive_variables
from django.views.decorators.http import require_POST

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.certificates.sealing.views import HidingOnDebugPages
from uncertainty_app.common.errors import refused_as_error, refused_as_message
from uncertainty_app.mail import credentials, reminders, setting_up
from uncertainty_app.mail.failures import Failure
from uncertainty_app.mail.forms import ServerForm
from uncertainty_app.mail.models import MailServer
from uncertainty_app.registry.models import Laboratory


@requires(Role.ADMINISTRATOR)
@sensitive_post_parameters()
@sensitive_variables()
def server_settings(request: UserRequest) -> HttpResponse:
    request.exception_reporter_filter = HidingOnDebugPages()
    laboratory, stored = Laboratory.current(), MailServer.objects.first()
    server = MailServer.objects.first() or MailServer(sender_name=laboratory.name, sender_address=laboratory.email)
    form = ServerForm(request.POST if request.method == "POST" else None, instance=server)
    if form.is_valid():
        with refused_as_error(form):
            setting_up.save_server(request.user, server, form.cleaned_data["password"])
            if "test" in request.POST:
                _test(request, server, form.cleaned_data["test_address"] or server.sender_address)
            else:
                messages.success(request, _("The settings are saved."))
            return redirect("mail:settings")
    context = {
        "title": _("Mail"),
        "form": form,
        "server": stored,
        "is_sample": laboratory.is_sample,
        "lacks_password": stored and credentials.password_for(stored) is None,
        "digests": list(reminders.digests(stored)) if stored and stored.is_paused else [],
        "server_history": MailServer.history,
    }
    return render(request, "mail/settings.html", context)


@requires(Role.ADMINISTRATOR)
@require_POST
def resume(request: UserRequest) -> HttpResponse:
    with refused_as_message(request):
        setting_up.resume(request.user, with_due_reminders="with_due_reminders" in request.POST)
        messages.success(request, _("Mail is resumed."))
    return redirect("mail:settings")


def _test(request: UserRequest, server: MailServer, address: str) -> None:
    try:
        with refused_as_message(request):
            setting_up.send_test(request.user, server, address)
            message = _("The settings are saved, and the server took the test mail for %s. See that it arrives.")
            messages.success(request, message % address)
    except Failure as failure:
        messages.error(request, _("The settings are saved, but the test failed. %s") % failure)
