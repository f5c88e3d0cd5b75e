from pathlib import Path

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from calculations.engine import evaluate
from tests.support.budgets import draft_budget
from tests.support.pages import paste
from tests.support.registry import make_instrument
from uncertainty_app.budgets.models import Revision
from uncertainty_app.registry.models import Customer, Instrument

LAB_FILES = Path(__file__).parents[1] / "calculations" / "tables" / "lab-files"
BUDGET = """Sample budget: 10 kg weight
Source of uncertainty,Value,Unit,Distribution,Divisor,Gain,vi
Reference weight,45,mg,Normal,2,1,∞
Drift,±15,mg,Rectangular,2,2,∞
Repeatability,14.4,mg,Normal,1,1,9
Combined standard uncertainty,28.7,mg,,,,
"""
INSTRUMENTS = """Instrument,Manufacturer,Model,Serial no.,Customer,Interval,Due date,Shelf
Calliper,Sample maker,C-150,00123,Sample works,12 months,03/04/2027,A
Outside micrometer,Sample maker,M-25,SN-7,Sample customer,1 year,05/06/2027,B
Balance,Sample maker,B-200,{serial},,6,07/08/2027,C
"""


def choose_file(page, name, text):
    with page.expect_file_chooser() as chooser:
        page.get_by_label("File", exact=True).click()
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def test_a_budget_table_is_corrected_before_it_is_saved(page, sign_in, check_page, technician):
    sign_in(technician)
    page.goto(reverse("imports:budget"))
    choose_file(page, "weight.csv", BUDGET)
    expect(page.get_by_text("“Gain”, holds numbers but was not understood")).to_be_visible()
    page.get_by_label("Gain").select_option(label="Sensitivity")
    expect(page.get_by_text("its rows give 30.64 mg")).to_be_visible()
    expect(page.get_by_text("the divisor is 2, but that of a rectangular distribution is √3")).to_be_visible()
    check_page("import-budget")
    assert not Revision.objects.exists()

    page.get_by_role("button", name="Save as a draft").click()
    page.wait_for_url("**/edit/")
    assert evaluate(Revision.objects.get().document(), ["gum"]).u ** 2 == pytest.approx(22.5**2 + 15**2 + 14.4**2)


def test_lists_are_imported_after_a_question_and_a_corrected_row(page, sign_in, check_page, technician):
    make_instrument(technician, serial_number="SN-7", model="M-25")
    sign_in(technician)
    page.goto(reverse("imports:instruments"))
    choose_file(page, "instruments.csv", INSTRUMENTS.format(serial="1.23457E+11"))
    page.get_by_label("day first, so it is 3 April 2027").check()
    expect(page.get_by_text("1 row has an error")).to_be_visible()
    expect(page.get_by_role("button", name="Import")).to_have_count(0)
    check_page("import-instruments")

    choose_file(page, "instruments.csv", INSTRUMENTS.format(serial="123456789012"))
    page.get_by_label("day first").check()
    page.get_by_label("Update the registered records").check()
    expect(page.get_by_text("To update: 1.")).to_be_visible()
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_text("Added: 2. Updated: 1.")).to_be_visible()
    assert sorted(str(day) for day in Instrument.objects.values_list("due_on", flat=True)) == [
        *("2027-04-03", "2027-06-05", "2027-08-07")
    ]

    page.goto(reverse("imports:customers"))
    paste(
        page, page.get_by_label("Or paste the cells"), "Nazwa\tUlica\tMiasto\tKraj\nPróbna firma\tPolna 1\tŁódź\tPolska"
    )
    expect(page.get_by_text("To add: 1.")).to_be_visible()
    check_page("import-customers")
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_text("Added: 1.")).to_be_visible()
    assert Customer.objects.get(name="Próbna firma").address == "Polna 1\nŁódź"


def test_readings_come_from_a_file_or_a_pasted_block(page, sign_in, check_page, technician):
    draft = draft_budget(technician)
    sign_in(technician)
    page.goto(reverse("budgets:edit", args=[draft.pk]))
    box = page.locator("textarea[data-readings]").first
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="From a file…").first.click()
    chooser.value.set_files(LAB_FILES / "overload.csv")
    page.get_by_role("dialog").get_by_label("dcv").check()
    expect(page.get_by_text("Row 2, an overload marker")).to_be_visible()
    check_page("import-readings")
    page.get_by_role("button", name="Use these readings").click()
    expect(box).to_have_value("1.000004700\n1.000005200\n1.000004400")

    box.select_text()
    paste(page, box, "Lp.\tDługość [µm]\r\n1\t20001\r\n2\t20002\r\n")
    expect(page.get_by_text("Readings in µm were converted to mm.")).to_be_visible()
    page.keyboard.press("Enter")
    expect(box).to_have_value("20.001\n20.002")

    paste(page, box, "20,003\t20,004\r\n")
    expect(box).to_have_value("20.001\n20.002\n20.003\n20.004")
