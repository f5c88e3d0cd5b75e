"""Real threads and real processes on the test's database, whichever kind it is."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from tests.support.budgets import approved_budget
from tests.support.calibrations import submitted_calibration
from tests.support.certificates import issue, pages_of, ready_laboratory
from tests.support.processes import Installation
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates import workflow
from uncertainty_app.certificates.models import Certificate, Document

pytestmark = pytest.mark.django_db(transaction=True)

# Stops for good with everything written but not committed.
HANGING_ISSUER = """
import sys, time, django
django.setup()
from uncertainty_app.accounts.models import User
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates import workflow

store = workflow._store
def store_and_hang(*arguments):
    print("stored", store(*arguments), flush=True)
    time.sleep(600)
workflow._store = store_and_hang
workflow.certificate_pdf = lambda content, xml: b"%PDF"
calibration = Calibration.objects.get(pk=sys.argv[1])
warnings = [warning.key for warning in workflow.calibrations.warnings_of(calibration)]
workflow.issue(User.objects.get(username="reviewer"), calibration, acknowledged=warnings)
"""


@pytest.fixture
def waiting(technician, reviewer):
    ready_laboratory(numbering_pattern="C-{number}")
    revision = approved_budget(technician, reviewer)
    return [submitted_calibration(technician, reviewer, revision=revision) for _ in range(3)]


def test_people_who_issue_at_once_and_click_twice_get_numbers_without_gaps(waiting, reviewer, monkeypatch):
    clicks = [calibration.pk for calibration in waiting] + [waiting[0].pk]
    # As separate processes would, all render the same number before any stores it.
    monkeypatch.setattr(workflow, "_ONE_AT_A_TIME", threading.Semaphore(len(clicks)))
    render, all_rendered, seen = workflow._numbered, threading.Barrier(len(clicks), timeout=120), set()

    def render_together(*arguments):
        rendered = render(*arguments)
        if threading.get_ident() not in seen:
            seen.add(threading.get_ident())
            all_rendered.wait()
        return rendered

    def click(pk):
        try:
            return issue(reviewer, Calibration.objects.get(pk=pk)).number
        finally:
            connection.close()

    monkeypatch.setattr(workflow, "_numbered", render_together)
    with ThreadPoolExecutor(len(clicks)) as pool:
        numbers = list(pool.map(click, clicks))

    assert (sorted(numbers[:3]), numbers[3]) == (["C-1", "C-2", "C-3"], numbers[0])
    assert Certificate.objects.count() == 3
    for certificate in Certificate.objects.all():
        assert all(certificate.number in page for page in pages_of(certificate.pdf))


@pytest.mark.usefixtures("unprinted")
def test_a_process_killed_while_it_stores_leaves_neither_half_a_certificate_nor_a_gap(waiting, reviewer, tmp_path):
    with Installation(tmp_path, DJANGO_SETTINGS_MODULE="uncertainty_app.settings") as installation:
        installation.share_test_database()
        issuer = installation.start(sys.executable, "-c", HANGING_ISSUER, str(waiting[0].pk))
        issuer.wait_for("stored C-1")
        issuer.kill()

    assert (Certificate.objects.count(), Document.objects.count(), Certificate.history.count()) == (0, 0, 0)
    assert [issue(reviewer, waiting[n]).number for n in (1, 0)] == ["C-1", "C-2"]
