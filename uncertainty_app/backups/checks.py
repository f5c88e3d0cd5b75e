"""The checks of the records that run with every automatic backup."""

import logging
from collections.abc import Callable

from django.utils.translation import gettext as _

from uncertainty_app.backups import state

Check = Callable[[], list[str]]

logger = logging.getLogger(__name__)
_checks: list[Check] = []


def register(check: Check) -> None:
    """A check returns one sentence for each thing that it finds wrong."""
    if check not in _checks:
        _checks.append(check)


def run() -> list[str]:
    findings = []
    for check in _checks:
        try:
            findings += check()
        except Exception as error:  # damaged records need their backup all the more
            logger.exception("The records could not be checked")
            findings.append(_("The records could not be checked: %(error)s") % {"error": error})
    return findings


def note(findings: list[str]) -> None:
    """Shows them on the pages. The last backup before a new finding is kept, as mending may need it."""
    with state.changing() as known:
        if known.newest and set(findings) - set(known.findings):
            known.newest.is_kept_for_good = True
        known.findings = findings
