"""Labels as they come out of a printer: rasterised in black and white, and read back."""

import io
import subprocess
from datetime import date
from pathlib import Path

import numpy as np
import pytest
import zxingcpp
from PIL import Image
from pypdf import PdfReader

from tests.support.certificates import text_of
from tests.support.services import find_program
from uncertainty_app.certificates.content import Content, Item
from uncertainty_app.common.errors import Refused
from uncertainty_app.labels.content import label_from
from uncertainty_app.labels.formats import A4, FORMATS
from uncertainty_app.labels.layout import CONTINUED, fit
from uncertainty_app.labels.printing import labels_pdf

pytestmark = pytest.mark.one_database

DPI = 203
DOTS_A_MM = DPI / 25.4
ADDRESS = "https://calibration.laboratory.example/l/Zm9v-YmFy_0123456789Ab"
SMALLEST = FORMATS["avery-l7651"]
STORED = Content.model_validate_json((Path(__file__).parents[1] / "certificates/content-format-1.json").read_bytes())


def label(outcome="pass", serial="SN-1001", identifier="", address=ADDRESS, **stated):
    item = Item(name="Calliper", serial_number=serial, identifier=identifier)
    dates = {"calibrated_on": date(2025, 3, 4), "recalibration_on": date(2026, 3, 4)}
    return label_from(STORED.model_copy(update={"item": item, **dates, **stated}), outcome, address)


def printed(pdf, folder):
    """Each page's dots, True where there is ink."""
    subprocess.run([find_program("pdftoppm"), "-r", str(DPI), "-mono", "-", folder / "page"], input=pdf, check=True)
    return [~np.array(Image.open(path)) for path in sorted(folder.glob("page*"))]


def cut(page, left, top, width, height):
    left, top, right, bottom = (round(mm * DOTS_A_MM) for mm in (left, top, left + width, top + height))
    return page[top:bottom, left:right]


def codes_in(dots):
    return zxingcpp.read_barcodes(np.where(dots, 0, 255).astype(np.uint8), formats=zxingcpp.BarcodeFormat.QRCode)


def has_quiet_zone(dots, code):
    """Four modules of white around it, inside the label, give or take a dot. The first finder pattern is 7 wide."""
    corner, opposite = code.position.top_left, code.position.bottom_right
    module = np.argmin(dots[corner.y + 1, corner.x + 1 :]) / 7
    zone = int(4 * module) - 1
    left, top, right, bottom = corner.x - zone, corner.y - zone, opposite.x + zone, opposite.y + zone
    is_inside = min(left, top) >= 0 and right <= dots.shape[1] and bottom <= dots.shape[0]
    code_alone = dots[corner.y - 1 : opposite.y + 2, corner.x - 1 : opposite.x + 2]
    return module > 2.5 and is_inside and dots[top:bottom, left:right].sum() == code_alone.sum()


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_gives_a_code_that_reads_and_no_ink_in_its_margins(name, tmp_path):
    chosen = FORMATS[name]
    labels = [
        label(address=ADDRESS + "0"),
        label("fail", "WWWW-" * 8, "Żółć-Ω7", ADDRESS + "1", language="pl", sample=True),
        label("conditional_fail", "8" * 100, address=ADDRESS + "2"),
    ]
    last = chosen.labels_a_page  # so that a sheet is turned over

    pages = printed(labels_pdf(labels, chosen, last), tmp_path)

    ink = 0
    for count, expected in enumerate(labels, start=last - 1):
        page, place = divmod(count, last)
        dots = cut(pages[page], *chosen.corner(place), chosen.width, chosen.height)
        [code] = codes_in(dots)
        assert code.text == expected.address
        assert has_quiet_zone(dots, code)
        side, top = chosen.side_margin - 0.3, chosen.top_margin - 0.3
        ink += cut(dots, side, top, chosen.width - 2 * side, chosen.height - 2 * top).sum()
    assert ink == sum(page.sum() for page in pages)


def test_each_sheet_is_centred_on_a4_as_its_maker_cuts_it():
    for one in FORMATS.values():
        if one.sheet:
            left, top = one.corner(one.labels_a_page - 1)
            far_margins = (A4[0] - left - one.width, A4[1] - top - one.height)
            assert far_margins == pytest.approx(one.corner(0), abs=0.2), one.products


def test_a_part_used_sheet_goes_on_at_its_first_free_position(tmp_path):
    [page] = printed(labels_pdf([label()], FORMATS["avery-l7160"], 5), tmp_path)

    second_of_second_row = cut(page, 7.2 + 66.04, 15.15 + 38.1, 63.5, 38.1)
    assert second_of_second_row.sum() == page.sum() > 0


def test_a_roll_has_a_page_of_its_own_size_for_each_label():
    pages = PdfReader(io.BytesIO(labels_pdf([label(), label()], FORMATS["zebra-2x1"]))).pages

    assert [tuple(page.mediabox[2:]) for page in pages] == [pytest.approx((2 * 72, 72))] * 2


def test_only_a_failed_item_has_a_black_band(tmp_path):
    outcomes = ["pass", "conditional_pass", "", "conditional_fail", "fail"]

    pages = printed(labels_pdf([label(outcome) for outcome in outcomes], FORMATS["zebra-2x1"]), tmp_path)

    black_rows = [cut(page, 2, 0, 25, 25.4).all(axis=1).sum() for page in pages]
    assert [rows >= 8 for rows in black_rows] == [False, False, False, True, True]


@pytest.mark.parametrize(
    ("outcome", "heading", "notes", "is_due"),
    [
        ("pass", "CALIBRATED", [], True),
        ("", "CALIBRATED", [], True),
        ("conditional_pass", "CALIBRATED", ["conditional pass"], True),
        ("conditional_fail", "CONDITIONAL FAIL", [], False),
        ("fail", "FAILED", [], False),
    ],
)
def test_a_label_claims_no_more_than_its_certificate(outcome, heading, notes, is_due):
    made = label(outcome)

    assert (made.heading, made.notes, ("Due", "2026-03-04") in made.facts) == (heading, notes, is_due)


def test_polish_greek_and_markup_print_as_they_were_typed():
    text = text_of(labels_pdf([label("fail", "<b>1&2</b>", "Żółć-ΔΩμ", language="pl")], FORMATS["dymo-99012"]))

    for words in ("NIEZGODNY", "Świad.", "<b>1&2</b>", "Żółć-ΔΩμ", "2025-03-04"):
        assert words in text


def test_an_identification_of_any_length_is_whole_or_absent():
    seen = set()
    for length in range(1, 101, 3):
        serial = ("ABCDEFGHJK" * 10)[:length]
        layout = fit(label(serial=serial), 21, 18)
        values = "\n".join(line.text for line in layout.lines if line.face == "value").replace(f"{CONTINUED}\n", "")
        is_absent = "see certificate" in " ".join(line.text for line in layout.lines)
        assert values.split() == [serial] * (not is_absent) + ["2026/0001", "2025-03-04", "2026-03-04"]
        seen.add(is_absent)
    assert seen == {True, False}


def test_what_cannot_be_printed_legibly_is_refused():
    with pytest.raises(Refused, match="too long for a readable code"):
        labels_pdf([label(address=ADDRESS + "x" * 100)], SMALLEST)
    with pytest.raises(Refused, match="does not fit"):
        labels_pdf([label("conditional_pass", number="9" * 80, sample=True)], SMALLEST)
