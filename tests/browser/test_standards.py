from playwright.sync_api import expect

from tests.browser.test_registry import PASTE, fill, save
from tests.support.digital import THERMOMETER
from tests.support.registry import make_instrument
from uncertainty_app.registry.standards import certified


def paste(page, *lines):
    page.locator("#values input").first.evaluate(PASTE, "\r\n".join(line.replace("|", "\t") for line in lines))


def test_certificates_are_pasted_and_imported_and_their_drift_is_accepted(page, sign_in, check_page, technician):
    def start(name, kind):
        standard = make_instrument(technician, name, customer=None, is_standard=True, serial_number=name)
        page.goto(f"/standards/{standard.pk}/new-certificate/")
        page.get_by_role("button", name=kind).click()
        expect(page.get_by_text("Only the lines of the kind shown")).to_be_visible()
        fill(page, number="REF-1", issuer="Sample institute", valid_from="2024-01-01", valid_until="2099-01-01")
        return standard

    def saved(standard):
        save(page)
        expect(page.get_by_text("Saved.")).to_be_visible()
        return certified(standard.standard_certificates.first())

    sign_in(technician)
    weights = start("E2-1", "Certified values")
    paste(
        page,
        "Nominal mass|Marking|Error|Uncertainty (k = 2)|MPE",
        "g||mg|± mg|mg",
        "20||+0,012|0,025|0,08",
        "20*|dot|−0,031|0,025|0,08",
    )
    expect(page.locator("#paste-note")).to_contain_text("left out: Marking. The heading does not tell the sign.")
    page.locator("#values input").first.press("Control+z")
    expect(page.get_by_label("The second column gives")).to_have_value("value")
    page.keyboard.press("Control+y")
    save(page)
    expect(page.get_by_role("alert")).to_contain_text("Choose what the second column gives")
    expect(page.get_by_text("suggested drift")).to_have_count(0)
    page.get_by_label("The second column gives").select_option("deviation")
    check_page("standard-values-form")
    twin = saved(weights).values[1]
    assert (twin.nominal, twin.value, twin.U, twin.k, twin.mpe) == ("20 g*", "19.999969 g", "0,025 mg", "2", "0,08 mg")
    check_page("standard-values")
    page.goto(f"/standards/{weights.pk}/new-certificate/")
    paste(page, "Nominal [g]|Deviation [mg]", "10|0,01", "50|0,02", "20*|0,03")
    limits = page.get_by_label("MPE").evaluate_all("all => all.map((input) => input.value)")
    assert limits[:3] == ["", "", "0,08 mg"]

    calibrator = start("CAL-1", "Specification")
    paste(
        page,
        "Range|Absolute uncertainty, 99 % ±(ppm of output + µV)",
        "0 to 329.9999 mV|20 + 1",
        "0 to 3.299999 V|11 + 2",
    )
    check_page("standard-specification-form")
    line = saved(calibrator).specification[1]
    assert (line.up_to, line.U, line.confidence) == ("3.299999 V", "11 ppm of output + 2 µV", "99 %")

    thermometer = start("PRT-1", "Table of corrections")
    paste(
        page,
        "Reference temperature [°C]|Indication [°C]|Error [mK]|U (k=2) / mK",
        "0,000|0,008|8|12",
        "100,000|99,970|-30|15",
    )
    assert [line.correction for line in saved(thermometer).corrections] == ["-8 mK", "30 mK"]

    page.goto(thermometer.get_absolute_url())
    page.get_by_role("link", name="Import a digital certificate").click()
    file = {"name": "certificate.xml", "mimeType": "text/xml", "buffer": THERMOMETER}
    page.get_by_label("Digital calibration certificate").set_input_files(file)
    page.get_by_role("button", name="Continue").click()
    page.get_by_label("After adjustment").check()
    page.get_by_label("Errors of its readings").check()
    check_page("standard-import")
    page.get_by_role("button", name="Continue").click()
    expect(page.locator("#id_number")).to_have_value("DCC-7")
    assert [line.correction for line in saved(thermometer).corrections] == ["-0.020 K", "0.050 K"]

    page.goto(thermometer.get_absolute_url())
    page.get_by_role("button", name="99.95 °C").click()
    expect(page.get_by_text("99.95 °C, with U")).to_be_visible()
    check_page("standard-drift")
    page.get_by_role("link", name="Review and accept the suggestion").click()
    # The first table gives −7.995 mK and 29.992 mK at the new readings.
    assert [line.drift for line in saved(thermometer).corrections] == ["0.013 K", "0.021 K"]
