"""The administrator's page: the last number, withdrawals that a restore lost, and what the chain has on record."""

from collections import deque

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.accounts.view_kinds import a_form
from uncertainty_app.backups import checks, state
from uncertainty_app.certificates.integrity import public, workflow
from uncertainty_app.certificates.workflow import next_number
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.forms import PlateauForm
from uncertainty_app.ledger import chain, numbers, outside
from uncertainty_app.ledger.models import Kind

EVENTS_SHOWN = 50


class LastNumberForm(PlateauForm, forms.Form):
    number = forms.CharField(
        label=gettext_lazy("Last number issued"),
        max_length=80,
        required=False,
        help_text=gettext_lazy("If unsure, give a higher one: a gap does less harm than a number used twice."),
    )


class WithdrawalForm(PlateauForm, forms.Form):
    number = forms.CharField(label=gettext_lazy("Number"), max_length=80)
    reason = forms.CharField(label=gettext_lazy("Reason"), max_length=2000)


@requires(Role.ADMINISTRATOR)
@a_form
def overview(request: UserRequest) -> HttpResponse:
    last = LastNumberForm(request.POST if "confirm" in request.POST else None, prefix="last")
    withdrawal = WithdrawalForm(request.POST if "withdraw" in request.POST else None, prefix="withdrawn")
    try:
        if last.is_valid():
            workflow.confirm_last_number(request.user, last.cleaned_data["number"])
            if state.read().findings:
                checks.note(checks.run())
            messages.success(request, _("The next certificate will be %(number)s.") % {"number": next_number()})
            return redirect("certificates:integrity")
        if withdrawal.is_valid():
            workflow.record_withdrawal(request.user, **withdrawal.cleaned_data)
            messages.success(request, _("Certificate %(number)s is withdrawn.") % withdrawal.cleaned_data)
            return redirect("certificates:integrity")
    except Refused as refused:
        (last if last.is_bound else withdrawal).add_error("number", str(refused))
    issues = chain.sound_links(kind=Kind.ISSUED, details__contains='"lost": true')
    events = deque(chain.sound_links(kind__in=[Kind.RESTORED, Kind.CONFIRMED, Kind.MENDED]), EVENTS_SHOWN)
    context = {
        "title": _("Integrity of the records"),
        "must_confirm": bool(numbers.obstacles()),
        "known_until": public.known_until(),
        "last_known": workflow.last_known(),
        "last": last,
        "withdrawal": withdrawal,
        "findings": state.read().findings,
        "head": chain.last(),
        "copies": outside.copies(),
        "lost": [(issue, public.public_facts(issue.token)) for issue in issues],
        "events": list(reversed(events)),
    }
    return render(request, "certificates/integrity.html", context)
