"""An uploaded logo, decoded and written anew, so that nothing but its pixels reaches a page or a certificate."""

from io import BytesIO

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

MOST_MEGABYTES = 5
MOST_MEGAPIXELS = 25
# Over 300 dpi at the size printed. Every certificate keeps its own copy, so more would only fill the database.
STORED_SIZE = (900, 450)
_FORMATS = ["PNG", "JPEG"]
_JPEG_END = b"\xff\xd9"


def logo_png(upload: bytes) -> bytes:
    if len(upload) > MOST_MEGABYTES * 1024 * 1024:
        raise ValidationError(_("The file is larger than %(most)d MB. Save a smaller copy.") % {"most": MOST_MEGABYTES})
    too_many_pixels = ValidationError(
        _("The image has more than %(most)d million pixels. Save a smaller copy.") % {"most": MOST_MEGAPIXELS}
    )
    try:
        _check_whole(upload)
        with Image.open(BytesIO(upload), formats=_FORMATS) as image:
            if image.width * image.height > MOST_MEGAPIXELS * 1_000_000:
                raise too_many_pixels
            pixels = _plain_pixels(ImageOps.exif_transpose(image))
    except Image.DecompressionBombError:
        raise too_many_pixels from None
    except (OSError, ValueError, SyntaxError):  # Pillow raises SyntaxError for a damaged PNG
        raise ValidationError(
            _("This is not a PNG or JPEG image, or it is damaged. Save an SVG or PDF logo as PNG first.")
        ) from None
    pixels.thumbnail(STORED_SIZE, Image.Resampling.LANCZOS)
    stored = BytesIO()
    pixels.save(stored, "PNG", optimize=True)
    return stored.getvalue()


def _check_whole(upload: bytes) -> None:
    """WeasyPrint tells Pillow, for the whole process, to load half an image without complaint."""
    file = BytesIO(upload)
    with Image.open(file, formats=_FORMATS) as image:
        if image.format != "PNG" and _JPEG_END not in upload[file.tell() :]:
            raise OSError("cut short")
        image.verify()


def _plain_pixels(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):  # 16-bit grey, which a plain conversion would clip to white
        image = image.point(lambda level: level / 256).convert("L")
    pixels = image.convert("RGBA" if image.has_transparency_data else "RGB")
    pixels.info = {}
    return pixels
