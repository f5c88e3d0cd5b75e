"""An image decoded and written anew as a JPEG: upright, in sRGB, scaled down, and with nothing but its pixels."""

import threading
from contextlib import suppress
from io import BytesIO

from django.utils.translation import gettext as _
from PIL import ExifTags, Image, ImageCms, ImageFile, ImageOps, UnidentifiedImageError

from uncertainty_app.attachments.errors import AttachmentError

THUMBNAIL_PIXELS = 320
PHOTO_PIXELS = 1400  # about 300 dpi at the largest size that is printed
MOST_MEGAPIXELS = 25
MOST_MEGAPIXELS_OF_A_JPEG = 80  # which is scaled down while it is decoded

_FORMATS = ["JPEG", "PNG", "WEBP", "TIFF", "BMP", "GIF"]
_HEIF_BRANDS = {b"heic", b"heix", b"heim", b"heis", b"hevc", b"mif1", b"msf1", b"avif"}
_ONE_AT_A_TIME = threading.Lock()  # a large image takes some hundreds of megabytes


def scaled_jpeg(data: bytes, longest_side: int) -> bytes:
    """Raises AttachmentError, with the reason, for whatever is not an image that can be used."""
    if data[4:8] == b"ftyp" and data[8:12] in _HEIF_BRANDS:
        raise _unusable("image_format", _("Plateau cannot read HEIC or AVIF photos. Save it as JPEG, and attach that."))
    try:
        with _ONE_AT_A_TIME:
            pixels = _decoded(data, longest_side)
    except AttachmentError:
        raise
    except UnidentifiedImageError:
        message = _("This is not a JPEG, PNG, WebP, TIFF, BMP or GIF image. Save it as JPEG, and attach that.")
        raise _unusable("image_format", message) from None
    except Image.DecompressionBombError:
        raise _too_many_pixels(MOST_MEGAPIXELS_OF_A_JPEG) from None
    except Exception:  # Pillow's decoders raise errors of many kinds for a damaged file
        raise _unusable("image_damaged", _("The image is damaged or cut short. Attach it again.")) from None
    written = BytesIO()
    pixels.save(written, "JPEG", quality=85, optimize=True)
    return written.getvalue()


def _decoded(data: bytes, longest_side: int) -> Image.Image:
    ImageFile.LOAD_TRUNCATED_IMAGES = False  # importing WeasyPrint turns it on for the whole process
    box = (longest_side, longest_side)
    with Image.open(BytesIO(data), formats=_FORMATS) as image:
        most = MOST_MEGAPIXELS_OF_A_JPEG if image.format in ("JPEG", "MPO") else MOST_MEGAPIXELS
        if image.width * image.height > most * 1_000_000:
            raise _too_many_pixels(most)
        image.draft(None, box)
        image.load()
        pixels = _opaque(_in_eight_bits(image))
        pixels.thumbnail(box, Image.Resampling.LANCZOS)
        pixels = _in_srgb(pixels, image.info.get("icc_profile"))
        orientation = image.getexif().get(ExifTags.Base.Orientation)
    # A new image, so that no place, date, camera or comment comes along.
    bare = Image.frombytes("RGB", pixels.size, pixels.tobytes())
    bare.getexif()[ExifTags.Base.Orientation] = orientation
    return ImageOps.exif_transpose(bare)


def _in_eight_bits(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I;16"):  # a plain conversion would clip it to white
        return image.convert("I").point(lambda level: level / 256).convert("L")
    if image.mode in ("I", "F"):
        message = _("This image holds measured values, not shades of grey. Save it as JPEG or PNG, and attach that.")
        raise _unusable("image_format", message)
    return image


def _opaque(image: Image.Image) -> Image.Image:
    """What is transparent becomes as white as the paper."""
    if image.has_transparency_data:
        layer = image.convert("RGBA")
        paper = Image.new("RGB", image.size, "white")
        paper.paste(layer, mask=layer)
        return paper
    return image if image.mode in ("RGB", "CMYK", "L") else image.convert("RGB")


def _in_srgb(image: Image.Image, profile: bytes | None) -> Image.Image:
    """sRGB is the colour space that the certificate's PDF/A file declares."""
    if profile:
        with suppress(ImageCms.PyCMSError):  # a faulty profile is no reason to refuse the photo
            converted = ImageCms.profileToProfile(
                image, BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode="RGB"
            )
            assert converted is not None
            return converted
    return image.convert("RGB")


def _too_many_pixels(most: int) -> AttachmentError:
    message = _("The image has more than %(most)s million pixels. Save a smaller copy, and attach that.")
    return _unusable("image_too_large", message % {"most": most})


def _unusable(code: str, message: str) -> AttachmentError:
    return AttachmentError("in_certificate", code, message)
