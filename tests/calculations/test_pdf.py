import io
import logging
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image
from pypdf import PdfReader

from calculations.pdf import Attachment, PdfError, data_address, render_pdf


def read(pdf):
    return PdfReader(io.BytesIO(pdf))


def test_greek_and_polish_letters_are_set_in_the_packaged_fonts():
    letters = "ąćęłńóśźżĄŁŻµΩνδ−±≤∞√Ж"
    page = read(render_pdf(f"<p>{letters}</p><p><i>{letters}</i></p><p><b>{letters}</b></p>")).pages[0]
    assert page.extract_text().replace(" ", "").split() == [letters] * 3
    names = [font.get_object()["/BaseFont"] for font in page["/Resources"]["/Font"].values()]
    assert all("Plateau" in name for name in names), names


@pytest.mark.parametrize(("markup", "faces"), [("<b>a⌀</b>", 2), ("<b><i>a✓≤</i></b>", 3)])
def test_a_character_that_a_bold_face_lacks_is_not_looked_up_in_that_face(markup, faces):
    assert len(read(render_pdf(markup)).pages[0]["/Resources"]["/Font"]) == faces


def test_a_character_that_no_font_has_is_named_even_when_logging_is_off():
    logging.disable(logging.CRITICAL)
    try:
        with pytest.raises(PdfError, match=r"U\+10FFFD"):
            render_pdf("<p>Name \U0010fffd</p>")
    finally:
        logging.disable(logging.NOTSET)


def test_a_document_cannot_read_a_file(tmp_path):
    private = tmp_path / "private.txt"
    private.write_text("private", encoding="utf-8")
    for tag in ('<img src="{}">', '<link rel="attachment" href="{}">', '<link rel="stylesheet" href="{}">'):
        with pytest.raises(PdfError, match="outside itself"):
            render_pdf(tag.format(private.as_uri()))


def test_an_archival_file_declares_pdf_a_3_and_carries_its_attachment_every_time():
    attachment = Attachment("data.xml", b"<a/>", "The data", "Alternative")
    for _ in range(2):
        reader = read(render_pdf("<p>Text</p>", attachments=[attachment], archival=True))
        assert reader.attachments["data.xml"] == [b"<a/>"]
        assert (reader.xmp_metadata.pdfaid_part, reader.xmp_metadata.pdfaid_conformance) == ("3", "B")
        assert reader.root_object["/AF"][0].get_object()["/AFRelationship"] == "/Alternative"
        assert reader.root_object["/OutputIntents"]


def test_an_archival_file_does_not_ask_for_its_images_to_be_smoothed():
    png = io.BytesIO()
    Image.new("RGBA", (4, 4)).save(png, "PNG")
    pdf = render_pdf(f'<img src="{data_address(png.getvalue(), "image/png")}">', archival=True)
    image = read(pdf).pages[0].images[0].indirect_reference.get_object()
    assert [part["/Interpolate"].value for part in (image, image["/SMask"])] == [False, False]  # ISO 19005-3, 6.2.8


def test_the_running_footer_counts_the_pages():
    footer = '<footer class="running"><span><span class="page-number"></span>/<span class="page-count"></span></span>'
    pages = read(render_pdf(f'{footer}</footer><p>A</p><p class="new-page">B</p>')).pages
    assert [page.extract_text().replace(" ", "").split() for page in pages] == [["A", "1/2"], ["B", "2/2"]]


def test_documents_rendered_at_once_do_not_mix():
    with ThreadPoolExecutor(4) as pool:
        files = list(pool.map(render_pdf, [f"<p>Document{n}</p>" for n in range(4)]))
    assert [read(pdf).pages[0].extract_text() for pdf in files] == [f"Document{n}" for n in range(4)]
