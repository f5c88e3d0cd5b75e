"""The rows of a long table, each set as one line of text. WeasyPrint is several times slower with cells."""

from collections.abc import Sequence
from itertools import accumulate

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString

from calculations.pdf import is_in_text_face, text_width
from uncertainty_app.certificates.printing.layout import PrintedCell, PrintedTable

_WORDS_INDENT = 0.5  # as the style sheet has it
_UNSEEN = 0.005
_SPACE = 0.25


def rows_and_lines(table: PrintedTable) -> list[tuple[Sequence[PrintedCell], SafeString | None]]:
    """A row has no line if it needs real cells, because it wraps or has other type. All widths are in em."""
    rows, widths = table.rows, table.widths_in_em
    is_plain = [not table.is_short and all(map(_fits_a_line, row, widths)) for row in rows]
    edges = [0, *accumulate(widths)]
    if all(is_plain):  # or the lines would stand a little beside the cells
        edges = _on_whole_spaces(rows[0], edges, widths)
    return [(row, _line(row, edges, widths) if plain else None) for row, plain in zip(rows, is_plain, strict=True)]


def _fits_a_line(cell: PrintedCell, width: float) -> bool:
    is_upright = cell.emphasis in ("", "pass") and not isinstance(cell.text, SafeString)
    return is_upright and is_in_text_face(cell.text) and text_width(cell.text) + 2 * _WORDS_INDENT <= width + _UNSEEN


def _indent(cell: PrintedCell, width: float) -> float:
    if not cell.left:
        return _WORDS_INDENT
    return (width + float(cell.left) - text_width(cell.text) - float(cell.right)) / 2


def _on_whole_spaces(row: Sequence[PrintedCell], edges: Sequence[float], widths: Sequence[float]) -> list[float]:
    """The columns, each moved by less than a space, so that rows like this one need nothing but spaces."""
    moved, reached = [], 0.0
    for cell, edge, width in zip(row, edges, widths, strict=False):
        start = reached + _SPACE * round((edge + _indent(cell, width) - reached) / _SPACE)
        moved.append(start - _indent(cell, width))
        reached = start + text_width(cell.text)
    return moved


def _line(row: Sequence[PrintedCell], edges: Sequence[float], widths: Sequence[float]) -> SafeString:
    parts, reached = [], 0.0
    for cell, edge, width in zip(row, edges, widths, strict=False):
        gap = edge + _indent(cell, width) - reached
        spaces = int((gap + _UNSEEN) / _SPACE)
        rest = gap - spaces * _SPACE
        parts.append(" " * spaces)
        if rest > _UNSEEN:
            parts.append(format_html('<span style="padding-left:{}em">{}</span>', f"{rest:.3f}", cell.text))
        else:
            parts.append(escape(cell.text))
        reached += gap + text_width(cell.text)
    return SafeString("".join(parts))
