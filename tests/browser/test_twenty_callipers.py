"""Twenty callipers from a pasted list to twenty certificates, their labels and one mail, on a real server."""

import re
import shutil
import time

import pytest
from django.conf import settings
from playwright.sync_api import expect

from tests.support.batches import calliper_laboratory
from tests.support.certificates import pages_of, ready_laboratory, says, text_of
from tests.support.mail import mail_server, set_up_mail  # noqa: F401
from tests.support.pages import paste
from tests.support.processes import Installation
from tests.support.services import wait_until
from uncertainty_app.certificates.models import Certificate

pytestmark = pytest.mark.one_database

SERIAL_NUMBERS = [f"DC-{4700 + 7 * place % 20}" for place in range(20)]  # in no order that sorting would give
FAILING = 12
MOST_CLICKS = 25
SLOW_MS = 120_000
# Every press of the mouse counts. The test chooses from a list without one, where a person needs two.
COUNTING = """
    addEventListener("pointerdown", () => noteClicks(1), true);
    addEventListener("change", (event) => event.target.matches("select") && noteClicks(2), true);
"""


@pytest.fixture
def site(transactional_db, technician, reviewer, mail_server, tmp_path):  # noqa: F811
    calliper_laboratory(technician, reviewer, sizes=[20, 50])
    set_up_mail(ready_laboratory(), mail_server)
    shutil.copy(settings.DATA_DIR / "mail-password", tmp_path)
    with Installation(tmp_path) as installation:
        installation.share_test_database()
        yield f"http://localhost:{installation.serve().port}"  # the sign-in's cookie holds for every port


def type_into(page, label, text):
    page.get_by_label(label).click()
    page.keyboard.insert_text(text)


def receive(page):
    page.get_by_role("link", name="Jobs", exact=True).click()
    page.get_by_role("link", name="New job").first.click()
    page.locator("#id_customer").click()
    page.keyboard.insert_text("Sample cust")
    page.get_by_role("option", name="Sample customer").first.click()
    type_into(page, "order number", "PO 4711")
    page.locator("#id_numbers").click()
    paste(page, page, "\n".join(SERIAL_NUMBERS))
    type_into(page, "Condition on arrival", "Clean")
    page.locator("#id_instrument_model").select_option(index=1)
    page.locator("#id_name").click()
    page.keyboard.insert_text("Digital calliper")
    page.get_by_role("button", name="Create the job").click()


def calibrate(page):
    page.get_by_role("link", name="Start 20 calibrations").click()
    type_into(page, "Ambient temperature", "20.1 °C")
    page.get_by_role("button", name="Start and go to the readings").click()
    for place, serial_number in enumerate(SERIAL_NUMBERS):
        expect(page.locator("h1")).to_contain_text(serial_number)
        page.wait_for_load_state()
        page.keyboard.insert_text("20.01")
        page.keyboard.press("Enter")
        page.keyboard.insert_text("50.08" if place == FAILING else "49.99")
        page.keyboard.press("Control+Enter")
    expect(page.locator("#items li")).to_have_count(20)
    page.get_by_role("button", name="Submit for review").click()
    expect(page.get_by_text("20 calibrations were submitted.")).to_be_visible()


def review_and_issue(page):
    page.reload()
    page.get_by_role("link", name=re.compile(r"^J-\d")).first.click()
    page.get_by_role("link", name="Review 20").click()
    for serial_number in SERIAL_NUMBERS:
        expect(page.locator("h1")).to_contain_text(serial_number)
        page.wait_for_load_state()
        page.keyboard.press("Control+Enter")
    page.get_by_role("button", name="Issue 20 certificates").click()
    expect(page.get_by_role("progressbar")).to_have_attribute("max", "20")
    page.reload()
    expect(page.locator("h1")).to_have_text("Issuing has finished", timeout=SLOW_MS)


def send_and_label(page):
    page.get_by_role("link", name="Send certificates").click()
    page.get_by_role("button", name="Send", exact=True).click()
    page.get_by_role("link", name="Labels").click()
    page.get_by_label("Roll or sheet").select_option("avery-l7160")
    # A browser with no window downloads a PDF or shows it, as it was built. So the test fetches what it asks for.
    with page.expect_request("**/labels/pdf/**") as asked:
        page.get_by_role("button", name="Make 20 labels").click(no_wait_after=True)
    answer = page.request.get(asked.value.url)
    while answer.status == 202:
        time.sleep(0.2)
        answer = page.request.get(answer.url)
    page.close()
    return answer.body()


def test_twenty_callipers_take_at_most_25_clicks(site, open_page, sign_in, technician, reviewer, mail_server):  # noqa: F811
    clicks = []
    bench, office = open_page(), open_page()
    for page, user in ((bench, technician), (office, reviewer)):
        sign_in(user, on=page)
        page.expose_function("noteClicks", lambda count: clicks.append(count))
        page.add_init_script(COUNTING)
        page.goto(site)

    receive(bench)
    calibrate(bench)
    review_and_issue(office)
    labels = send_and_label(office)

    print(f"{sum(clicks)} clicks")
    assert 15 < sum(clicks) <= MOST_CLICKS
    certificates = list(Certificate.objects.order_by("pk"))
    register = [(one.number, one.identification, one.calibration.outcome) for one in certificates]
    assert register == [
        (f"C-{place + 1}", number, "fail" if place == FAILING else "pass")
        for place, number in enumerate(SERIAL_NUMBERS)
    ]
    assert says(text_of(certificates[FAILING].pdf), "50.08")
    [sheet] = pages_of(labels)
    assert all(number in sheet for number in SERIAL_NUMBERS)
    [mail] = wait_until(lambda: mail_server.received, "the mail")
    assert mail.recipients == ["quality@customer.test"]
    assert {one.pdf for one in certificates} <= set(mail.attachments.values())
