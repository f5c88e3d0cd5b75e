"""`plateau serve` killed at the worst moments."""

import hashlib
import signal
import sys

import pytest
from django.urls import reverse

from calculations.engine import evaluate
from calculations.models import Run
from calculations.runs import start_run
from tests.support.budgets import draft_budget, micrometer
from tests.support.calibrations import submitted_calibration
from tests.support.certificates import issued_certificate, text_of, warning_keys
from tests.support.processes import IMPATIENT, Visitor
from tests.support.runs import endless_budget, wait_for_run
from uncertainty_app.certificates.models import Certificate, Document

# The real server, killed when the certificate has its number and its row but not yet its PDF.
KILLED_WHILE_ISSUING = """
import os, signal
from django.db.models.signals import pre_save
from uncertainty_app.cli import main

def kill(sender, **details):
    if sender._meta.label == "certificates.Document":
        os.kill(os.getpid(), signal.SIGKILL)

pre_save.connect(kill)
main()
"""


def test_a_run_resumes_after_a_kill_and_is_handed_back_at_a_stop(laboratory, technician):
    laboratory.environment |= IMPATIENT | {"PLATEAU_THREADS_PER_RUN": "1"}
    document = micrometer(monte_carlo={"trials": 10_000_000})
    server = laboratory.serve()
    run = start_run(document, technician)
    wait_for_run(run, "running")

    server.kill()
    server = laboratory.serve()
    expected = evaluate(document).to_stored()
    wait_for_run(run, "finished")
    assert (run.interruptions, run.result) == (1, expected)

    endless = start_run(endless_budget(), technician)
    wait_for_run(endless, "running")
    assert server.stop() == 0
    endless.refresh_from_db()
    assert (endless.state, endless.interruptions) == ("queued", 0)


def test_a_kill_while_issuing_leaves_no_half_certificate_and_no_gap(laboratory, technician, reviewer):
    first = issued_certificate(technician, reviewer)
    calibration = submitted_calibration(technician, reviewer)
    seen = {"version": calibration.version, "acknowledged": " ".join(warning_keys(calibration))}
    issuing = reverse("certificates:issue", args=[calibration.pk]), seen
    server = laboratory.serve(program=(sys.executable, "-c", KILLED_WHILE_ISSUING))

    with pytest.raises(ConnectionError):
        Visitor(server.port, reviewer).post_until_done(*issuing)

    assert server.popen.wait() == -signal.SIGKILL
    calibration.refresh_from_db()
    assert calibration.state == "in_review"
    assert (Certificate.objects.count(), Certificate.history.count(), Document.objects.count()) == (1, 1, 1)

    assert Visitor(laboratory.serve().port, reviewer).post_until_done(*issuing).status == 302
    second = Certificate.objects.get(calibration=calibration)
    assert second.sequence == first.sequence + 1
    assert hashlib.sha256(second.pdf).hexdigest() == second.sha256
    assert second.number in text_of(second.pdf)


def test_one_user_is_bounded_in_runs_and_in_time(laboratory, technician):
    huge, another = draft_budget(technician, endless_budget()), draft_budget(technician)
    server = laboratory.serve(PLATEAU_RUNS_PER_USER="1", PLATEAU_RUN_TIME_LIMIT="2")
    visitor = Visitor(server.port, technician)

    visitor.post(reverse("budgets:check", args=[huge.pk]))
    refused = visitor.post(reverse("budgets:check", args=[another.pk]))

    assert "Let some finish, or cancel them" in visitor.get(refused.headers["Location"]).text
    run = Run.objects.get()
    wait_for_run(run, "failed")
    assert "time limit of 2 s" in run.error
