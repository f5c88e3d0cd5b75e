from datetime import date
from decimal import Decimal as D

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from calculations.calibration.standards import look_up
from tests.support.digital import THERMOMETER
from tests.support.registry import certify, make_instrument
from uncertainty_app.api.v1.registry import Standard
from uncertainty_app.registry import workflow
from uncertainty_app.registry.forms.standard_lines import COLUMNS, LinesTable
from uncertainty_app.registry.models import CertifiedValue
from uncertainty_app.registry.standards import certified

DETAILS = {"number": "R-2", "issuer": "Sample institute", "valid_from": "2026-01-01", "valid_until": "2099-12-31"}


@pytest.fixture
def standard(technician):
    return make_instrument(technician, "Sample standard", customer=None, is_standard=True, serial_number="PRT-1")


def table_of(kind, stated_as, *lines):
    return LinesTable(kind, [dict(zip(COLUMNS[kind], line.split("|"), strict=False)) for line in lines], stated_as)


def posted(table):
    cells = {name: [row[n][2] for row in table.shown_rows] for n, (name, *_rest) in enumerate(table.shown_rows[0])}
    return DETAILS | cells | {"kind": table.kind, "stated_as": table.stated_as}


@pytest.mark.parametrize(
    ("table", "cell", "at", "value", "u"),
    [
        (
            ("values", "deviation", "20|+0,02 mg|±0,024 mg|2|g", "20*|−0,05 mg|0,026 mg"),
            "S @ 20 g + 20 g*",
            "40 g",
            39.99997,
            25e-6,
        ),
        (("corrections", "error", "0|0,02|0,01|2|°C", "100|-60 mK|0,03"), "S", "50 °C", 50.02, 0.015),
        (("corrections", "reference", "0|273,17 K|0,01|2|°C", "100|100,04|0,03"), "S", "50 °C", 50.03, 0.015),
        (("curve", "", "0 to 100 °C|20 °C|5; 0,5|8|2|mK"), "S", "30 °C", 30.01, 0.004),
        (
            ("specification", "", "DCV|0 to 330 mV||20 ppm + 1 µV|99 %", "|3.3 V||11 ppm + 2 µV"),
            "S",
            "-1 V",
            -1,
            13e-6 / 2.58,
        ),
        (("specification", "", "|10 V||0.01 % + 1 mV|limits"), "S", "10 V", 10, 0.002 / 3**0.5),
    ],
)
def test_what_is_typed_is_looked_up_shown_exported_and_deleted(
    standard, technician, client_of, table, cell, at, value, u
):
    client = client_of(technician)
    url = reverse("registry:standard_certificate_new", args=[standard.pk])
    assert client.post(url, posted(table_of(*table))).status_code == 302
    certificate = standard.standard_certificates.get()
    held = certified(certificate)
    found = look_up(cell, {"S": held}.get, at)
    assert (float(found.value), float(found.u)) == pytest.approx((value, u), rel=1e-12)
    assert Standard.of(standard).certificate.certified == held.to_dict()

    typed = table[2].split("|")[1]
    edit = reverse("registry:standard_certificate_edit", args=[certificate.pk])
    for page in (standard.get_absolute_url(), certificate.get_absolute_url(), edit):
        assert typed in client.get(page).text
    assert typed in client.get(certificate.get_absolute_url(), {"export": "csv"}).text
    assert client.get(edit).context["table"].stated_as == table[1]
    workflow.delete(technician, certificate)
    assert "removed" in client.get(standard.get_absolute_url()).text


@pytest.mark.parametrize(
    ("table", "column", "cause"),
    [
        (("values", "deviation", "20|20.0001|0.1 µm|2|mm"), "value", "over half"),
        (("values", "deviation", "20 mm|0.1|0.1 µm|2"), "value", "its unit"),
        (("values", "value", "20|20|0.1 mg|2|g|1 V"), "mpe", "does not convert"),
        (("corrections", "error", "0|0.1|0.1|2"), "at", "its unit"),
        (("corrections", "error", "0|0.1|0.1|2|°C", "273.15 K|0.1|0.1"), "at", "already"),
        (("corrections", "error", "50|0.1|0.8 %|2|%RH"), "U", "could mean either"),
        (("corrections", "reference", "0|0.1 V|0.1|2|°C"), "correction", "does not convert"),
        (("curve", "", "100 °C||1|1|2|mK"), "span", "both ends"),
        (("curve", "", "0 to 100 °C||1, 2, 3|1|2|mK"), "coefficients", "not one number"),
        (("specification", "", "|1 V||11 + 2|2"), "width", "Say what"),
        (("specification", "", "|1 V||1 mV|"), "coverage", "limits"),
        (("specification", "", "|1 V|50|1 mV|2"), "frequency", "Hz"),
        (("specification", "", "|10 V||1 mV|2", "|1 V||1 µV"), "span", "lowest first"),
    ],
)
def test_a_mistake_is_shown_in_its_cell(table, column, cause):
    table = table_of(*table)
    assert not table.is_valid()
    assert cause in table.rows[-1].errors[column]


def test_the_sign_must_be_chosen_and_the_drift_must_fit():
    assert not table_of("corrections", "", "0|0.1|0.1|2|°C").is_valid()
    assert not table_of("corrections", "error", "0|0.1|0.1|2|°C").is_valid(drift="1 V")


def test_an_import_saves_nothing_before_the_sign_is_confirmed(standard, technician, client_of):
    client, url = client_of(technician), reverse("registry:standard_certificate_import", args=[standard.pk])
    assert "not well-formed" in client.post(url, {"file": SimpleUploadedFile("a.pdf", b"%PDF")}).text
    preview = client.post(url, {"file": SimpleUploadedFile("a.xml", THERMOMETER)})
    assert not preview.context["is_another_item"]
    chosen = {"document": preview.context["document"].model_dump_json(), "result": 1}
    assert "Confirm the sign" in client.post(url, chosen).text
    assert "opposite sign" in client.post(url, chosen | {"meaning": "corrections.correction"}).text
    filled = client.post(url, chosen | {"meaning": "corrections.error"})
    assert 'value="2099-02-02"' in filled.text
    assert not standard.standard_certificates.exists()
    client.post(url, posted(filled.context["table"]))
    held = certified(standard.standard_certificates.get())
    assert look_up("S", {"S": held}.get, "99.95 °C").value == D(100)


def test_a_suggested_drift_is_used_only_once_it_is_accepted_on_record(standard, technician, client_of):
    for year, value in ((2022, "20.00010"), (2023, "20.00014"), (2024, "20.00013")):
        newest = certify(technician, standard, [("20", value, "mm", "0.05 µm", "2")], valid_from=date(year, 1, 1))
    client = client_of(technician)
    assert "±0.04" in client.get(reverse("calibrations:standard_drift", args=[standard.pk])).text
    url = reverse("registry:standard_certificate_edit", args=[newest.pk])
    page = client.get(url, {"drift": "suggested"})
    assert certified(newest).values[0].drift == ""
    client.post(url, posted(page.context["table"]) | {"accepts_drift": page.context["form"]["accepts_drift"].value()})
    assert certified(newest).values[0].drift == "0.040 µm"
    entry = CertifiedValue.history.latest()
    assert entry.history_user == technician
    assert "largest change" in entry.history_change_reason
