import json
import re
from html import unescape

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from calculations.tables import write_xlsx
from tests.support.api import Script, errors_of
from tests.support.calibrations import draft_calibration, micrometer_point, submitted_calibration
from tests.support.certificates import amended, issue, issued_certificate, ready_laboratory
from tests.support.registry import make_instrument
from uncertainty_app.calibrations import workflow
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates import freezing
from uncertainty_app.certificates import workflow as certificates
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.characters import marked
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.forms import validate_printable
from uncertainty_app.registry.models import Instrument, Laboratory

REVERSED = "SN-\u202e123"
NAME = "U+202E RIGHT-TO-LEFT OVERRIDE"
DIRECTIONAL = [0x061C, 0x200E, 0x200F, *range(0x202A, 0x202F), *range(0x2066, 0x206A)]
HIDDEN = [0x00AD, 0x200B, 0x200C, 0x200D, 0x2060, 0x2029, 0x3164, 0xFE0F, 0xFEFF, 0xE0041]


@pytest.mark.parametrize("code", DIRECTIONAL + HIDDEN)
def test_the_character_is_refused_by_name(code):
    with pytest.raises(ValidationError, match=rf"U\+{code:04X} [A-Z]+"):
        validate_printable(f"SN-1{chr(code)}23")


def test_an_override_is_refused_in_a_right_to_left_text_too():
    with pytest.raises(ValidationError, match="OVERRIDE"):
        validate_printable("دما\u202d123")


@pytest.mark.parametrize(
    "text",
    [
        "اندازه\u200cگیری",
        "PDF\u200cها",
        "ශ්\u200dරී",
        "അവന്\u200d",
        "เครื่อง\u200bวัด",
        "葛\U000e0100城",
        "⚠\ufe0f",
        "מד חום",
    ],
)
def test_real_scripts_keep_their_joiners(text):
    validate_printable(text)
    assert marked(text) == text


def test_the_form_the_api_and_the_import_refuse_it(technician, client_of):
    client, typed = client_of(technician), {"name": "Calliper", "serial_number": REVERSED}
    assert NAME in client.post(reverse("registry:instrument_new"), typed).text
    # The form comes back with the mark in the field, and saving that must not store the mark.
    assert NAME in client.post(reverse("registry:instrument_new"), typed | {"serial_number": "SN-⟦U+202E⟧123"}).text
    assert (
        NAME in errors_of(Script(technician)("POST", "/instruments", typed | {"customer": None}), 422)["serial_number"]
    )
    upload = SimpleUploadedFile("list.xlsx", write_xlsx(["Name", "Serial number"], [["Calliper", REVERSED]]))
    assert NAME in client.post(reverse("imports:instruments"), {"file": upload}).text
    assert not Instrument.objects.exists()


def test_a_label_in_the_grid_blocks_submission(technician, reviewer):
    draft = draft_calibration(technician, reviewer, [micrometer_point(label=REVERSED)])
    with pytest.raises(Refused, match=re.escape(NAME)):
        workflow.submit(technician, draft)


def test_a_stored_one_is_marked_on_pages_and_blocks_submission(technician, reviewer, client_of):
    draft = draft_calibration(technician, reviewer, instrument=make_instrument(technician, serial_number=REVERSED))
    client = client_of(technician)
    for address in (
        "/",
        reverse("registry:instruments"),
        draft.instrument.get_absolute_url(),
        draft.get_absolute_url(),
    ):
        page = client.get(address)
        assert ("\u202e" in page.text, "SN-⟦U+202E⟧123" in page.text) == (False, True), address
        assert int(page["Content-Length"]) == len(page.content)
    with pytest.raises(Refused, match=r"instrument’s serial number: .*OVERRIDE"):
        workflow.submit(technician, draft)


def test_a_stored_remark_can_be_mended_on_its_form(technician, reviewer, client_of):
    draft = draft_calibration(technician, reviewer)
    Calibration.objects.update(remarks=REVERSED)
    client, address = client_of(technician), reverse("calibrations:details", args=[draft.pk])
    page = client.get(address)
    seen = unescape(re.findall(r'name="seen" value="(\{[^"]*)"', page.text)[0])
    chosen = {"revisions": draft.budget_uses.get().revision_id, "standards": [], "technician": technician.pk}
    client.post(address, json.loads(seen) | chosen | {"seen": seen, "remarks": "SN-123"})
    assert Calibration.objects.get().remarks == "SN-123"


def test_issue_is_refused_and_names_the_field(technician, reviewer):
    ready_laboratory()
    calibration = submitted_calibration(technician, reviewer)
    Laboratory.objects.update(phone=REVERSED)
    with pytest.raises(Refused, match=r"Laboratory, phone: .*OVERRIDE"):
        issue(reviewer, calibration)
    Laboratory.objects.update(phone="")
    reviewer.full_name = REVERSED
    with pytest.raises(Refused, match=r"Authorised by: .*OVERRIDE"):
        issue(reviewer, calibration)
    assert not Certificate.objects.exists()


def test_a_certificate_that_was_issued_with_one_can_be_amended(technician, reviewer, monkeypatch):
    instrument = make_instrument(technician, serial_number=REVERSED)
    with monkeypatch.context() as unchecked:  # as release 1.0.0 issued it
        unchecked.setattr("uncertainty_app.calibrations.checks._invisible_characters", lambda draft: [])
        for module in (freezing, certificates):
            unchecked.setattr(module, "require_visible", lambda content: None)
        certificate = issued_certificate(technician, reviewer, instrument=instrument)
    Instrument.objects.update(serial_number="SN-123")
    Calibration.objects.update(remarks=REVERSED)
    changes = amended(technician, reviewer, certificate, remarks="").content.amendment.changes
    assert changes == "Serial number: was “SN-⟦U+202E⟧123”, is now “SN-123”."
