"""PDFs on a real server and a real worker. A renderer is frozen to stand for a large certificate."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from tests.support.certificates import ready_laboratory, submitted_calibration, text_of, warning_keys
from tests.support.processes import IMPATIENT, Visitor
from tests.support.services import wait_until
from uncertainty_app.certificates.background import preview_job
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.renderings import queue
from uncertainty_app.renderings.models import Rendering
from uncertainty_app.renderings.tasks import announce, app


def freeze_renderers(server, count):
    def frozen():
        for renderer in (renderers := server.renderers()):
            os.kill(renderer, signal.SIGSTOP)
        return len(renderers) == count and renderers

    return wait_until(frozen, f"{count} renderers")


def final_answer(visitor, address):
    def answered():
        nonlocal address
        response = visitor.get(address)
        address = response.headers.get("Location", address)
        return response.status not in (202, 302) and response

    return wait_until(answered, "the PDF", seconds=120)


def test_abandoned_previews_hold_no_thread_and_give_way_to_issuing(laboratory, redis_server, technician, reviewer):
    ready_laboratory(numbering_pattern="C-{number}")
    first = submitted_calibration(technician, reviewer)
    revision = first.points.get().revision
    calibrations = [first, *(submitted_calibration(technician, reviewer, revision=revision) for _ in range(2))]
    previews = [reverse("certificates:preview", args=[calibration.pk]) for calibration in calibrations]
    # No worker runs, so it is all up to the server.
    server = laboratory.serve(REDIS_URL=redis_server.url)
    visitor = Visitor(server.port, reviewer)

    with ThreadPoolExecutor(9) as pool:
        asked = pool.map(visitor.get, previews * 3)
        frozen = freeze_renderers(server, 2)
        pages = [response.headers["Location"] for response in asked]
    assert visitor.get("/healthz").text == "ok\n"
    assert pages == pages[:3] * 3
    assert sorted(Rendering.objects.values_list("state", flat=True)) == ["queued", "running", "running"]
    assert [visitor.get(page).status for page in pages[:3]] == [202] * 3
    assert server.renderers() == frozen

    Rendering.objects.update(wanted_at=timezone.now() - timedelta(minutes=1))
    seen = {"version": first.version, "acknowledged": " ".join(warning_keys(first))}
    issued = visitor.post_until_done(reverse("certificates:issue", args=[first.pk]), seen)
    certificate = Certificate.objects.get()
    assert (issued.headers["Location"], certificate.number) == (certificate.get_absolute_url(), "C-1")
    assert "C-1" in text_of(certificate.pdf)
    assert [rendering.is_active for rendering in Rendering.objects.all()] == [True] * 3

    server.signal_all(signal.SIGCONT)
    assert "PREVIEW" in text_of(final_answer(visitor, pages[1]).content)  # its page has come back
    assert visitor.get(pages[1]).headers["Location"] == previews[1]  # reloaded, it is made afresh
    report = final_answer(visitor, reverse("budgets:report", args=[revision.pk]))
    assert revision.title in text_of(report.content)

    assert server.stop() == 0
    assert server.renderers() == []


def test_a_worker_replaces_stuck_and_killed_renderers(laboratory, redis_server, technician, reviewer, monkeypatch):
    ready_laboratory()
    calibration = submitted_calibration(technician, reviewer)
    (worker,) = laboratory.start_workers(REDIS_URL=redis_server.url, **IMPATIENT)
    connect = app.connection_for_write
    monkeypatch.setattr(app, "connection_for_write", lambda: connect(redis_server.url))

    def seen_through(token):
        announce()  # as the web server does
        rendering = queue.ask_after(token)
        return not rendering.is_active and rendering

    token = queue.add(preview_job, {"calibration_id": calibration.pk}, "preview").token
    announce()
    (stuck,) = freeze_renderers(worker, 1)
    (second,) = wait_until(lambda: not seen_through(token) and set(worker.renderers()) - {stuck}, "another renderer")
    os.kill(second, signal.SIGKILL)
    rendering = wait_until(lambda: seen_through(token), "the preview", seconds=120)
    assert "PREVIEW" in text_of(queue.pdf_of(rendering))
    assert rendering.attempts == 3

    token = queue.add(preview_job, {"calibration_id": calibration.pk + 1}, "preview").token
    assert wait_until(lambda: seen_through(token), "the refusal").error == "This calibration has been deleted."

    (pool_process,) = worker.children()
    os.kill(pool_process, signal.SIGKILL)
    wait_until(lambda: not worker.renderers(), "the renderer to end with its parent")
