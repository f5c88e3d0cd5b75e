"""Photos in the certificate."""

import json
from io import BytesIO

import pytest
from django.urls import reverse
from pypdf import PdfReader

from tests.support.attachments import attach, printed_photo, sample_photo
from tests.support.certificates import issue, says, text_of, visible
from uncertainty_app.attachments import workflow
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.certificates.changes import describe_changes
from uncertainty_app.certificates.freezing import freeze
from uncertainty_app.certificates.integrity.check import check_records
from uncertainty_app.common.errors import Refused

CAPTION = '<img src="x"> & {{ rysa }} na żółtej skali'


def test_a_ticked_photo_is_reviewed_and_printed_with_its_caption(technician, reviewer, draft, client_of):
    calibrations.update_details(technician, draft, language="pl")
    attach(technician, draft, "not ticked.jpg", sample_photo("blue"))
    printed_photo(technician, draft, "red", CAPTION)
    calibrations.submit(technician, draft)
    review = client_of(reviewer).get(reverse("certificates:issue", args=[draft.pk])).text

    certificate = issue(reviewer, draft)

    assert certificate.content.photos[0].image in review
    assert '<img src="x">' not in review
    assert says(text_of(certificate.pdf), f"Fotografie Fotografia 1. {CAPTION}")
    pdf = PdfReader(BytesIO(certificate.pdf))
    (image,) = pdf.pages[-1].images
    assert image.image.getpixel((5, 5)) == pytest.approx((255, 0, 0), abs=3)
    stored = image.indirect_reference.get_object()
    assert (stored["/ColorSpace"], stored["/Interpolate"].value) == ("/DeviceRGB", False)  # as PDF/A needs
    assert "/OutputIntents" in pdf.root_object
    assert check_records() == []


def test_only_what_is_printed_changes_the_content(technician, draft):
    plain = freeze(draft)
    photo = attach(technician, draft, "a.jpg", sample_photo())
    assert freeze(draft).fingerprint() == plain.fingerprint()
    assert "photos" not in json.loads(plain.model_dump_json())

    seen = {plain.fingerprint()}
    for caption in ("Before", "After"):
        workflow.set_photo(technician, photo, in_certificate=True, caption=caption)
        seen.add(freeze(draft).fingerprint())
    workflow.set_photo(technician, photo, in_certificate=False)
    assert freeze(draft).fingerprint() == plain.fingerprint()
    printed_photo(technician, draft, "blue", "After")
    assert len(seen | {freeze(draft).fingerprint()}) == 4


def test_an_amendment_names_each_change_of_the_photos(technician, draft):
    red, blue = printed_photo(technician, draft, "red"), printed_photo(technician, draft, "blue", "Anvil")
    old = freeze(draft)
    workflow.remove(technician, red)
    workflow.set_photo(technician, blue, in_certificate=True, caption="Spindle")
    printed_photo(technician, draft, "green")

    assert describe_changes(old, freeze(draft)).splitlines() == [
        "Photograph 1 of the replaced certificate was left out.",
        "Caption of photograph 1: was “Anvil”, is now “Spindle”.",
        "Photograph 2 was added.",
    ]
    assert describe_changes(old, old.model_copy(update={"photos": old.photos[::-1]})) == "The order of the photographs."


def test_a_photo_that_cannot_be_printed_is_kept_and_refused_when_ticked(technician, draft, client_of):
    heic, client = attach(technician, draft, "IMG_1.HEIC", b"\0\0\0\x18ftypheic"), client_of(technician)
    address = reverse("attachments:photo", args=[heic.pk])
    assert address in client.get(draft.get_absolute_url()).text

    page = client.post(address, {"in_certificate": "on", "caption": "Worn jaws"})

    assert "cannot read HEIC" in visible(page)
    assert 'value="Worn jaws"' in page.text
    assert freeze(draft).photos == ()


def test_the_photos_of_a_certificate_are_limited(technician, draft):
    for shade in range(12):
        last = printed_photo(technician, draft, f"#{20 * shade:02x}0000")
    workflow.set_photo(technician, last, in_certificate=True, caption="Still possible")
    with pytest.raises(Refused, match="12 photos at most"):
        printed_photo(technician, draft, "blue")


def test_an_instrument_has_no_certificate_to_print_in(technician, instrument):
    with pytest.raises(Refused, match="Only a calibration’s photos"):
        printed_photo(technician, instrument)
