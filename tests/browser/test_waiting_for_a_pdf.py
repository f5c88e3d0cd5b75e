"""The pages of progress, on a real server whose renderer is frozen for as long as they are looked at."""

import os
import signal
from contextlib import contextmanager
from pathlib import Path

from django.urls import reverse
from playwright.sync_api import expect

from tests.support.certificates import ready_laboratory, submitted_calibration, text_of
from tests.support.processes import Installation
from tests.support.services import wait_until


@contextmanager
def frozen(renderer):
    os.kill(renderer, signal.SIGSTOP)
    yield
    os.kill(renderer, signal.SIGCONT)


def test_progress_leads_to_the_pdf_and_the_certificate(page, sign_in, check_page, technician, reviewer, tmp_path):
    ready_laboratory(numbering_pattern="C-{number}")
    calibration = submitted_calibration(technician, reviewer)
    sign_in(reviewer)
    with Installation(tmp_path) as installation:
        installation.share_test_database()
        server = installation.serve(PLATEAU_RUN_SILENCE="60")
        site = f"http://localhost:{server.port}"  # the sign-in's cookie holds for every port

        def download(route):
            """As a browser that is set to save PDF files."""
            response = route.fetch()
            if response.headers["content-type"] == "application/pdf":
                route.fulfill(response=response, headers=response.headers | {"content-disposition": "attachment"})
            else:
                route.fulfill(response=response)

        page.route("**/pdf/**", download)
        preview = site + reverse("certificates:preview", args=[calibration.pk])
        page.evaluate("address => { setTimeout(() => { location = address }) }", preview)
        (renderer,) = wait_until(server.renderers, "a renderer")
        with page.expect_download(timeout=120_000) as saved, frozen(renderer):
            expect(page.get_by_role("status")).to_have_text("The pages are being laid out.")
            check_page("making-a-pdf")
        assert "PREVIEW" in text_of(Path(saved.value.path()).read_bytes())
        expect(page.get_by_role("status")).to_have_text("The PDF is ready.")

        page.goto(site + reverse("certificates:issue", args=[calibration.pk]))
        page.get_by_label("I acknowledge every warning").check()
        with frozen(renderer):
            page.get_by_role("button", name="Issue the certificate").click()
            expect(page.get_by_role("heading", name="Issuing the certificate")).to_be_visible()
            check_page("issuing")
        expect(page.get_by_text("Certificate C-1 has been issued.")).to_be_visible()
        page.goto("about:blank")
