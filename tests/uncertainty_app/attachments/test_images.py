"""What becomes of the images that cameras, scanners and microscopes save."""

import struct
import zlib
from io import BytesIO

import pytest
from PIL import ExifTags, Image, ImageCms, ImageFile

from tests.support.attachments import sample_photo, saved
from uncertainty_app.attachments.errors import AttachmentError
from uncertainty_app.attachments.images import scaled_jpeg

SIZE = (32, 32)
NOISE = Image.effect_noise((200, 200), 60)


def result(data, longest_side=100):
    return Image.open(BytesIO(scaled_jpeg(data, longest_side)))


def png_that_claims(width, height):
    data = bytearray(saved(Image.new("1", (1, 1)), "PNG"))
    data[16:24] = struct.pack(">II", width, height)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    return bytes(data)


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "TIFF"])
def test_a_photo_is_turned_upright_scaled_down_and_stripped(kind):
    sideways = Image.new("RGB", (400, 200), "blue")
    sideways.paste("red", (0, 0, 200, 200))
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6  # the left of the stored image is the top of the scene
    exif[ExifTags.Base.Make] = "Sample camera"

    photo = result(saved(sideways, kind, exif=exif))

    assert photo.size == (50, 100)
    assert photo.getpixel((25, 10)) == pytest.approx((255, 0, 0), abs=8)
    assert [name for name, _segment in photo.applist] == ["APP0"]  # the bare JFIF heading


@pytest.mark.parametrize(
    ("image", "kind", "options", "colour"),
    [
        (Image.new("CMYK", SIZE, (0, 255, 255, 0)), "JPEG", {}, (255, 0, 0)),
        (Image.new("RGBA", SIZE, (0, 0, 0, 0)), "PNG", {}, (255, 255, 255)),
        (Image.new("LA", SIZE, (0, 128)), "PNG", {}, (127, 127, 127)),
        (Image.new("P", SIZE, 0), "GIF", {"transparency": 0}, (255, 255, 255)),
        (Image.new("I;16", SIZE, 0x4000), "PNG", {}, (64, 64, 64)),
        (Image.new("I;16", SIZE, 0x4000), "PNG", {"transparency": 0xFFFF}, (64, 64, 64)),
        (Image.new("I;16B", SIZE, 0x4040), "TIFF", {}, (64, 64, 64)),
        (Image.new("1", SIZE, 1), "BMP", {}, (255, 255, 255)),
        (Image.new("RGB", SIZE, "red"), "JPEG", {"icc_profile": b"no profile"}, (255, 0, 0)),
        (Image.new("RGB", SIZE, "red"), "JPEG", {"exif": b"Exif\0\0nonsense"}, (255, 0, 0)),
        (
            Image.new("RGB", SIZE, "red"),
            "JPEG",
            {"icc_profile": ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()},
            (255, 0, 0),
        ),
    ],
)
def test_any_colour_model_becomes_plain_rgb(image, kind, options, colour):
    photo = result(saved(image, kind, **options))

    assert (photo.mode, photo.info.get("icc_profile")) == ("RGB", None)
    assert photo.getpixel((5, 5)) == pytest.approx(colour, abs=3)


@pytest.mark.parametrize(
    ("data", "code", "words"),
    [
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "image_format", "HEIC"),
        (b'<svg xmlns="http://www.w3.org/2000/svg"/>', "image_format", "not a JPEG"),
        (saved(Image.new("F", SIZE, 0.5), "TIFF"), "image_format", "measured values"),
        (png_that_claims(6000, 6000), "image_too_large", "25 million pixels"),
        (png_that_claims(60_000, 60_000), "image_too_large", "million pixels"),
        (saved(NOISE)[:5000], "image_damaged", "cut short"),
        (saved(NOISE, "PNG")[:5000], "image_damaged", "cut short"),
    ],
    ids=["heic", "svg", "floats", "large", "bomb", "half a jpeg", "half a png"],
)
def test_what_cannot_be_printed_is_refused_with_its_cause(data, code, words, monkeypatch):
    monkeypatch.setattr(ImageFile, "LOAD_TRUNCATED_IMAGES", True)  # as WeasyPrint leaves it
    with pytest.raises(AttachmentError, match=words) as refusal:
        scaled_jpeg(data, 100)
    assert refusal.value.code == code


def test_a_small_photo_is_not_enlarged():
    assert result(sample_photo(size=(60, 40))).size == (60, 40)
