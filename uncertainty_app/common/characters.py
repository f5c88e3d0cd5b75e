"""Characters that cannot be seen, yet change what a reader sees. A direction override prints 123 as 321."""

import re
import unicodedata
from collections.abc import Callable, Iterator

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

# Unicode's default ignorable code points, with its line and paragraph separators and its annotation characters.
_INVISIBLE = re.compile(
    "[\u00ad\u034f\u061c\u115f\u1160\u17b4\u17b5\u180b-\u180f\u200b-\u200f\u2028-\u202e\u2060-\u206f\u3164"
    "\ufe00-\ufe0f\ufeff\uffa0\ufff0-\ufffb\U0001bca0-\U0001bca3\U0001d173-\U0001d17a\U000e0000-\U000e0fff]"
)
# Persian, Sinhala, Thai, Mongolian and others are spelt with these, and emoji are composed with them.
_JOINERS = re.compile("[\u034f\u180e\u200b-\u200d]")
_NEEDS_JOINERS = re.compile(
    "[\u0590-\u1cff\u2600-\u27bf\ua800-\uabff\ufb1d-\ufdff\ufe0f\ufe70-\ufefc"
    "\U00010a00-\U00011fff\U0001e900-\U0001e95f\U0001f000-\U0001faff]"
)
# Each chooses a shape for the character before it, such as one form of a Japanese surname.
_VARIATION_SELECTORS = re.compile("[\u180b-\u180d\u180f\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_MARK = re.compile("⟦U\\+([0-9A-F]{4,5})⟧")


def first_invisible(text: str) -> str:
    """The first invisible character that the text's script does not need, or nothing."""
    return next((found.group() for found in _INVISIBLE.finditer(text) if not _is_needed(found)), "")


def invisible_character_error(text: str) -> str:
    """Why typed text is refused, or nothing. A mark that a form has sent back counts as its character."""
    character = first_invisible(text)
    if not character and (mark := _MARK.search(text)):
        character = chr(int(mark.group(1), 16))
    if not character:
        return ""
    message = _("This text holds an invisible formatting character, %(name)s. Type it again instead of pasting.")
    return message % {"name": character_name(character)}


def invisible_in(texts: dict[str, str]) -> Iterator[str]:
    """A sentence for each stored text that holds one. The keys name the texts."""
    message = _("%(field)s: “%(text)s” holds an invisible formatting character, %(name)s. Type it again.")
    for field, text in texts.items():
        if character := first_invisible(text):
            yield message % {"field": field, "text": marked(text), "name": character_name(character)}


def character_name(character: str) -> str:
    return f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()


def marked(text: str) -> str:
    """With a visible mark in the place of each, such as ⟦U+202E⟧."""

    def mark(found: re.Match[str]) -> str:
        return found.group() if _is_needed(found) else f"⟦U+{ord(found.group()):04X}⟧"

    return _INVISIBLE.sub(mark, text)


def _is_needed(found: re.Match[str]) -> bool:
    place = found.start()
    before, after = found.string[max(place - 1, 0) : place], found.string[place + 1 : place + 2]
    if _VARIATION_SELECTORS.match(found.group()):
        return not before.isascii()
    if _JOINERS.match(found.group()):
        return bool(_NEEDS_JOINERS.match(before) or _NEEDS_JOINERS.match(after))
    return False


def marking_middleware(
    get_response: Callable[[HttpRequest], HttpResponseBase],
) -> Callable[[HttpRequest], HttpResponseBase]:
    """Text that was stored with such a character shows its mark on every page, and so cannot reorder one."""

    def respond(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        if isinstance(response, HttpResponse) and response.get("Content-Type", "").startswith("text/html"):
            response.content = marked(response.content.decode(response.charset))
        return response

    return respond
