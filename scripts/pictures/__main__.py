import argparse
import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from scripts.pictures.camera import Camera
from scripts.pictures.laboratory import served_laboratory

PICTURES = Path(__file__).parents[2] / "docs" / "pictures"
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m scripts.pictures", description="Remake the manual's pictures.")
    parser.add_argument("names", nargs="*", metavar="NAME", help="the pictures to remake (default: all)")
    parser.add_argument(
        "--keep", type=Path, metavar="DIR", help="keep the sample laboratory in this new folder, or reuse it from there"
    )
    options = parser.parse_args()
    chromium = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not chromium or not shutil.which("pdftoppm"):
        parser.error("The pictures need Chromium and pdftoppm.")

    with served_laboratory(options.keep) as laboratory, sync_playwright() as playwright:
        from scripts.pictures.scenes import SCENES  # it needs Django to be set up

        if unknown := set(options.names) - SCENES.keys():
            parser.error(f"There is no picture {', '.join(sorted(unknown))}. There are: {', '.join(SCENES)}.")
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-lcd-text"])
        status = 0
        for name in [name for name in SCENES if name in options.names or not options.names]:
            path = PICTURES / f"{name}.png"
            camera = Camera(browser, laboratory, path)
            try:
                SCENES[name](camera)
                print(f"{name}: {path.stat().st_size // 1000} kB", flush=True)
            except Exception as error:  # one changed page should not stop the other pictures
                print(f"{name}: FAILED, and the old picture stays. {error!r}", file=sys.stderr, flush=True)
                status = 1
            camera.close()
        browser.close()
    return status


sys.exit(main())
