"""A batch on a real server, which is pressed twice, meets a refusal while it runs, and is killed."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from django.utils import timezone

from tests.support.batches import calliper_laboratory, callipers, see, submitted
from tests.support.certificates import find, text_of, visible
from tests.support.jobs import make_job
from tests.support.processes import Visitor
from tests.support.services import wait_until
from uncertainty_app.batches.models import BatchIssue
from uncertainty_app.calibrations.workflow import return_to_technician
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.renderings.models import Rendering


def test_numbers_have_no_gap_after_a_refusal_and_a_crash(laboratory, technician, reviewer, client_of):
    calliper_laboratory(technician, reviewer, sizes=[20])
    instruments = callipers(technician, 6)
    job = make_job(technician, instruments)
    returned, *others = in_review = submitted(technician, instruments)
    for calibration in in_review:
        see(reviewer, calibration)
    server, issue = laboratory.serve(), f"/batches/issue/?job={job.pk}"

    with ThreadPoolExecutor(2) as pool:
        [page] = {answer.headers["Location"] for answer in pool.map(Visitor(server.port, reviewer).post, [issue] * 2)}
    renderer = wait_until(server.renderers, "a renderer")[0]
    os.kill(renderer, signal.SIGSTOP)
    wait_until(lambda: Rendering.objects.count() == 2, "the second to be typeset with the second number")
    return_to_technician(technician, returned, "A slip")
    os.kill(renderer, signal.SIGCONT)
    wait_until(lambda: Certificate.objects.count() >= 2, "two certificates", seconds=120)
    server.kill()

    issued = Certificate.objects.count()
    BatchIssue.objects.update(heartbeat_at=timezone.now() - timedelta(minutes=1))
    client = client_of(reviewer)
    stopped = client.get(page)
    assert stopped.context["progress"].left == others[issued:] != []
    assert f"{returned.instrument} : This calibration’s state is now “draft”" in visible(stopped)
    client.post(issue)
    register = list(Certificate.objects.order_by("issued_at"))
    assert [(one.number, one.calibration) for one in register] == [(f"C-{n}", one) for n, one in enumerate(others, 1)]
    for certificate in register:
        assert f"{certificate.number} " in text_of(certificate.pdf)
        assert certificate.identification in text_of(certificate.pdf)
        assert find(certificate.xml, "//dcc:uniqueIdentifier/text()") == [certificate.number]
