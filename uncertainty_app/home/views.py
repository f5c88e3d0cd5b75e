from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from uncertainty_app.accounts.access import Role, User, UserRequest, requires
from uncertainty_app.backups.notices import notices
from uncertainty_app.budgets import workflow as budgets
from uncertainty_app.budgets.models import Revision
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.certificates.sealing import workflow as sealing
from uncertainty_app.home.first_steps import first_steps
from uncertainty_app.ledger import numbers
from uncertainty_app.procedures import workflow as procedures
from uncertainty_app.procedures.models import BudgetLink, ProcedureRevision
from uncertainty_app.registry.lists import DUE_SOON
from uncertainty_app.registry.models import Instrument, Laboratory

ROWS_ON_HOME = 8
FAILED_ON_HOME = 4
ROWS_IN_QUEUE = 100


@requires(Role.VIEWER)
def home(request: UserRequest) -> HttpResponse:
    user, laboratory = request.user, Laboratory.current()
    my_budgets = Revision.objects.filter(state=Revision.State.DRAFT, editors=user).order_by("-changed_at")
    my_procedures = ProcedureRevision.objects.filter(state=Revision.State.DRAFT, editors=user).order_by("-changed_at")
    in_use = Instrument.objects.filter(retired=False).select_related("customer")
    due = in_use.filter(due_on__lte=timezone.localdate() + DUE_SOON).order_by("due_on")
    failed = list(in_use.filter(failed_on__isnull=False).order_by("-failed_on", "-pk")[:FAILED_ON_HOME])
    due = due.exclude(pk__in=[instrument.pk for instrument in failed])
    context = {
        "laboratory": laboratory,
        "backup_notices": notices(),
        "numbering_obstacles": numbers.obstacles(),
        "seal_notice": sealing.notice(),
        "first_steps": first_steps(user, laboratory),
        "draft_procedures": my_procedures[:ROWS_ON_HOME],
        "draft_budgets": _apart_from(my_procedures, my_budgets)[:ROWS_ON_HOME],
        "draft_calibrations": calibrations.drafts_of(user)[:ROWS_ON_HOME],
        "failed_instruments": failed,
        "due_standards": due.filter(is_standard=True)[:ROWS_ON_HOME],
        "due_instruments": due.filter(is_standard=False)[:ROWS_ON_HOME],
        "due_days": DUE_SOON.days,
        "certificates": Certificate.objects.order_by("-pk")[:ROWS_ON_HOME],
    }
    return render(request, "home/home.html", context | _awaiting(user, ROWS_ON_HOME))


@requires(Role.VIEWER)
def review(request: UserRequest) -> HttpResponse:
    user = request.user
    other_budgets = Revision.objects.filter(state=Revision.State.IN_REVIEW).select_related("author")
    other_calibrations = Calibration.objects.filter(state=Calibration.State.IN_REVIEW)
    other_calibrations = other_calibrations.select_related("instrument__customer", "technician")
    other_procedures = ProcedureRevision.objects.filter(state=Revision.State.IN_REVIEW).select_related("author")
    other_budgets = _apart_from(other_procedures, other_budgets)
    context = {
        "other_procedures": other_procedures.exclude(pk__in=procedures.awaiting_review(user))[:ROWS_IN_QUEUE],
        "other_budgets": other_budgets.exclude(pk__in=budgets.awaiting_review(user))[:ROWS_IN_QUEUE],
        "other_calibrations": other_calibrations.exclude(pk__in=calibrations.awaiting_review(user)).order_by("pk")[
            :ROWS_IN_QUEUE
        ],
    }
    return render(request, "home/review.html", context | _awaiting(user, ROWS_IN_QUEUE))


def _awaiting(user: User, most: int) -> dict[str, Any]:
    my_procedures, waiting = procedures.awaiting_review(user), calibrations.awaiting_review(user)
    revisions = _apart_from(my_procedures, budgets.awaiting_review(user))
    return {
        "my_procedures": my_procedures[:most],
        "my_budgets": revisions[:most],
        "my_calibrations": waiting[:most],
        "awaiting_count": my_procedures.count() + revisions.count() + waiting.count(),
    }


def _apart_from(listed: QuerySet[ProcedureRevision], revisions: QuerySet[Revision]) -> QuerySet[Revision]:
    """A budget that goes through review with a listed procedure is not listed again."""
    return revisions.exclude(pk__in=BudgetLink.objects.filter(revision__in=listed).values("budget_revision_id"))
