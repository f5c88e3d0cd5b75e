from datetime import timedelta

from django.urls import reverse
from django.utils import timezone
from lxml import html

from tests.support.budgets import approved_budget, draft_budget, micrometer, submitted_budget
from tests.support.calibrations import draft_calibration, submitted_calibration
from tests.support.registry import make_instrument, make_standard, set_up_laboratory
from uncertainty_app.certificates.integrity.carrying_over import record_restore
from uncertainty_app.procedures import workflow as procedures
from uncertainty_app.procedures.starters import copy_starter


def links_in(response, panel):
    return [link.text for link in html.fromstring(response.text).xpath(f"//*[@id='{panel}']//li//a")]


def in_days(days):
    return timezone.localdate() + timedelta(days=days)


def test_my_drafts_are_mine_alone(client_of, technician, reviewer):
    draft_budget(technician, micrometer(title="Mine"))
    draft_budget(reviewer, micrometer(title="Another's"))
    draft_calibration(technician, reviewer, instrument=make_instrument(technician, serial_number="M-1"))

    assert links_in(client_of(technician).get("/"), "drafts") == ["Outside micrometer (M-1)", "Mine"]


def test_the_queue_holds_what_i_may_review_and_my_own_work_apart(client_of, technician, reviewer):
    instrument = make_instrument(technician, serial_number="M-1")
    submitted_calibration(technician, reviewer, revision=approved_budget(technician, reviewer), instrument=instrument)
    submitted_budget(technician, micrometer(title="Another's"))
    submitted_budget(reviewer, micrometer(title="Mine"))
    client = client_of(reviewer)

    for page in ("/", "/review/"):
        assert links_in(client.get(page), "awaiting") == ["Outside micrometer (M-1)", "Another's"]
    assert links_in(client.get("/review/"), "others") == ["Mine"]


def test_standards_and_then_instruments_fall_due_within_thirty_days(client_of, technician):
    for name, days, retired in [("soon", 30, False), ("later", 31, False), ("late", -1, False), ("gone", -1, True)]:
        make_instrument(technician, name, serial_number=name, due_on=in_days(days), retired=retired)
    standard = make_standard(technician, valid_until=in_days(10))

    assert links_in(client_of(technician).get("/"), "due") == [str(standard), "late (late)", "soon (soon)"]


def test_first_steps_are_ticked_off_and_offered_only_to_those_who_may_take_them(client_of, administrator, technician):
    set_up_laboratory(administrator)

    steps = client_of(technician).get("/").context["first_steps"]

    assert [step.is_done for step in steps] == [True, True, False, False, False, False, False]
    assert [bool(step.url) for step in steps] == [False, False, True, True, True, True, True]


def test_each_save_leads_to_the_next_first_step(client_of, administrator, technician):
    set_up_laboratory(administrator)
    client = client_of(technician)

    def next_after(url, **typed):
        page = html.fromstring(client.post(url, typed, follow=True).text)
        return page.xpath("//*[@id='next-first-step']/a/@href")[0]

    draft = copy_starter(technician, "thermometer")
    assert next_after(reverse("registry:standard_new"), name="Pt100", serial_number="T") == draft.get_absolute_url()
    procedures.submit(technician, draft)
    assert next_after(reverse("registry:customer_new"), name="Sample").endswith("/new-certificate/")


def test_a_last_number_that_awaits_confirmation_is_told(client_of, technician, administrator):
    assert "must confirm the last number" not in client_of(technician).get("/").text

    record_restore("Restored.", needs_confirming=True)

    assert "must confirm the last number" in client_of(technician).get("/").text
    assert "Confirm it now" in client_of(administrator).get("/").text
