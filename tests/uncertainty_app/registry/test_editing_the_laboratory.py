import struct
import zlib
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from tests.support.registry import set_up_laboratory
from uncertainty_app.registry.logo import logo_png
from uncertainty_app.registry.models import Laboratory
from uncertainty_app.registry.wording import default_wording, wording_in

DETAILS = {"name": "Lab", "address": "Street 1", "country": "pl", "numbering_pattern": "{number}", "first_number": "1"}


def image_file(image, kind="PNG", **options):
    file = BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def png_claiming(width, height):
    png = image_file(Image.new("L", (1, 1)))
    header = b"IHDR" + struct.pack(">II", width, height) + png[24:29]
    return png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]


def test_a_logo_is_turned_upright_made_small_and_stripped_of_all_but_its_pixels():
    exif = Image.Exif()
    exif[0x0112], exif[0x010E] = 6, "private remark"  # orientation, description
    stored = logo_png(image_file(Image.new("CMYK", (1000, 3000)), "JPEG", exif=exif) + b"<script>")
    image = Image.open(BytesIO(stored))
    assert (image.format, image.mode, image.size, image.info) == ("PNG", "RGB", (900, 300), {})
    assert b"private" not in stored
    assert b"<script>" not in stored


def test_transparency_and_sixteen_bit_grey_survive():
    clear = logo_png(image_file(Image.new("P", (2, 2)), transparency=0))
    grey = logo_png(image_file(Image.new("I;16", (2, 2), 0x8000)))
    assert Image.open(BytesIO(clear)).getpixel((0, 0))[3] == 0
    assert Image.open(BytesIO(grey)).getpixel((0, 0)) == (128, 128, 128)


@pytest.mark.parametrize(
    ("upload", "cause"),
    [
        (b'<svg xmlns="http://www.w3.org/2000/svg"/>', "not a PNG or JPEG"),
        (image_file(Image.new("RGB", (9, 9)), "TIFF"), "not a PNG or JPEG"),
        (image_file(Image.radial_gradient("L"))[:300], "damaged"),
        (image_file(Image.radial_gradient("L"), "JPEG")[:1000], "damaged"),
        (png_claiming(6000, 6000), "25 million pixels"),
        (png_claiming(60000, 60000), "25 million pixels"),
        (bytes(5 * 1024 * 1024 + 1), "larger than 5 MB"),
    ],
    ids=["svg", "tiff", "half a PNG", "half a JPEG", "large", "huge", "heavy"],
)
def test_an_unfit_logo_is_refused_with_the_cause(upload, cause, monkeypatch):
    monkeypatch.setattr("PIL.ImageFile.LOAD_TRUNCATED_IMAGES", True)  # as it is once a PDF has been made
    with pytest.raises(ValidationError, match=cause):
        logo_png(upload)


def test_the_logo_is_kept_until_it_is_removed_and_both_are_in_the_history(administrator, client_of):
    client, url = client_of(administrator), reverse("registry:laboratory_edit")
    client.post(url, DETAILS | {"new_logo": SimpleUploadedFile("a.jpg", image_file(Image.new("L", (4, 2)), "JPEG"))})
    client.post(url, DETAILS | {"phone": "123"})
    assert Image.open(BytesIO(client.get(reverse("registry:logo")).content)).size == (4, 2)
    page = client.post(url, DETAILS | {"remove_logo": "on"}, follow=True).text
    assert client.get(reverse("registry:logo")).status_code == 404
    assert "New logo" in page
    assert "Logo removed" in page
    assert Laboratory.objects.get().country == "PL"


def test_a_new_installation_asks_for_a_second_person_and_for_its_details(viewer, client_of):
    assert Laboratory.current().requires_second_person
    assert "No certificate can be issued" in client_of(viewer).get(reverse("registry:laboratory")).text


def test_only_an_administrator_changes_the_laboratory(reviewer):
    with pytest.raises(PermissionDenied):
        set_up_laboratory(reviewer)


def test_own_wording_replaces_the_default_in_its_language_only(administrator, client_of):
    client_of(administrator).post(reverse("registry:wording_edit", args=["pl"]), {"validity": "Własne zdanie."})
    assert wording_in("pl") == default_wording("pl") | {"validity": "Własne zdanie."}
    assert wording_in("en") == default_wording("en")


def test_a_countrys_name_is_understood_or_refused_and_never_cut_to_two_letters(administrator, client_of):
    client, url = client_of(administrator), reverse("registry:laboratory_edit")
    client.post(url, DETAILS | {"country": "Germany"})
    form = client.post(url, DETAILS | {"country": "Atlantis"}).context["form"]
    assert "two-letter code" in form.errors["country"][0]
    assert "maxlength" not in str(form["country"])
    assert Laboratory.objects.get().country == "DE"
