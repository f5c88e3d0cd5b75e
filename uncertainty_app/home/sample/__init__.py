"""A small, made-up laboratory, built through the same functions as the pages use."""

from django.db import transaction
from django.utils.translation import gettext as _

from uncertainty_app.accounts.models import User
from uncertainty_app.budgets.models import Budget
from uncertainty_app.common.errors import Refused
from uncertainty_app.home.sample.equipment import set_up_laboratory
from uncertainty_app.home.sample.jobs import deliver_the_first_job, receive_jobs
from uncertainty_app.home.sample.staff import USERNAMES, hire_staff
from uncertainty_app.home.sample.work import do_the_work
from uncertainty_app.registry.models import Capability, Customer, Instrument, Laboratory


def is_empty() -> bool:
    records = (Laboratory, Capability, Customer, Instrument, Budget)
    has_staff = User.objects.filter(username__in=USERNAMES.values()).exists()
    return not has_staff and not any(model._default_manager.exists() for model in records)


@transaction.atomic
def create_sample_laboratory() -> None:
    """Whole or not at all. The transaction is slow, but in an empty installation it holds up nobody's work."""
    if not is_empty():
        raise Refused(_("This installation already holds records. Sample data goes into an empty one only."))
    staff = hire_staff()
    set_up_laboratory(staff)
    receive_jobs(staff)
    do_the_work(staff)
    deliver_the_first_job(staff)
