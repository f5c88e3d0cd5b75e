"""What scripts/check-package asks of an installed Plateau: its pages, their files, Help, and a Polish certificate."""

import re
import sys
import time
from pathlib import Path
from urllib.parse import urlencode, urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from pypdf import PdfReader

PAGES = ["/", "/budgets/library/", "/budgets/1/", "/calibrations/1/", "/certificates/1/", "/explorer/", "/api/v1/docs"]


def set_up_link(console):
    for _ in range(600):
        if found := re.search(r"http://127\.0\.0\.1:\d+/set-up/\S+", console.read_text("utf-8")):
            return found.group()
        time.sleep(0.1)
    sys.exit("The server printed no set-up link.")


def main(console, certificates):
    link = set_up_link(console)
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
    token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', browser.open(link).read().decode()).group(1)
    password = "a password for this check only"
    answers = {"full_name": "Sample head", "username": "head", "password1": password, "password2": password}
    browser.open(link, urlencode(answers | {"csrfmiddlewaretoken": token}).encode())

    files = set()
    for page in PAGES:
        response = browser.open(urljoin(link, page))
        assert "sign-in" not in response.url, f"not signed in at {page}"
        files.update(re.findall(r'(?:href|src)="(/static/[^"]+)"', response.read().decode()))
    assert "/static/common/plateau.css" in files
    for file in files:
        assert browser.open(urljoin(link, file)).read(), file

    help_page = urljoin(link, re.search(r'href="(/help/[^"]+)"', browser.open(urljoin(link, "/")).read().decode())[1])
    picture = re.search(r'<img src="([^"]+\.png)"', browser.open(help_page).read().decode())[1]
    assert browser.open(urljoin(help_page, picture)).read().startswith(b"\x89PNG"), picture

    first_pages = [PdfReader(path).pages[0].extract_text() for path in certificates.glob("*.pdf")]
    assert any("Świadectwo wzorcowania" in text for text in first_pages), "no certificate came out in Polish"
    print(f"The installed package served {len(PAGES)} pages and {len(files)} static files.")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
