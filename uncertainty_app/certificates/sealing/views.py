"""The administrator's page for the seal."""

from contextlib import suppress

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.debug import SafeExceptionReporterFilter
from django.views.decorators.debug import sensitive_post_parameters, sensitive_variables
from django.views.decorators.http import require_POST

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.accounts.view_kinds import a_form
from uncertainty_app.certificates.models import Seal
from uncertainty_app.certificates.sealing import key_file, workflow
from uncertainty_app.certificates.sealing.keys import UnusableKey
from uncertainty_app.common.errors import refused_as_error, refused_as_message
from uncertainty_app.common.forms import ReasonForm

LARGEST_KEY_FILE = 1024 * 1024


class KeyForm(forms.Form):
    file = forms.FileField(
        label=_("Key file"),
        help_text=_("The PKCS#12 file (.p12 or .pfx) that the laboratory got from its certification authority."),
        widget=forms.FileInput(attrs={"accept": ".p12,.pfx"}),
    )
    password = forms.CharField(
        label=_("The file’s password"),
        help_text=_("Plateau does not keep it."),
        required=False,
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "off"}),
    )


class HidingOnDebugPages(SafeExceptionReporterFilter):
    """Django hides sensitive values only while DEBUG is off."""

    def is_active(self, request: HttpRequest | None) -> bool:
        return True


@requires(Role.ADMINISTRATOR)
@a_form
@sensitive_post_parameters()
@sensitive_variables()
def overview(request: UserRequest) -> HttpResponse:
    request.exception_reporter_filter = HidingOnDebugPages()
    form = KeyForm(request.POST, request.FILES) if request.method == "POST" else KeyForm()
    if form.is_valid():
        with refused_as_error(form):
            file = form.cleaned_data["file"].read(LARGEST_KEY_FILE)
            workflow.set_up(request.user, file, form.cleaned_data["password"])
            return _now_sealing(request)
    notice, found = workflow.notice(), None
    if notice and notice.code == "not_accepted":
        with suppress(UnusableKey):
            found = key_file.load()
    context = {
        "title": _("Seal"),
        "form": form,
        "seal": Seal.objects.first(),
        "seal_notice": notice,
        "found": found,
        "is_named_by_environment": key_file.is_named_by_environment(),
        "seal_history": Seal.history,
    }
    return render(request, "certificates/seal.html", context)


@requires(Role.ADMINISTRATOR)
@require_POST
def accept(request: UserRequest) -> HttpResponse:
    with refused_as_message(request):
        workflow.accept(request.user, request.POST.get("fingerprint", ""))
        return _now_sealing(request)
    return redirect("certificates:seal")


@requires(Role.ADMINISTRATOR)
@a_form
def remove(request: UserRequest) -> HttpResponse:
    form = ReasonForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refused_as_message(request):
            workflow.remove(request.user, form.cleaned_data["reason"])
            messages.success(request, _("The seal is removed. New certificates are not sealed."))
        return redirect("certificates:seal")
    page = {
        "title": _("Remove the seal"),
        "intro": _(
            "Plateau deletes its copy of the key, and issues certificates without a seal from then on. "
            "Those that are already issued keep theirs."
        ),
        "submit_label": _("Remove the seal"),
        "form": form,
        "cancel_url": reverse("certificates:seal"),
    }
    return render(request, "common/form.html", page)


def _now_sealing(request: UserRequest) -> HttpResponse:
    messages.success(request, _("Every new certificate is sealed with this key."))
    return redirect("certificates:seal")
