"""The manual's links as files and as served, and the Help link of every page."""

import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urldefrag, urljoin, urlsplit

import pytest
from django.urls import URLResolver, get_resolver
from lxml import html

from uncertainty_app.accounts.workflow import set_up_link
from uncertainty_app.manual.pages import anchor, read_page
from uncertainty_app.manual.topics import TOPICS, topic_of

ROOT = Path(__file__).parents[3]
DOCS = ROOT / "docs"
PAGES = sorted(DOCS.rglob("*.md"))


@cache
def rendered(path):
    return html.fromstring(read_page(path.read_text(encoding="utf-8")).html)


def local_links(document):
    return [link for link in document.xpath(".//a/@href | .//img/@src") if not urlsplit(link).scheme]


def target_of(page, link):
    path = urldefrag(unquote(link)).url
    return (page.parent / path).resolve() if path else page


def is_sound(page, link):
    target, fragment = target_of(page, link), urldefrag(unquote(link)).fragment
    return target.is_file() and (not fragment or fragment in rendered(target).xpath("//@id"))


def route_names(patterns, prefix=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from route_names(pattern.url_patterns, f"{pattern.namespace}:" if pattern.namespace else prefix)
        else:
            yield f"{prefix}{pattern.name}"


def help_link(response):
    (link,) = html.fromstring(response.content).xpath("//a[normalize-space() = 'Help']/@href")
    return link


def test_every_link_anchor_and_picture_exists_in_the_repository():
    pages = [*PAGES, ROOT / "README.md", ROOT / "CONTRIBUTING.md"]
    links = [(page, link) for page in pages for link in local_links(rendered(page))]

    assert len(links) > 200
    assert [f"{page.name}: {link}" for page, link in links if not is_sound(page, link)] == []


def test_from_the_index_a_stranger_reaches_every_file_and_no_broken_link(client, db):
    waiting, anchors, wanted = ["/help/README.md"], {}, set()
    while waiting:
        address = waiting.pop()
        if address in anchors:
            continue
        response = client.get(address)
        assert response.status_code == 200, address
        if not address.endswith(".md"):
            assert response.content == (DOCS / address.removeprefix("/help/")).read_bytes()
            assert response["Content-Type"] in ("image/png", "application/json")
            anchors[address] = []
            continue
        page = html.fromstring(response.content.decode())
        anchors[address] = page.xpath("//@id")
        assert len(anchors[address]) == len(set(anchors[address])), address
        # The content security policy would block each of these.
        assert page.xpath("//@style | //style | //article//script | //img[contains(@src, '//')]") == [], address
        links = {urldefrag(urljoin(address, link)) for link in local_links(page.find(".//main"))}
        wanted |= {link for link in links if link.fragment}
        waiting += [link.url for link in links if link.url != "/help/"]

    assert [link for link in wanted if unquote(link.fragment) not in anchors[link.url]] == []
    assert set(anchors) == {f"/help/{path.relative_to(DOCS).as_posix()}" for path in DOCS.rglob("*.*")}


def test_the_contents_list_every_page(client, db):
    listed = html.fromstring(client.get("/help/").content).xpath("//main/nav//li/a/@href")
    pages = {f"/help/{page.relative_to(DOCS).as_posix()}" for page in PAGES if page.parent.name != "starters"}

    assert pages - set(listed) == {"/help/README.md"}


def test_every_picture_is_small_and_described():
    assert [path.name for path in DOCS.rglob("*.png") if path.stat().st_size > 80_000] == []
    descriptions = [text for page in PAGES for text in rendered(page).xpath("//img/@alt")]
    assert descriptions
    assert [text for text in descriptions if len(text.split()) < 5] == []


def test_the_script_remakes_every_picture():
    from scripts.pictures.scenes import SCENES

    assert set(SCENES) == {path.stem for path in DOCS.rglob("*.png")}


def test_the_help_of_every_route_exists_and_every_topic_has_a_route():
    topics = {topic_of(route) for route in route_names(get_resolver().url_patterns)}

    assert [topic for topic in topics if not is_sound(DOCS / "README.md", topic)] == []
    assert set(TOPICS.values()) - topics == set()


def test_a_page_links_to_its_own_help(client_of, reviewer):
    client = client_of(reviewer)

    assert help_link(client.get("/standards/")) == "/help/technician/standards.md"
    assert help_link(client.get("/explorer/")) == "/help/manager/budgets.md#the-coverage-factor-explorer"
    assert help_link(client.get("/admin/")) == "/help/manager/review.md"
    assert help_link(client.get("/no-such-page/")) == "/help/README.md"


def test_there_is_help_before_signing_in(client, db):
    assert help_link(client.get("/accounts/sign-in/")) == "/help/administrator/users.md"
    assert help_link(client.get(urlsplit(set_up_link()).path)) == "/help/technician/first-calibration.md"


@pytest.mark.parametrize(
    "name",
    [
        "../README.md",
        "%2e%2e/CONTRIBUTING.md",
        "technician/../../README.md",
        str(ROOT / "README.md"),
        "pictures",
        "a%00",
    ],
)
def test_nothing_but_the_manuals_own_files_is_served(client, db, name):
    assert client.get(f"/help/{name}").status_code == 404


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("The laboratory's details", "the-laboratorys-details"),
        ("From 1.0.0 to 1.1.0", "from-100-to-110"),
        ("Not 95 %", "not-95-"),
        ("P*N & k_PN", "pn--k_pn"),
        ("Błąd", "błąd"),
    ],
)
def test_an_anchor_follows_githubs_rule(heading, expected):
    assert anchor(heading) == expected


def test_a_repeated_heading_is_numbered_and_an_aligned_column_gets_a_class():
    page = read_page("# Title\n## The `auto` method\n## The `auto` method\n\n| a |\n| ---: |\n| 1 |")

    assert [link.target for link in page.sections] == ["#the-auto-method", "#the-auto-method-1"]
    assert re.findall("<td.*?>", page.html) == ['<td class="num">']
