"""Whether the computer's clock has jumped since the last certificate."""

from collections.abc import Iterator
from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.ledger import chain
from uncertainty_app.ledger.models import Kind

SLACK = timedelta(minutes=10)  # between the machines of a server, or when a clock is corrected
LONGEST_PAUSE = timedelta(days=60)


def clock_warnings() -> Iterator[tuple[str, str]]:
    """Against the certificate issued last, not the latest date: so an accepted jump is asked about only once."""
    last = chain.last(kind=Kind.ISSUED)
    if last is None or not last.is_sound:
        return
    elapsed = timezone.now() - last.moment
    names = {
        "today": timezone.localdate().isoformat(),
        "number": last.number,
        "then": f"{timezone.localtime(last.moment):%Y-%m-%d %H:%M}",
        "days": elapsed.days,
    }
    if elapsed < -SLACK:
        message = _(
            "The clock has gone back. By it, today is %(today)s, but %(number)s was issued later, at %(then)s. "
            "Issue only if the date and time of the computer that runs Plateau are right now."
        )
        yield "clock_set_back", message % names
    elif elapsed > LONGEST_PAUSE:
        message = _(
            "Is today %(today)s? That is %(days)s days after the last certificate, %(number)s. "
            "If it is not, set the clock of the computer that runs Plateau before you issue."
        )
        yield "clock_far_ahead", message % names
