"""The way from an empty installation to its first certificate."""

from dataclasses import dataclass, replace

from django.urls import reverse
from django.utils.translation import gettext as _

from uncertainty_app.accounts.models import Role, User
from uncertainty_app.budgets.models import Revision
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.procedures.models import ProcedureRevision, State
from uncertainty_app.procedures.workflow import usable_revisions
from uncertainty_app.registry.models import Customer, Instrument, Laboratory


@dataclass(frozen=True)
class FirstStep:
    title: str
    advice: str
    url: str  # empty where the user's role does not allow the step
    is_done: bool
    role: Role = Role.TECHNICIAN
    is_in_review: bool = False


def first_steps(user: User, laboratory: Laboratory) -> list[FirstStep]:
    """None once a certificate has been issued. A step that was begun leads to where it was left."""
    if Certificate.objects.exists():
        return []
    workers = User.objects.filter(is_active=True).exclude(role=Role.VIEWER)
    customer = Customer.objects.order_by("pk").last()
    instrument = Instrument.objects.filter(is_standard=False).order_by("pk").last()
    steps = [
        FirstStep(
            _("Enter the laboratory's details"),
            _("Its name and address head every certificate."),
            reverse("registry:laboratory_edit"),
            laboratory.is_complete,
            Role.ADMINISTRATOR,
        ),
        FirstStep(
            _("Add a colleague"),
            _("Give them the role Reviewer, to check your work. If you work alone, say so in the details."),
            reverse("accounts:new_user"),
            workers.count() > 1 or not laboratory.requires_second_person,
            Role.ADMINISTRATOR,
        ),
        # Before the standard, so that a colleague can review while the rest is typed.
        _procedure_step(),
        _standard_step(),
        FirstStep(
            _("Register the customer"),
            _("Leave this out if the instrument is the laboratory's own."),
            reverse("registry:customer_new"),
            bool(customer or instrument),
        ),
        FirstStep(
            _("Register the instrument"),
            _("The certificate names it by its make, model and serial number."),
            reverse("registry:instrument_new", query={"customer": customer.pk} if customer else None),
            bool(instrument),
        ),
        _calibration_step(instrument),
    ]
    return [step if user.has_role(step.role) else replace(step, url="") for step in steps]


def next_step(user: User) -> FirstStep | None:
    """What this user can do now. From the first calibration on, its own pages lead the way."""
    if Calibration.objects.exists():
        return None
    to_do = [step for step in first_steps(user, Laboratory.current()) if not step.is_done]
    possible = [step for step in to_do if step.url and not step.is_in_review]
    if not possible:
        return None
    if possible[0] is to_do[-1] and len(to_do) > 1:
        return to_do[0]  # the calibration waits for it
    return possible[0]


def _procedure_step() -> FirstStep:
    step = FirstStep(
        _("Have a procedure approved"),
        _("Copy one from the starter library and submit it. One review approves it with its budgets."),
        reverse("procedures:library"),
        # An approved budget is enough to calibrate with too.
        usable_revisions().exists() or Revision.objects.filter(state=State.APPROVED).exists(),
    )
    if step.is_done:
        return step
    if submitted := ProcedureRevision.objects.filter(state=State.IN_REVIEW).first():
        advice = _("“%(title)s” waits for a reviewer to approve it.") % {"title": submitted.shown_title}
        return replace(step, advice=advice, url=submitted.get_absolute_url(), is_in_review=True)
    if draft := ProcedureRevision.objects.filter(state=State.DRAFT).first():
        advice = _("“%(title)s” is still a draft. Check it and submit it.") % {"title": draft.shown_title}
        return replace(step, advice=advice, url=draft.get_absolute_url())
    return step


def _standard_step() -> FirstStep:
    is_done = Instrument.objects.filter(standard_certificates__isnull=False).exists()
    standard = Instrument.objects.filter(is_standard=True).order_by("pk").last()
    if standard and not is_done:
        return FirstStep(
            _("Enter the standard's certificate"),
            _("Calibrations take their reference values from it."),
            reverse("registry:standard_certificate_new", args=[standard.pk]),
            is_done,
        )
    return FirstStep(
        _("Register a reference standard"),
        _("With its certificate and certified values, which calibrations then use."),
        reverse("registry:standard_new"),
        is_done,
    )


def _calibration_step(instrument: Instrument | None) -> FirstStep:
    chosen = {}
    if instrument:
        chosen["instrument"] = instrument.pk
    if len(procedures := usable_revisions()[:2]) == 1:
        chosen["procedure"] = procedures[0].pk
    url = reverse("calibrations:new", query=chosen)
    if begun := Calibration.objects.order_by("pk").last():
        url = begun.get_absolute_url()
    advice = _("Enter the readings and submit them. The reviewer then issues the certificate.")
    return FirstStep(_("Calibrate it"), advice, url, is_done=False)
