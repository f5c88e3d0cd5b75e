"""Opens a page of the sample laboratory, and saves a part of it as a small picture."""

import io
import subprocess
from http import HTTPStatus
from pathlib import Path

from django.conf import settings
from django.contrib.auth import get_user_model
from django.test import Client
from django.urls import reverse
from PIL import Image, ImageChops, ImageOps
from playwright.sync_api import Browser, FloatRect

from scripts.pictures.laboratory import Laboratory

SCALE = 1.25  # enough for sharp text; more would double the size of the files
COLOURS = 80
PDF_MARGIN = 28
SHOWN_FOLDER = "/home/laboratory/.local/share/plateau"

# The edges of a part of the page. A part that is too tall ends below its last row or panel that fits.
EDGES = """(part, most) => {
  const box = part.getBoundingClientRect(), style = getComputedStyle(part);
  const spare = padding => Math.max(0, parseFloat(padding) - 20);
  const top = box.top + spare(style.paddingTop);
  let bottom = box.bottom - spare(style.paddingBottom);
  if (bottom > top + most) {
    const rows = [...part.querySelectorAll("tr, dd, li, .panel, .mb-3")];
    const ends = rows.map(row => row.getBoundingClientRect().bottom + 4);
    const fitting = ends.filter(end => end <= top + most && end > top + most * 0.85);
    bottom = fitting.length ? Math.max(...fitting) : top + most;
  }
  const isBare = box.left > 0 && style.paddingLeft === "0px";
  const margin = isBare ? 12 : 0;
  const x = box.left + scrollX - margin, y = top + scrollY - margin;
  return {x, y, width: box.width + 2 * margin, height: bottom - top + 2 * margin};
}"""
REPLACE_TEXT = """([old, shown]) => {
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) texts.currentNode.data = texts.currentNode.data.replaceAll(old, shown);
}"""


class Camera:
    """Each picture has its own, with its own cookies."""

    def __init__(self, browser: Browser, laboratory: Laboratory, path: Path) -> None:
        self._laboratory = laboratory
        self._path = path
        self._context = browser.new_context(
            base_url=laboratory.url, device_scale_factor=SCALE, locale="en-GB", reduced_motion="reduce"
        )
        self.page = self._context.new_page()

    def close(self) -> None:
        self._context.close()

    def open(
        self, route: str, *args: object, role: str | None = "technician", width: int = 960, query: str = ""
    ) -> None:
        if role:
            self._sign_in(role)
        self.page.set_viewport_size({"width": width, "height": 1400})
        response = self.page.goto(reverse(route, args=args) + query)
        if not response or not response.ok:
            raise LookupError(f"The page {route} did not open.")
        self.page.wait_for_load_state("networkidle")

    def press(self, name: str) -> None:
        self.page.get_by_role("button", name=name).first.click()

    def take(self, part: str = "main", height: int = 620) -> None:
        """`part` is a selector. At most `height` pixels of it are taken."""
        self.page.evaluate(REPLACE_TEXT, [str(self._laboratory.folder), SHOWN_FOLDER])
        self.page.mouse.move(0, 0)
        clip: FloatRect = self.page.locator(part).first.evaluate(EDGES, height)
        self._save(Image.open(io.BytesIO(self.page.screenshot(clip=clip, full_page=True))))

    def take_pdf(self, pdf: bytes, page: int = 1, dpi: int = 110) -> None:
        """One page, without its empty margins."""
        command = ["pdftoppm", "-png", "-singlefile", "-f", str(page), "-r", str(dpi), "-"]
        image = Image.open(io.BytesIO(subprocess.run(command, input=pdf, capture_output=True, check=True).stdout))
        printed = image.crop(ImageChops.invert(image).getbbox())
        self._save(ImageOps.expand(printed, PDF_MARGIN, "white"))

    def download(self, address: str) -> bytes:
        self._sign_in("technician")
        for _ in range(120):
            response = self.page.request.get(address)
            if response.status != HTTPStatus.ACCEPTED:  # which is the page that shows a PDF's progress
                break
            address = response.url
            self.page.wait_for_timeout(500)
        if response.headers["content-type"] != "application/pdf":
            raise LookupError(f"{address} gave no PDF.")
        return response.body()

    def _sign_in(self, role: str) -> None:
        client = Client()
        user = get_user_model().objects.get(username=f"sample-{role}")
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        name = settings.SESSION_COOKIE_NAME
        self._context.add_cookies([{"name": name, "value": client.cookies[name].value, "url": self._laboratory.url}])

    def _save(self, image: Image.Image) -> None:
        # This method keeps pale backgrounds and rare colours apart, such as a verdict's.
        reduced = image.convert("RGB").quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE)
        reduced.save(self._path, optimize=True)
