import csv
import io
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from lxml import html

from tests.support.budgets import approved_budget
from tests.support.calibrations import draft_calibration, submitted_calibration
from tests.support.certificates import amended, issued_certificate, says, text_of, visible
from tests.support.jobs import make_job, returned_job
from tests.support.registry import make_customer, make_instrument
from uncertainty_app.certificates.workflow import withdraw
from uncertainty_app.jobs import delivering, workflow
from uncertainty_app.jobs.printing import delivery_note_pdf
from uncertainty_app.registry.workflow import save_instrument

pytestmark = pytest.mark.usefixtures("unprinted")


def in_days(days):
    return timezone.localdate() + timedelta(days)


def test_the_home_page_shows_what_is_in_the_house_and_late_once_there_is_a_job(client_of, technician):
    client = client_of(technician)
    assert "job" not in html.fromstring(client.get("/").text).find(".//main").text_content().lower()
    unpromised, today, late = (
        make_job(technician, [make_instrument(technician)], received_on=in_days(-9), promised_on=day)
        for day in (None, in_days(0), in_days(-1))
    )
    returned_job(technician, make_instrument(technician), received_on=in_days(-9), promised_on=in_days(-5))

    panel = html.fromstring(client.get("/").text).get_element_by_id("jobs")

    assert [link.text.split()[0] for link in panel.xpath(".//li//a")] == [str(late), str(today), str(unpromised)]
    assert "1 late · 3 jobs, 3 instruments" in " ".join(panel.text_content().split())
    assert [row.record for row in client.get("/jobs/?state=late").context["table"].rows] == [late]


def test_the_list_exports_and_keeps_users_text_as_text(client_of, technician):
    job = returned_job(technician, make_instrument(technician), order_number="=1+1")
    export = client_of(technician).get("/jobs/?export=csv&q=sample").content.decode("utf-8-sig")
    [row] = csv.DictReader(io.StringIO(export))
    assert (row["Number"], row["Instruments"], row["State"]) == (job.number, "1", "Delivered")
    assert row["Order number"] == "'=1+1"


def test_more_jobs_and_items_take_no_more_queries(client_of, technician, reviewer):
    client, revision = client_of(reviewer), approved_budget(technician, reviewer, quantity="Length")
    job = returned_job(technician, make_instrument(technician))

    def queries_after_more_work():
        instruments = [make_instrument(technician) for _ in range(4)]
        workflow.add_items(technician, job, instruments)
        for make, one in zip((draft_calibration, submitted_calibration, issued_certificate), instruments, strict=False):
            make(technician, reviewer, revision=revision, instrument=one)
        make_job(technician, [make_instrument(technician)])
        counts = {}
        for address in ("/", "/jobs/", "/jobs/?export=xlsx", f"/jobs/{job.pk}/", f"/jobs/{job.pk}/deliver/"):
            with CaptureQueriesContext(connection) as queries:
                assert client.get(address).status_code == 200
            counts[address] = len(queries)
        return counts

    few = queries_after_more_work()
    assert {address: count for address, count in queries_after_more_work().items() if count > few[address]} == {}


@pytest.mark.one_database
def test_a_partial_delivery_and_its_papers(client_of, technician, reviewer):
    good, broken, slow = (make_instrument(technician, serial_number=number) for number in ("G-1", "B-2", "S-3"))
    job = make_job(technician, [good, broken, slow], "<i>Dusty", order_number="PO 77")
    certificate, client = issued_certificate(technician, reviewer, instrument=good), client_of(technician)
    first, second, third = (item.pk for item in job.items.all())
    client.post(f"/jobs/items/{second}/", {"condition": "Bent", "uncalibrated_reason": "The spindle is stuck."})

    refused = client.post(f"/jobs/{job.pk}/deliver/", {"items": [first, third], "delivered_on": in_days(0)})
    client.post(f"/jobs/{job.pk}/deliver/", {"items": [first, second], "delivered_on": in_days(0)})

    assert "no longer ready" in refused.text
    note = text_of(client.get(f"/jobs/deliveries/{job.deliveries.get().pk}/note.pdf").content)
    for words in (f"Delivery note {job}/1", "PO 77", f"G-1 {certificate}", "spindle is stuck", "delivered (1): S-3"):
        assert says(note, words)
    job.language = "pl"
    workflow.update_job(technician, job)
    receipt = text_of(client.get(f"/jobs/{job.pk}/receipt.pdf").content)
    for words in (f"Potwierdzenie przyjęcia {job}", "G-1 <i>Dusty", "B-2 Bent"):
        assert says(receipt, words)
    for record in (good, slow, certificate.calibration):
        assert f'href="/jobs/{job.pk}/"' in client.get(record.get_absolute_url()).text


def test_a_stale_form_does_not_replace_another_change(client_of, technician, reviewer):
    job = make_job(technician, [make_instrument(technician)])
    client, address = client_of(technician), f"/jobs/{job.pk}/edit/"
    opened = dict(html.fromstring(client.get(address).text).xpath("//main//form")[0].form_values())
    job.order_number = "PO 1"
    workflow.update_job(reviewer, job)

    assert "While you had this form open" in client.post(address, opened | {"notes": "Urgent"}).text
    job.refresh_from_db()
    assert (job.order_number, job.notes) == ("PO 1", "")


def test_the_page_tells_of_a_changed_owner_and_keeps_a_removed_item_in_its_history(client_of, technician):
    instrument, client = make_instrument(technician, serial_number="M-1"), client_of(technician)
    job = make_job(technician, [instrument])
    instrument.customer = make_customer(technician, "Sample works")
    save_instrument(technician, instrument)
    assert "now belongs to Sample works" in client.get(job.get_absolute_url()).text

    page = client.post(f"/jobs/items/{job.items.get().pk}/remove/", follow=True)

    history = html.fromstring(page.text).get_element_by_id("history").text_content()
    assert "Item 1 removed" in history
    assert "M-1" in history


@pytest.mark.one_database
def test_a_note_printed_later_names_what_went_with_the_delivery(technician, reviewer):
    instruments = [make_instrument(technician, serial_number=number) for number in ("A-1", "B-2", "C-3")]
    job = make_job(technician, instruments[:2])
    first, second = (issued_certificate(technician, reviewer, instrument=one) for one in instruments[:2])
    sent = amended(technician, reviewer, first)
    delivery = delivering.deliver(technician, job, job.items.all())
    amended(technician, reviewer, sent)
    withdraw(reviewer, second, "The standard had drifted.")
    workflow.add_items(technician, job, instruments[2:])

    note = text_of(delivery_note_pdf(delivery.pk))

    assert says(note, f"A-1 {sent} (replaced after delivery)")
    assert says(note, f"B-2 {second} (withdrawn after delivery)")
    assert "C-3" not in note


def test_a_second_tab_is_told_that_nothing_is_left_to_deliver(client_of, technician):
    job = returned_job(technician, make_instrument(technician))
    typed = {"items": [job.items.get().pk], "delivered_on": in_days(0)}
    page = client_of(technician).post(f"/jobs/{job.pk}/deliver/", typed, follow=True)
    assert "No instrument of this job is ready and still in the house." in page.text


def test_the_home_page_counts_only_what_is_still_here(client_of, technician):
    job = returned_job(technician, make_instrument(technician))
    workflow.add_items(technician, job, [make_instrument(technician), make_instrument(technician)])
    assert says(visible(client_of(technician).get("/")), "Sample customer 2 instruments")


def test_an_order_number_is_one_line(technician):
    job = make_job(technician, [make_instrument(technician)], order_number="PO\r\n7")
    job.refresh_from_db()
    assert job.order_number == "PO 7"
