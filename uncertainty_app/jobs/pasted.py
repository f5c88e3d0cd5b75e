"""The numbers in a list that was pasted from a spreadsheet or a mail, typed, or scanned."""

import re
from dataclasses import dataclass, field

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

_SERIAL = r"(?:serial(?:\s*(?:numbers?|nos?|nr|#))?|serials|s/n|sn|(?:numery?|nr)\.?\s*(?:seryjn|fabryczn)[ye])"
_SERIAL_HEADING = re.compile(rf"{_SERIAL}[.:]*", re.IGNORECASE)
_OTHER_HEADING = re.compile(r"(?:asset(?:\s*(?:numbers?|nos?|id))?|numbers?|id|identification)[.:]*", re.IGNORECASE)
# A bullet, a list's numbering, or “S/N:”. A bare “SN 12” stays whole, as that may be what is engraved.
_LEAD_IN = re.compile(rf"^(?:[-–•*·]\s+|\d{{1,3}}[.)]\s+)?(?:{_SERIAL}\.?:\s*|s/n\s+)?", re.IGNORECASE)
_BULLET_CELL = re.compile(r"^\s*(?:[-–•*·]|\d{1,3}[.)])\t")
_SEPARATOR = re.compile(r";|,(?:\s|$)")


class UnreadableList(ValueError):
    pass


@dataclass(frozen=True)
class PastedNumber:
    line: int
    text: str


@dataclass
class PastedList:
    numbers: list[PastedNumber] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)  # of what was passed over


def read_list(text: str) -> PastedList:
    """Several columns need a heading that says which holds the numbers. Raises UnreadableList."""
    pasted, column, blank = PastedList(), None, 0
    for line, typed in enumerate(text.rstrip().splitlines(), start=1):
        cells = [" ".join(cell.split()) for cell in _BULLET_CELL.sub("", typed).split("\t")]
        if not any(cells):
            blank += 1
        elif (heading := _heading_in(cells)) is not None:
            column = heading if sum(map(bool, cells)) > 1 else None
            pasted.notices.append(_about_heading(line, cells[heading], has_others=column is not None))
        else:
            parts = _SEPARATOR.split(_cell_with_number(line, cells, column))
            numbers = [_LEAD_IN.sub("", part.strip()) for part in parts]
            pasted.numbers += [PastedNumber(line, number) for number in numbers if number]
    if blank:
        notice = ngettext("%(count)s blank line was passed over.", "%(count)s blank lines were passed over.", blank)
        pasted.notices.append(notice % {"count": blank})
    return pasted


def _heading_in(cells: list[str]) -> int | None:
    for heading in (_SERIAL_HEADING, _OTHER_HEADING):
        for place, cell in enumerate(cells):
            if heading.fullmatch(cell):
                return place
    return None


def _about_heading(line: int, heading: str, *, has_others: bool) -> str:
    names = {"line": line, "heading": heading}
    if has_others:
        return _("Line %(line)s holds headings. Only the column “%(heading)s” was read.") % names
    return _("Line %(line)s, “%(heading)s”, was passed over as a heading.") % names


def _cell_with_number(line: int, cells: list[str], column: int | None) -> str:
    if column is not None:
        if column < len(cells) and cells[column]:
            return cells[column]
        raise UnreadableList(_("Line %(line)s has no number under the heading.") % {"line": line})
    filled = [cell for cell in cells if cell]
    if len(filled) > 1:
        message = _("Line %(line)s has several columns. Paste one column, or include the heading “Serial number”.")
        raise UnreadableList(message % {"line": line})
    return filled[0]
