import gettext
import io
import re

import pytest
from babel.messages.extract import extract
from babel.messages.pofile import read_po
from django.conf import settings
from django.utils.translation.template import templatize

FOLDER = settings.PACKAGE_DIR / "locale" / "pl" / "LC_MESSAGES"
CERTIFICATES = settings.PACKAGE_DIR / "certificates"
SOURCES = [
    settings.PACKAGE_DIR / "registry" / "wording.py",
    settings.PACKAGE_DIR / "mail" / "wording.py",
    settings.PACKAGE_DIR / "labels" / "content.py",
    CERTIFICATES / "sentences.py",
    CERTIFICATES / "changes.py",
    *CERTIFICATES.glob("printing/*.py"),
    *CERTIFICATES.glob("dcc/*.py"),
    *CERTIFICATES.glob("tables/*.py"),
    *settings.ASSETS_DIR.glob("templates/certificates/print/*.html"),
    *settings.ASSETS_DIR.glob("templates/jobs/print/*.html"),
]


@pytest.fixture(scope="module")
def polish():
    with (FOLDER / "django.po").open("rb") as file:
        return {message.id: message.string for message in read_po(file) if message.id and not message.fuzzy}


def messages_in(path):
    source = path.read_text(encoding="utf-8")
    if path.suffix == ".html":
        source = re.sub(r"(?m)^\s+", "", templatize(source))
    return {message for _line, message, _comments, _context in extract("python", io.BytesIO(source.encode("utf-8")))}


def test_the_catalogue_holds_every_word_of_the_certificate_and_no_other(polish):
    assert {english for english, words in polish.items() if words} == set().union(*map(messages_in, SOURCES))


def test_the_compiled_catalogue_is_up_to_date(polish):
    with (FOLDER / "django.mo").open("rb") as file:
        compiled = gettext.GNUTranslations(file)
    assert {english: compiled.gettext(english) for english in polish} == polish


def test_each_translation_keeps_its_placeholders_and_markup(polish):
    def fixed_parts(text):
        return sorted(re.findall(r"\{\w+\}|%\(\w+\)s|<[^>]+>", text))

    assert [english for english, words in polish.items() if fixed_parts(english) != fixed_parts(words)] == []
