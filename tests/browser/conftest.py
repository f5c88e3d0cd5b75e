import os
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from playwright.sync_api import expect, sync_playwright

from tests.support.services import find_program
from uncertainty_app.accounts.models import User

DESKTOP = {"width": 1366, "height": 900}
TABLET = {"width": 820, "height": 1100}
PATIENCE_MS = 30_000

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="package")
def browser():
    """It ends with this folder's tests, because Playwright's event loop would stand in the way of later ones."""
    # The shell is Chromium without its own tabs and menus, which take half of the time to draw, even unseen.
    program = find_program("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-gpu", "--disable-quic"])
        yield browser
        browser.close()


@pytest.fixture
def console_errors():
    """Errors that the test's pages logged. A test that provokes one checks it and clears the list."""
    errors = []
    yield errors
    assert errors == []


@pytest.fixture
def open_page(browser, live_server, transactional_db, console_errors):
    """Opens a page with its own cookies: another person at another computer."""
    contexts = []

    def note(message):
        if message.type == "error":
            console_errors.append(f"{message.text} ({message.location['url']})")

    def opened():
        context = browser.new_context(base_url=live_server.url, viewport=DESKTOP, reduced_motion="reduce")
        context.set_default_timeout(PATIENCE_MS)
        context.on("console", note)
        context.on("weberror", lambda error: console_errors.append(str(error.error)))
        contexts.append(context)
        return context.new_page()

    yield opened
    for context in contexts:
        context.close()


@pytest.fixture
def page(open_page):
    return open_page()


@pytest.fixture
def sign_in(page, client_of, live_server):
    """Straight to the home page. test_main_job.py goes through the form."""

    def signed_in(user, on=page):
        session = client_of(User.objects.get(pk=user.pk)).session.session_key
        on.context.clear_cookies()
        on.context.add_cookies([{"name": settings.SESSION_COOKIE_NAME, "value": session, "url": live_server.url}])
        on.goto("/")

    return signed_in


@pytest.fixture
def check_page(page):
    """No serious axe finding, and no sideways scrolling at either width. PLATEAU_SCREENSHOTS names a folder to fill."""
    axe = Axe()

    def serious_findings(on):
        # Without preload axe fetches no style sheets, which the content security policy would report.
        found = axe.run(on, options={"resultTypes": ["violations"], "preload": False}).response["violations"]
        return [
            (finding["id"], [node["html"][:160] for node in finding["nodes"][:3]])
            for finding in found
            if finding["impact"] in ("serious", "critical")
        ]

    def check(name, on=page):
        on.wait_for_load_state()  # its text can be read before its style sheets have come
        for label, size in (("tablet", TABLET), ("desktop", DESKTOP)):
            on.set_viewport_size(size)
            if folder := os.environ.get("PLATEAU_SCREENSHOTS"):
                on.screenshot(path=Path(folder, f"{name}-{label}.png"), full_page=True, caret="initial")
            assert on.evaluate("document.documentElement.scrollWidth") <= size["width"], f"{name} at {label} width"
            if size == TABLET:  # the markup is the same at both widths, and here more of it scrolls
                assert serious_findings(on) == [], name

    return check
