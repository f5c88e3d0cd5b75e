"""Small builders of DCC elements. lxml escapes all text."""

from collections.abc import Sequence
from typing import TypeAlias

from django.utils.translation import get_language
from lxml import etree
from lxml.builder import ElementMaker

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
DCC = ElementMaker(namespace=NAMESPACES["dcc"], nsmap=NAMESPACES)
SI = ElementMaker(namespace=NAMESPACES["si"], nsmap=NAMESPACES)

Element: TypeAlias = etree._Element


def text(tag: str, words: str) -> Element:
    return DCC(tag, DCC.content(words, lang=get_language()))


def name(words: str) -> Element:
    return text("name", words)


def text_if(tag: str, words: str) -> list[Element]:
    return [text(tag, words)] if words else []


def value_if(tag: str, value: object) -> list[Element]:
    return [DCC(tag, str(value))] if value else []


def list_if(tag: str, children: Sequence[Element]) -> list[Element]:
    return [DCC(tag, *children)] if children else []


def identification(issuer: str, value: str, label: str, **attributes: str) -> Element:
    return DCC.identification(DCC.issuer(issuer), DCC.value(value), name(label), **attributes)
