import pytest
from playwright.sync_api import expect

from tests.support.pages import paste
from uncertainty_app.jobs.models import Job


@pytest.mark.one_database
def test_a_new_customers_parcel_is_scanned_in_and_part_of_it_goes_back(page, sign_in, check_page, technician):
    sign_in(technician)
    page.get_by_role("link", name="Jobs").click()
    page.get_by_role("link", name="New job").click()
    expect(page.get_by_label("Address")).to_be_hidden()
    page.get_by_role("combobox", name="Customer").fill("Sample dairy")
    page.get_by_label("Address").fill("3 Sample Meadow")
    paste(page, page.get_by_label("Serial numbers"), "Serial no.\r\nT-100\r\n1.23E+11\r\n")
    for scanned in ("T-101", "T-101"):
        page.keyboard.type(f"{scanned}\n")
    page.get_by_label("Name", exact=True).fill("Thermometer")
    page.get_by_role("button", name="Create the job").click()

    expect(page.get_by_text("2 numbers need your answer")).to_be_visible()
    expect(page.get_by_label("Address")).to_have_value("3 Sample Meadow")
    check_page("job-questions")
    numbers = page.get_by_label("Serial numbers")
    numbers.fill(numbers.input_value().replace("1.23E+11", "123000000456"))
    page.get_by_role("button", name="Continue").click()

    expect(page.get_by_text("3 instruments were added")).to_be_visible()
    page.get_by_role("link", name="Change Thermometer (T-101)").click()
    page.get_by_label("Return it without calibration").fill("The probe is broken.")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="Deliver", exact=True).click()
    page.get_by_role("button", name="Record the delivery").click()
    expect(page.get_by_role("link", name="Delivery note")).to_be_visible()
    check_page("job")
    items = Job.objects.get().items.all()
    assert [(item.instrument.serial_number, bool(item.delivery)) for item in items] == [
        ("T-100", False),
        ("123000000456", False),
        ("T-101", True),
    ]
