from PIL import Image
from playwright.sync_api import expect

from tests.support.registry import make_customer
from uncertainty_app.registry.models import CertifiedValue, Instrument

PASTE = """(cell, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


def fill(page, **fields):
    for name, text in fields.items():
        page.locator(f"#id_{name}").fill(text)


def save(page):
    page.get_by_role("button", name="Save").click()


def test_an_administrator_describes_the_laboratory_and_its_scope(page, sign_in, check_page, administrator, tmp_path):
    Image.radial_gradient("L").save(tmp_path / "logo.jpg")
    sign_in(administrator)
    page.goto("/laboratory/")
    page.get_by_role("link", name="Edit the details").click()
    fill(page, name="Sample laboratory", address="1 Sample Street", country="pl", numbering_pattern="{month}-{number}")
    expect(page.locator("#numbering-example")).to_contain_text("every year")
    fill(page, numbering_pattern="LAB-{number:5}", first_number="413")
    expect(page.locator("#numbering-example")).to_contain_text("LAB-00413, LAB-00414")
    page.get_by_label("Logo").set_input_files(tmp_path / "logo.jpg")
    check_page("registry-laboratory-form")
    save(page)
    expect(page.get_by_alt_text("The laboratory’s logo")).to_have_js_property("naturalWidth", 256)
    check_page("registry-laboratory")

    page.get_by_role("link", name="Show the capabilities").click()
    page.get_by_role("link", name="New capability").click()
    fill(page, quantity="Length", lower="0", upper="100", unit="mm", uncertainty="= 0.5 [µm] + 2e-6*nominal")
    save(page)
    expect(page.get_by_role("cell", name="0 mm to 100 mm")).to_be_visible()


def test_a_technician_registers_an_instrument_and_a_standard(page, sign_in, check_page, technician):
    make_customer(technician, "Sample works, north")
    south = make_customer(technician, "Sample works, south")
    sign_in(technician)
    page.goto("/instruments/new/")
    fill(page, name="Outside micrometer", serial_number="M-1", customer="works")
    expect(page.get_by_role("option")).to_have_count(2)
    check_page("registry-instrument-form")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    save(page)
    expect(page.get_by_role("link", name=south.name)).to_be_visible()
    assert Instrument.objects.get().customer == south

    page.goto("/standards/new/")
    fill(page, name="Gauge block set", serial_number="G-1")
    save(page)
    page.get_by_role("link", name="Add a certificate").click()
    fill(page, number="REF-1", issuer="Sample institute", valid_from="2020-01-01", valid_until="2099-12-31")
    nominals, values = page.get_by_label("Nominal", exact=True), page.get_by_label("Value", exact=True)
    lines = [f"{size}\t2\t0,0{size}\t{size},000 1{size}" for size in range(1, 7)]
    nominals.first.evaluate(PASTE, "\r\n".join(["Nominal [mm]\tk\tU (µm)\tValue / mm", *lines, ""]))
    nominals.last.evaluate(PASTE, "7 mm\t7,0,1 mm\t0,07 µm\t2\r\n8\t8\t8\t2\tmm\t\t1\tremark\r\n")
    save(page)
    expect(values.nth(6)).to_be_focused()
    expect(page.locator("[name=line_drift]").nth(7)).to_have_value("1; remark")
    check_page("registry-certified-values")
    page.get_by_role("button", name="Remove the row").nth(7).click()
    values.nth(5).press("Enter")
    page.keyboard.type("7,0001 mm")
    save(page)
    page.get_by_role("link", name="Gauge block set").click()
    expect(page.get_by_role("row", name="3 mm 3,000 13 mm 0,03 µm 2")).to_be_visible()
    assert [value.value for value in CertifiedValue.objects.all()][5:] == ["6,000 16 mm", "7,0001 mm"]
    check_page("registry-standard")
