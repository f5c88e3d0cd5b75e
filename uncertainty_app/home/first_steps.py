"""The way from an empty installation to its first certificate."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from uncertainty_app.accounts.models import Role, User
from uncertainty_app.budgets.models import Revision
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.procedures.workflow import usable_revisions
from uncertainty_app.registry.models import Instrument, Laboratory


@dataclass(frozen=True)
class FirstStep:
    title: str
    advice: str
    url: str  # empty where the user's role does not allow the step
    is_done: bool


def first_steps(user: User, laboratory: Laboratory) -> list[FirstStep]:
    """None once a certificate has been issued."""
    if Certificate.objects.exists():
        return []

    def link(route: str, role: Role) -> str:
        return reverse(route) if user.has_role(role) else ""

    workers = User.objects.filter(is_active=True).exclude(role=Role.VIEWER)
    return [
        FirstStep(
            _("Enter the laboratory's details"),
            _("Its name and address head every certificate."),
            link("registry:laboratory_edit", Role.ADMINISTRATOR),
            laboratory.is_complete,
        ),
        FirstStep(
            _("Add a colleague"),
            _("One person does the work and another reviews it. If you work alone, say so in the details."),
            link("accounts:new_user", Role.ADMINISTRATOR),
            workers.count() > 1 or not laboratory.requires_second_person,
        ),
        FirstStep(
            _("Register a reference standard"),
            _("With its certificate and certified values, which calibrations then use."),
            link("registry:standard_new", Role.TECHNICIAN),
            Instrument.objects.filter(standard_certificates__isnull=False).exists(),
        ),
        FirstStep(
            _("Have a procedure approved"),
            _("Copy one from the starter library and submit it. One review approves it with its budgets."),
            link("procedures:library", Role.TECHNICIAN),
            # An approved budget is enough to calibrate with too.
            usable_revisions().exists() or Revision.objects.filter(state=Revision.State.APPROVED).exists(),
        ),
        FirstStep(
            _("Register the instrument"),
            _("A customer's, or the laboratory's own."),
            link("registry:instrument_new", Role.TECHNICIAN),
            Instrument.objects.filter(is_standard=False).exists(),
        ),
        FirstStep(
            _("Calibrate it"),
            _("Enter the readings and submit them. The reviewer then issues the certificate."),
            link("calibrations:new", Role.TECHNICIAN),
            is_done=False,
        ),
    ]
