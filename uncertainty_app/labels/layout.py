"""A label's text, fitted beside its QR code. Each line is measured and placed here, so none can overflow.

Lengths and type sizes are in mm. A number is printed whole or not at all.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from calculations.pdf import character_widths
from uncertainty_app.common.errors import Refused
from uncertainty_app.labels.content import Fact, Label

CONTINUED = "↩"
_FAMILIES = {"heading": "Plateau Heavy", "words": "Plateau Fallback", "value": "Plateau Mono"}
_UNKNOWN_WIDTH = 1.2  # em, for a character that comes from another font
_LINE_HEIGHT = 1.2
_SMALLEST = 1.6  # 4.5 pt, or 13 dots at 203 dpi
_COMFORTABLE = 1.9
_SIZES = [tenths / 10 for tenths in range(40, round(10 * _SMALLEST) - 1, -1)]


@dataclass(frozen=True)
class Line:
    text: str
    face: str
    size: float
    top: float
    left: float = 0


@dataclass
class Layout:
    """Lines from the top down. A failed item's heading stands on a black band of `band_height`."""

    width: float
    height: float = 0
    band_height: float = 0
    broken_values: int = 0
    lines: list[Line] = field(default_factory=list)

    def add(self, text: str, face: str, size: float, left: float = 0) -> None:
        self.lines.append(Line(text, face, size, self.height, left))
        self.height += size * _LINE_HEIGHT


def fit(label: Label, width: float, height: float) -> Layout:
    """The fullest label that has room, in the largest type that breaks the fewest values."""
    for identifications, laboratory, smallest in _choices(label):
        layouts = [_set(label, identifications, laboratory, width, size) for size in _SIZES if size >= smallest]
        if fitting := [layout for layout in layouts if layout.height <= height]:
            return min(fitting, key=lambda layout: layout.broken_values)
    raise Refused(_("The label of %(number)s does not fit. Choose larger labels.") % {"number": label.number})


def _choices(label: Label) -> Iterator[tuple[list[Fact], str, float]]:
    """What to print, and the smallest type for it. The laboratory's name is the first to give way."""
    yield label.identifications, label.laboratory, _COMFORTABLE
    yield label.identifications, "", _SMALLEST
    for identification in label.identifications:
        yield [identification], "", _SMALLEST
    yield [label.see_certificate], "", _SMALLEST


def _set(label: Label, identifications: list[Fact], laboratory: str, width: float, size: float) -> Layout:
    layout = Layout(width)
    _add_heading(layout, label, size)
    facts = [*identifications, *label.facts]
    indent = size * (max(_width(fact.caption, "words") for fact in facts) + 0.5)
    for fact in facts:
        layout.lines.append(Line(fact.caption, "words", size, layout.height))
        room = (width - indent) / size
        if fact == label.see_certificate:
            face, lines = "words", _lines_of_words(fact.value, "words", room)
        else:
            face, lines = "value", _lines_of_value(fact.value, room)
        layout.broken_values += len(lines) > 1
        for line in lines:
            layout.add(line, face, size, indent)
    small = max(0.8 * size, _SMALLEST)
    for text, text_size in ((", ".join(label.notes), size), (laboratory, small)):
        for line in _lines_of_words(text, "words", width / text_size):
            layout.add(line, "words", text_size)
    return layout


def _add_heading(layout: Layout, label: Label, size: float) -> None:
    padding = 0.25 * size if label.has_failed else 0
    wanted = size * (1.6 if label.has_failed and " " not in label.heading else 1.1)
    room = layout.width - 2 * padding
    heading_size = min(wanted, room / max(_width(word, "heading") for word in label.heading.split()))
    layout.height += padding
    for line in _lines_of_words(label.heading, "heading", room / heading_size + 1e-6):
        left = (layout.width - heading_size * _width(line, "heading")) / 2 if label.has_failed else 0
        layout.add(line, "heading", heading_size, left)
    layout.height += padding
    if label.has_failed:
        layout.band_height = layout.height
    layout.height += 0.15 * size


def _lines_of_words(text: str, face: str, room: float) -> list[str]:
    """`room` is in em. A word is broken only if it is longer than a line."""
    lines: list[str] = []
    for word in text.split():
        if lines and _width(f"{lines[-1]} {word}", face) <= room:
            lines[-1] += f" {word}"
        else:
            lines += _broken(word, face, room)
    return lines


def _lines_of_value(text: str, room: float) -> list[str]:
    return _broken(" ".join(text.split()), "value", room)


def _broken(text: str, face: str, room: float) -> list[str]:
    """Each line but the last ends in a mark, so that nobody takes it for the whole number."""
    lines = []
    while len(text) > 1 and _width(text, face) > room:
        count, used = 1, _width(text[0] + CONTINUED, face)
        while (used := used + _width(text[count], face)) <= room:
            count += 1
        lines.append(text[:count] + CONTINUED)
        text = text[count:]
    return [*lines, text]


def _width(text: str, face: str) -> float:
    widths = character_widths(_FAMILIES[face])
    return sum(widths.get(ord(character), _UNKNOWN_WIDTH) for character in text)
