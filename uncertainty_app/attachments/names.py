"""A file's name as it is stored: one line of visible text, with no folder, that any system can save."""

import re
import unicodedata
from collections.abc import Collection
from itertools import count

from uncertainty_app.common.characters import first_invisible
from uncertainty_app.common.forms import CONTROL_CHARACTERS

LONGEST_STEM_BYTES = 200  # file systems allow 255 for the whole name
_ENDING = re.compile(r"(\.tar)?\.[A-Za-z0-9]{1,12}$")


def clean_name(given: str) -> str:
    name = re.split(r"[/\\]", given)[-1]
    name = name.replace("%22", '"')  # as browsers send a quotation mark
    name = CONTROL_CHARACTERS.sub(" ", name)
    while character := first_invisible(name):
        name = name.replace(character, "")
    name = unicodedata.normalize("NFC", " ".join(name.split()))  # macOS sends ż as z and a dot
    stem, ending = _split(name.rstrip(". "))
    stem = stem.encode()[:LONGEST_STEM_BYTES].decode(errors="ignore").strip()
    return (stem or "file") + ending


def unused_name(name: str, taken: Collection[str]) -> str:
    """A tablet calls every photo image.jpg, so the second becomes “image (2).jpg”."""
    if name not in taken:
        return name
    stem, ending = _split(name)
    numbered = (f"{stem} ({number}){ending}" for number in count(2))
    return next(candidate for candidate in numbered if candidate not in taken)


def _split(name: str) -> tuple[str, str]:
    if ending := _ENDING.search(name):
        return name[: ending.start()], ending.group()
    return name, ""
