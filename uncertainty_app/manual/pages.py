"""A page of the manual as HTML, and the list of contents that the index gives."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.renderer import RendererHTML
from markdown_it.token import Token
from markdown_it.utils import EnvType, OptionsDict
from mdit_py_plugins.anchors import anchors_plugin


@dataclass(frozen=True)
class Link:
    text: str
    target: str


@dataclass(frozen=True)
class Page:
    title: str
    sections: list[Link]
    html: SafeString


@dataclass(frozen=True)
class Chapter:
    title: str
    pages: list[Link] = field(default_factory=list)


def anchor(heading: str) -> str:
    """As GitHub makes it: letters, marks, digits, hyphens and underscores stay, and each space becomes a hyphen."""
    return "".join(filter(_stays_in_anchor, heading.lower().replace(" ", "-")))


def _stays_in_anchor(character: str) -> bool:
    return character == "-" or unicodedata.category(character).startswith(("L", "M", "Nd", "Nl", "Pc"))


class _Renderer(RendererHTML):
    """What is wider than the page scrolls by itself, from the keyboard too. A click enlarges a picture."""

    def table_open(self, tokens: Sequence[Token], idx: int, options: OptionsDict, env: EnvType) -> str:
        return '<div class="table-responsive" tabindex="0"><table class="table">\n'

    def table_close(self, tokens: Sequence[Token], idx: int, options: OptionsDict, env: EnvType) -> str:
        return "</table></div>\n"

    def code_block(self, tokens: Sequence[Token], idx: int, options: OptionsDict, env: EnvType) -> str:
        return format_html('<pre tabindex="0"><code>{}</code></pre>\n', tokens[idx].content)

    fence = code_block

    def image(self, tokens: Sequence[Token], idx: int, options: OptionsDict, env: EnvType) -> str:
        picture = mark_safe(super().image(tokens, idx, options, env))
        return format_html('<a class="picture" href="{}">{}</a>', tokens[idx].attrs["src"], picture)


_MARKDOWN = MarkdownIt("commonmark", renderer_cls=_Renderer).enable("table")
_MARKDOWN.use(anchors_plugin, max_level=6, slug_func=anchor)


def read_page(source: str) -> Page:
    """The source is trusted: it is a file of Plateau's own, and may hold HTML such as <sub>."""
    tokens = _MARKDOWN.parse(source)
    for token in tokens:
        # The content security policy allows no inline style, which is how a column would be aligned.
        if token.attrs.pop("style", None) == "text-align:right":
            token.attrSet("class", "num")
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    return Page(_headings(tokens, "h1")[0].text, _headings(tokens, "h2"), mark_safe(html))


def read_contents(index: str) -> list[Chapter]:
    """Each section of the index is a chapter. Its pages are the links with which its rows begin."""
    chapters: list[Chapter] = []
    for opening, inline in pairwise(_MARKDOWN.parse(index)):
        parts = inline.children or []
        if opening.type == "heading_open" and opening.tag == "h2":
            chapters.append(Chapter(_text(inline)))
        elif opening.type == "td_open" and parts and parts[0].type == "link_open":
            chapters[-1].pages.append(Link(_text(inline), str(parts[0].attrs["href"])))
    return chapters


def _headings(tokens: list[Token], tag: str) -> list[Link]:
    return [
        Link(_text(inline), f"#{opening.attrs['id']}")
        for opening, inline in pairwise(tokens)
        if opening.type == "heading_open" and opening.tag == tag
    ]


def _text(inline: Token) -> str:
    return "".join(part.content for part in inline.children or [] if part.type in ("text", "code_inline"))
