"""Columns of cells, and how they share the width of the page. All widths are in em of the table's type."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from django.utils.html import strip_tags

from calculations.pdf import text_width
from uncertainty_app.presentation.numbers import NOTHING, decimal_mark, figure, needs_grouping

_PAGE = 50.7
_PAGE_IN_POINTS = 170 / 25.4 * 72
_GUTTER = 1.0
_SQUEEZE = 1.07  # slightly smaller type is better than a second table
_WORDS_MAY_CLAIM = 9.0
_BOLD = 1.1


@dataclass(frozen=True)
class PrintedCell:
    """A table cell. The margins, in em, bring the decimal marks of a centred column into line."""

    text: str
    left: str = ""
    right: str = ""
    emphasis: str = ""


def aligned(texts: Sequence[str | None], marks: Sequence[str] | None = None) -> list[PrintedCell]:
    """A column of figures, each padded to the same width on both sides of its decimal mark. `marks` follow them."""
    grouped = any(needs_grouping(text) for text in texts if text)
    printed = [figure(text, grouped=grouped) if text else NOTHING for text in texts]
    mark = decimal_mark()
    lefts = [text_width(text.partition(mark)[0]) for text in printed]
    printed = [text + note for text, note in zip(printed, marks or [""] * len(texts), strict=True)]
    rights = [text_width(text) - left for text, left in zip(printed, lefts, strict=True)]
    widest_left, widest_right = max(lefts), max(rights)
    return [
        PrintedCell(text, f"{widest_left - left:.3f}", f"{widest_right - right:.3f}")
        for text, left, right in zip(printed, lefts, rights, strict=True)
    ]


@dataclass(frozen=True)
class PrintedColumn:
    name: str
    cells: list[PrintedCell]
    symbol: str = ""
    unit: str = ""
    claim: float = _WORDS_MAY_CLAIM  # the width beyond which its words wrap

    @property
    def holds_words(self) -> bool:
        return not self.cells[0].left

    @cached_property
    def least_width(self) -> float:
        """Headings and long texts wrap; figures do not."""
        heading = max(map(text_width, [*self.name.split(), strip_tags(self.symbol), self.unit]))
        return max(heading, min(self._widest_cell, self.claim) if self.holds_words else self._widest_cell) + _GUTTER

    @cached_property
    def _widest_cell(self) -> float:
        if self.holds_words:
            return max(text_width(strip_tags(cell.text)) * (_BOLD if cell.emphasis else 1.03) for cell in self.cells)
        return max(float(cell.left) + text_width(cell.text) + float(cell.right) for cell in self.cells)

    @property
    def wish(self) -> float:
        """How much more it could use."""
        return max(self._widest_cell + _GUTTER - self.least_width, 0)


@dataclass(frozen=True)
class PrintedTable:
    columns: list[PrintedColumn]

    @property
    def rows(self) -> list[tuple[PrintedCell, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))

    @property
    def is_short(self) -> bool:
        """Short enough to be kept on one page."""
        return len(self.columns[0].cells) <= 12

    @property
    def has_units(self) -> bool:
        return any(column.unit for column in self.columns)

    @property
    def has_symbols(self) -> bool:
        return any(column.symbol for column in self.columns)

    @property
    def widths(self) -> list[str]:
        """In percent. Spare room goes first to texts that would wrap, then evenly to all but the first column."""
        widths = [column.least_width for column in self.columns]
        for place, column in enumerate(self.columns):
            widths[place] += min(column.wish, max(_PAGE - sum(widths), 0))
        if len(widths) > 1:
            share = max(_PAGE - sum(widths), 0) / (len(widths) - 1)
            widths[1:] = [width + share for width in widths[1:]]
        return [f"{100 * width / sum(widths):.2f}" for width in widths]

    @property
    def widths_in_em(self) -> list[float]:
        return [float(width) / 100 * _PAGE_IN_POINTS / float(self.type_size) for width in self.widths]

    @property
    def type_size(self) -> str:
        """In points: smaller where the columns would not fit, so that no figure is ever overprinted."""
        return f"{9.5 * min(_PAGE / sum(column.least_width for column in self.columns), 1):.2f}"


def fits(columns: Sequence[PrintedColumn], share_of_page: float = 1) -> bool:
    return sum(column.least_width for column in columns) <= _PAGE * _SQUEEZE * share_of_page
