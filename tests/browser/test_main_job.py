"""From an empty installation to the micrometer's certificate, by typing and clicking, on `plateau serve` itself."""

import re

from playwright.sync_api import expect

from tests.support.certificates import says, text_of
from tests.support.pages import cell, describe, download, outcome, type_cells
from tests.support.processes import Installation
from tests.support.users import PASSWORD

READINGS = ["20,001", "20,002", "20,001", "20,000", "20,001"]


def click(page, name, role="link"):
    page.get_by_role(role, name=name).first.click()


def fill_account(page, full_name, username):
    page.get_by_label("Full name").fill(full_name)
    page.get_by_label("User name").fill(username)
    page.locator("[name=password1]").fill(PASSWORD)
    page.locator("[name=password2]").fill(PASSWORD)


def set_up(page, link):
    page.goto(link)
    fill_account(page, "Sample head", "head")
    click(page, "Create and sign in", "button")
    click(page, "Enter the laboratory's details")
    page.locator("#id_name").fill("Sample laboratory")
    page.get_by_label("Address").fill("1 Sample Street")
    page.get_by_label("Country").fill("PL")
    click(page, "Save", "button")
    for role in ("technician", "reviewer"):
        click(page, "Plateau")
        click(page, "Add a colleague")
        fill_account(page, f"Sample {role}", role)
        page.get_by_label("Role").select_option(role)
        click(page, "Save", "button")
        expect(page.get_by_role("status")).to_contain_text("can now sign in")


def sign_in(page, address, username):
    page.goto(address)
    page.get_by_label("User name").fill(username)
    page.get_by_label("Password").fill(PASSWORD)
    click(page, "Sign in", "button")
    page.locator("[name=old_password]").fill(PASSWORD)  # the administrator chose it, so it must be changed
    page.locator("[name=new_password1]").fill(f"{PASSWORD} of my own")
    page.locator("[name=new_password2]").fill(f"{PASSWORD} of my own")
    click(page, "Save", "button")
    page.wait_for_url(address)


def enter_the_budget(page):
    click(page, "Budgets")
    click(page, "New budget")
    page.get_by_label("Title").fill("Micrometer at 20 mm")
    click(page, "Start the budget", "button")
    page.get_by_label("Equation", exact=True).fill("e = l + dl - lw - dlt")
    page.get_by_label("Unit of the result").fill("µm")
    describe(page, "l", "Repeated readings", unit="mm", readings="\n".join(READINGS))
    describe(page, "dl", "Limits ±a", unit="µm", half_width="1", distribution="triangular")
    describe(page, "lw", "A certificate's U and k", unit="mm", value="20,0002", expanded_uncertainty="0,1 µm", k="2")
    describe(page, "dlt", "Limits ±a", unit="µm", half_width="0,2400024")
    expect(page.locator("#statement")).to_contain_text(re.compile(r"\(0\.8 ± 1\.2\)\sµm\s+k = 2\.26"))


def record_the_calibration(page):
    click(page, "Plateau")
    click(page, "Register the instrument")
    page.locator("#id_name").fill("Outside micrometer")
    page.get_by_label("Serial number").fill("M-1")
    click(page, "Save", "button")
    click(page, "New calibration")
    page.get_by_label("Micrometer at 20 mm").check()
    page.get_by_label("Ambient conditions").fill("(20 ± 1) °C")
    click(page, "Go to the readings", "button")
    expect(cell(page, "Nominal", 1)).to_be_focused()
    type_cells(page, "20 mm", *READINGS)
    expect(outcome(page, 1)).to_contain_text("2.26")
    click(page, "Submit for review", "button")
    expect(page.locator("h1")).to_contain_text("In review")


def test_the_micrometer_goes_from_an_empty_installation_to_its_certificate(page, open_page, check_page, tmp_path):
    bench, office = open_page(), open_page()
    with Installation(tmp_path) as installation:
        server = installation.serve()
        address = f"http://127.0.0.1:{server.port}/"
        set_up(page, server.wait_for(r"http://\S+/set-up/\S+")[0])

        sign_in(bench, address, "technician")
        check_page("home-new", on=bench)
        enter_the_budget(bench)
        click(bench, "Submit for review", "button")
        expect(bench.locator("#runs")).to_contain_text(re.compile(r"Finished.*1\s000\s000", re.DOTALL))
        # Published: 1.216 µm by P*N and 1.196 µm by convolution. Closed form: t(33) × 0.537 µm = 1.093 µm.
        for method, U in ((r"P\*N", "1.216"), ("GUM", "1.093"), ("convolution", "1.196"), ("Monte Carlo", "1.19")):
            row = bench.locator("table", has_text="Agrees").locator("tbody tr", has_text=re.compile(method)).first
            expect(row).to_contain_text(U)

        sign_in(office, address, "reviewer")
        click(office, "Review")
        check_page("review-queue", on=office)
        click(office, "Micrometer at 20 mm")
        click(office, "Approve", "button")
        expect(office.locator("h1")).to_contain_text("Approved")

        record_the_calibration(bench)

        click(office, "Plateau")
        office.locator("#awaiting").get_by_role("link", name="Outside micrometer").click()
        click(office, "Issue certificate")
        office.get_by_label("I acknowledge every warning").check()
        click(office, "Issue the certificate", "button")
        certificate = text_of(download(office, "Download PDF"))

    assert says(certificate, "Error: (0.8 ± 1.2) µm")
    assert says(certificate, "k = 2.26")
