"""Attaching, naming, serving and removing, on the pages."""

from copy import copy
from io import BytesIO
from urllib.parse import unquote

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from PIL import Image

from tests.support.attachments import attach, sample_photo
from tests.support.budgets import approved_budget
from tests.support.calibrations import micrometer_on_a_standard, micrometer_point, submitted_calibration
from tests.support.certificates import visible
from tests.support.registry import make_instrument, make_standard
from uncertainty_app.attachments import workflow
from uncertainty_app.attachments.models import Attachment, StoredFile
from uncertainty_app.attachments.names import clean_name
from uncertainty_app.common.errors import Refused
from uncertainty_app.registry.workflow import delete

SHA256_OF_ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # FIPS 180-2
SCRIPT = b"<script>alert(1)</script>"


def upload(client, instrument, *files):
    data = {"file": [SimpleUploadedFile(name, content) for name, content in files]}
    return client.post(reverse("attachments:add", args=["instrument", instrument.pk]), data, follow=True)


def test_each_of_several_files_is_attached_or_told_why_not(technician, instrument, client_of):
    limit = 25 * 1024 * 1024
    page = upload(
        client_of(technician),
        instrument,
        ("a.txt", b"abc"),
        ("empty.txt", b""),
        ("copy.txt", b"abc"),
        ("over.bin", bytes(limit + 1)),
        ("a.txt", b"other"),
        ("full.bin", bytes(limit)),
    )

    assert list(Attachment.objects.values_list("name", "size")) == [("a.txt", 3), ("a (2).txt", 5), ("full.bin", limit)]
    for words in (
        "“empty.txt” was not attached, because it is empty.",
        "“copy.txt” was already attached, as “a.txt”.",
        "“over.bin” was not attached, because it is larger than 25 MB.",
        "Up to 25 MB each.",
        f"SHA-256 {SHA256_OF_ABC}",
        "Attachment a.txt added",
    ):
        assert words in visible(page)


@pytest.mark.parametrize(
    ("given", "stored"),
    [
        ("Świadectwo żółć.pdf", "Świadectwo żółć.pdf"),
        ("z\u0307o\u0301łty.txt", "żółty.txt"),
        ("../../etc/passwd", "passwd"),
        ("C:\\Users\\lab\\run 1.csv", "run 1.csv"),
        ("6%22 calliper.txt", '6" calliper.txt'),
        ("photo\u202egpj.exe", "photogpj.exe"),
        ("a\r\nSet-Cookie: b\x00.txt", "a Set-Cookie: b.txt"),
        ("ż" * 300 + ".tar.gz", "ż" * 100 + ".tar.gz"),
        ("run.csv. ", "run.csv"),
        ("..", "file"),
        ("\u200b.pdf", "file.pdf"),
    ],
)
def test_a_name_is_made_plain(given, stored):
    assert clean_name(given) == stored


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("page.html", SCRIPT),
        ("drawing.svg", b'<svg xmlns="http://www.w3.org/2000/svg">' + SCRIPT + b"</svg>"),
        ("page.jpg", SCRIPT),
        ('<b>"żółć";.pdf', b"%PDF-1.7"),
    ],
)
def test_a_file_is_only_ever_saved(technician, viewer, instrument, client_of, name, data):
    attachment, client = attach(technician, instrument, name, data), client_of(viewer)

    response = client.get(attachment.get_absolute_url())

    assert (response.content, response["Content-Type"]) == (data, "application/octet-stream")
    assert response["Content-Disposition"].startswith("attachment; ")
    assert name in unquote(response["Content-Disposition"])
    assert response["X-Content-Type-Options"] == "nosniff"
    assert response["Content-Security-Policy"].startswith("sandbox;")
    assert client.get(reverse("attachments:thumbnail", args=[attachment.pk])).status_code == 404
    assert '<b>"' not in client.get(instrument.get_absolute_url()).text


def test_a_thumbnail_holds_nothing_of_the_file_but_its_pixels(technician, instrument, client_of):
    attachment = attach(technician, instrument, "both.html", sample_photo(size=(640, 480), comment=SCRIPT) + SCRIPT)

    response = client_of(technician).get(reverse("attachments:thumbnail", args=[attachment.pk]))

    assert (response["Content-Type"], Image.open(BytesIO(response.content)).size) == ("image/jpeg", (320, 240))
    assert b"script" not in response.content


def test_a_page_reads_no_bytes_and_no_more_queries_for_more_files(technician, instrument, client_of):
    client, counts = client_of(technician), []
    for number in range(3):
        attach(technician, instrument, "a.jpg", sample_photo(size=(9, number + 1)))
        workflow.remove(technician, attach(technician, instrument))
        with CaptureQueriesContext(connection) as queries:
            client.get(instrument.get_absolute_url())
        counts.append(len(queries))
        assert not any(StoredFile._meta.db_table in query["sql"] for query in queries)
    assert counts[0] == counts[-1]


def test_a_reader_sees_no_panel_until_there_is_a_file(technician, viewer, instrument, client_of):
    client = client_of(viewer)
    assert "Attachments" not in visible(client.get(instrument.get_absolute_url()))
    attach(technician, instrument)
    page = visible(client.get(instrument.get_absolute_url()))
    assert "readings.csv" in page
    assert "Attach files" not in page


def test_a_removed_file_stays_on_record(technician, instrument, client_of):
    attachment, client = attach(technician, instrument, data=b"abc"), client_of(technician)
    address = reverse("attachments:remove", args=[attachment.pk])

    page = client.post(address, {"reason": "Of another instrument"}, follow=True)

    assert not Attachment.objects.exists()
    assert "readings.csv Removed by Sample technician" in visible(page)
    assert "Of another instrument" in visible(page)
    assert client.get(attachment.get_absolute_url()).content == b"abc"
    assert "has already been removed" in visible(client.post(address))


def test_removing_a_standards_pdf_needs_a_reason_once_it_is_relied_on(technician, reviewer, client_of):
    standard = make_standard(technician)
    certificate = standard.standard_certificates.get()
    workflow.remove(technician, attach(technician, certificate, "wrong.pdf", b"%PDF wrong"))
    revision = approved_budget(technician, reviewer, micrometer_on_a_standard())
    submitted_calibration(technician, reviewer, [micrometer_point(standard)], revision=revision)
    pdf = attach(technician, certificate, "certificate.pdf", b"%PDF")

    with pytest.raises(Refused, match="Calibrations rely on this certificate"):
        workflow.remove(technician, pdf, " ")
    workflow.remove(technician, pdf, "A better scan follows.")

    assert "A better scan follows." in visible(client_of(reviewer).get(certificate.get_absolute_url()))
    assert client_of(reviewer).get(pdf.get_absolute_url()).content == b"%PDF"


def test_deleting_a_record_keeps_its_files_and_those_of_others(technician, instrument, client_of):
    own, other = attach(technician, instrument), attach(technician, make_instrument(technician, "Balance"))
    client = client_of(technician)

    delete(technician, copy(instrument))

    assert list(Attachment.objects.all()) == [other]
    page = client.get(reverse("home:deleted_record", args=["instruments", instrument.pk]))
    assert "readings.csv Removed by Sample technician" in visible(page)
    assert "Attach files" not in visible(page)
    assert client.get(own.get_absolute_url()).content == b"20.001\n20.002\n"
    with pytest.raises(Refused, match="has been deleted"):
        attach(technician, instrument)
