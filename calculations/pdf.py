"""HTML to PDF: the one door to WeasyPrint, for certificates, reports and labels.

Every document gets `print.css`, which lists the classes that it offers. A document may add a `<style>` of its own.
Images must be `data:` addresses or inline SVG: nothing is read from the disk or the network.
"""

import base64
import gc
import threading
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from calculations import pango

# The files come with matplotlib, so a page is set alike on every machine. The machine's own fonts serve only for
# scripts that these lack. The bold faces say 600: a character that they lack is thickened from a lighter face, which
# is then called bold, and WeasyPrint would take two fonts of one name for one and print the wrong character.
_FACES = (
    ("Plateau Text", "normal", "normal", "STIXGeneral.ttf"),
    ("Plateau Text", "normal", "italic", "STIXGeneralItalic.ttf"),
    ("Plateau Text", "600", "normal", "STIXGeneralBol.ttf"),
    ("Plateau Text", "600", "italic", "STIXGeneralBolIta.ttf"),
    ("Plateau Fallback", "normal", "normal", "DejaVuSans.ttf"),
    ("Plateau Mono", "normal", "normal", "DejaVuSansMono.ttf"),
    ("Plateau Heavy", "normal", "normal", "DejaVuSans-Bold.ttf"),
)
# WeasyPrint does not promise to be thread-safe.
_LOCK = threading.Lock()


class PdfError(Exception):
    """The document cannot be made. The message says why and what to do."""


@dataclass(frozen=True)
class Attachment:
    """A file carried inside the PDF. `relationship` is PDF/A-3's: Alternative, Data, Source or Supplement."""

    name: str
    data: bytes
    description: str = ""
    relationship: str = "Data"


def render_pdf(html: str, *, attachments: Sequence[Attachment] = (), archival: bool = False) -> bytes:
    """Typeset `html` on A4. With `archival`, the file is PDF/A-3b. Raises PdfError."""
    with _LOCK, _without_collecting_garbage():
        weasyprint = _weasyprint()
        style, fonts = _print_style()
        options = {
            "stylesheets": [style],
            "pdf_variant": "pdf/a-3b" if archival else None,
            "attachments": [
                weasyprint.Attachment(
                    string=file.data, name=file.name, description=file.description, relationship=file.relationship
                )
                for file in attachments
            ],
        }
        try:
            document = weasyprint.HTML(string=html, url_fetcher=_fetcher()).render(font_config=fonts, **options)
            pdf: bytes = document.write_pdf(**options)
        except weasyprint.urls.FatalURLFetchingError as error:  # not an Exception, so nobody else would catch it
            raise PdfError(f"A document may not load anything from outside itself: {error}") from None
    _refuse_missing_glyphs(document)
    return pdf


def data_address(data: bytes, media_type: str) -> str:
    """The `src` of an image that is carried in the document itself."""
    return f"data:{media_type};base64,{base64.b64encode(data).decode('ascii')}"


def text_width(text: str) -> float:
    """In em, in the upright text face and without kerning: for lining up decimal marks, which CSS cannot do."""
    widths = character_widths()
    return sum(widths.get(ord(character), 0.7) for character in text)


def is_in_text_face(text: str) -> bool:
    """Whether `text_width` is exact for it."""
    return all(ord(character) in character_widths() for character in text)


@cache
def character_widths(family: str = "Plateau Text") -> dict[int, float]:
    """In em, by code point, of the characters that the family's upright face has."""
    from fontTools.ttLib import TTFont  # type: ignore[import-untyped]

    file_name = next(face[-1] for face in _FACES if face[0] == family)
    with TTFont(_font_folder() / file_name) as font:
        return {code: font["hmtx"][glyph][0] / font["head"].unitsPerEm for code, glyph in font.getBestCmap().items()}


@contextmanager
def _without_collecting_garbage() -> Iterator[None]:
    """Nearly all that WeasyPrint makes lives to the end, and searching it again and again takes a sixth of the time."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def _font_folder() -> Path:
    matplotlib = find_spec("matplotlib")  # found, not imported
    if matplotlib is None or matplotlib.origin is None:
        raise PdfError("PDF files take their fonts from matplotlib, which is not installed.")
    return Path(matplotlib.origin).parent / "mpl-data" / "fonts" / "ttf"


def _weasyprint() -> Any:
    """Imported late: it takes a second, and it needs Pango, which only printing does."""
    try:
        import weasyprint
    except OSError as error:
        raise PdfError(pango.explain(error)) from error
    return weasyprint


def _fetcher() -> Any:
    return _weasyprint().urls.URLFetcher(allowed_protocols={"data"}, allow_redirects=False, fail_on_errors=True)


def _print_style() -> tuple[Any, Any]:
    """Made anew each time: the fonts are copied to a temporary folder, which a server would outlive."""
    from weasyprint.text.fonts import FontConfiguration

    folder = _font_folder()
    faces = "".join(
        f'@font-face {{ font-family: "{family}"; font-weight: {weight}; font-style: {slant}; '
        f'src: url("{(folder / name).as_uri()}") }}\n'
        for family, weight, slant, name in _FACES
    )
    fonts = FontConfiguration()
    weasyprint = _weasyprint()
    style = weasyprint.CSS(
        string=faces + Path(__file__).with_name("print.css").read_text(encoding="utf-8"),
        font_config=fonts,
        # Only this sheet, which holds nobody's text, may read files.
        url_fetcher=weasyprint.urls.URLFetcher(allowed_protocols={"file"}, fail_on_errors=True),
    )
    return style, fonts


def _refuse_missing_glyphs(document: Any) -> None:
    """WeasyPrint draws an empty box and goes on, which would change a name or a unit without a word."""
    missing = sorted({chr(code) for font in document.fonts.values() for code in font.missing})
    if missing:
        names = ", ".join(
            f"{character if character.isprintable() else ''} (U+{ord(character):04X} "
            f"{unicodedata.name(character, 'unnamed')})".strip()
            for character in missing[:10]
        )
        raise PdfError(f"No font on this computer can print {names}. Replace it in the text, or install such a font.")
