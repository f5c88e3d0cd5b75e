"""The one way to draw a chart, for pages and PDF files: small inline SVG.

    chart = Chart("Error by year", Axis.covering("year", years), Axis.covering("e / µm", errors))
    chart.error_bars(years, lows, highs)
    chart.points(years, errors, label="20 mm")
    context["chart"] = chart.render()

Colours are SVG attributes, not style sheets, so one drawing serves a page under a strict content security policy
and a PDF. The style sheet of the page or the document lays out the legend.
"""

import math
from dataclasses import dataclass

import numpy as np
from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from numpy.typing import ArrayLike, NDArray

from uncertainty_app.presentation.axes import Axis

__all__ = ["ACCENT", "BLUE", "GREY", "ORANGE", "PALETTE", "PURPLE", "RED", "SHADE", "Axis", "Chart"]

ACCENT, ORANGE, BLUE, PURPLE, GREY, RED = "#0b6b6f", "#d2691e", "#3b7dd8", "#8a4fa8", "#66757d", "#a52222"
SHADE, _TINT = "#c3ced4", "#0b6b6f1f"
PALETTE = (ACCENT, ORANGE, BLUE, PURPLE, GREY, RED)

_CHARACTER_WIDTH = 6.8
_CROWD = 30  # more points than this are drawn smaller


@dataclass(frozen=True)
class _Mark:
    path: str
    label: str
    stroke: str = "none"
    fill: str = "none"
    width: str = "2"
    dashed: bool = False
    swatch: str = "M0 5h22"  # its path in the legend


class Chart:
    """Marks are drawn in the order in which they are added. Those with a label appear in the legend."""

    def __init__(self, title: str, x: Axis, y: Axis, *, width: int = 560, height: int = 300) -> None:
        self.title, self.x, self.y, self.width, self.height = title, x, y, width, height
        self._left = round(32 + _CHARACTER_WIDTH * max((len(text) for _, text in y.ticks()), default=0))
        self._right, self._top, self._bottom = width - 18, 10, height - 44
        self._marks: list[_Mark] = []

    def line(
        self, x: ArrayLike, y: ArrayLike, *, label: str = "", colour: str = ACCENT, dashed: bool = False, width: int = 2
    ) -> None:
        """A y that is NaN leaves a gap."""
        self._marks.append(_Mark(self._path(x, y), label, stroke=colour, width=str(width), dashed=dashed))

    def level(self, y: float, *, label: str = "", colour: str = GREY) -> None:
        """A thin dashed line across the chart."""
        self.line([self.x.low, self.x.high], [y, y], label=label, colour=colour, dashed=True, width=1)

    def upright(self, x: float) -> None:
        self.line([x, x], [self.y.low, self.y.high], colour=GREY, dashed=True, width=1)

    def band(self, low: float, high: float, *, label: str) -> None:
        """Shade the whole height between two values of x."""
        self.bars([low, high], [self.y.high], label=label, colour=_TINT)

    def bars(self, edges: ArrayLike, heights: ArrayLike, *, label: str = "", colour: str = SHADE) -> None:
        """A histogram: there is one more edge than there are heights."""
        outline = np.concatenate([[self.y.low], np.repeat(heights, 2), [self.y.low]])
        path = self._path(np.repeat(edges, 2), outline) + "Z"
        self._marks.append(_Mark(path, label, fill=colour, swatch="M6 0h16v10H6z"))

    def error_bars(self, x: ArrayLike, lows: ArrayLike, highs: ArrayLike, *, colour: str = ACCENT) -> None:
        """Given by their ends, because a skewed result can lie outside its interval."""
        across = self._across(x)
        cap, width = (0, "0.7") if len(across) > _CROWD else (4, "1.3")
        path = "".join(
            f"M{at - cap:.1f} {top:.1f}h{2 * cap}M{at:.1f} {top:.1f}V{bottom:.1f}m{-cap} 0h{2 * cap}"
            for at, top, bottom in zip(across, self._down(highs), self._down(lows), strict=True)
        )
        self._marks.append(_Mark(path, "", stroke=colour, width=width))

    def points(
        self, x: ArrayLike, y: ArrayLike, *, label: str = "", colour: str = ACCENT, hollow: bool = False
    ) -> None:
        """Dots, or hollow squares, which differ from dots without colour too."""
        across = self._across(x)
        radius = 1.5 if len(across) > _CROWD else 3
        shape, fill = (_square, "#fff") if hollow else (_dot, colour)
        path = "".join(shape(at, down, radius) for at, down in zip(across, self._down(y), strict=True))
        self._marks.append(_Mark(path, label, stroke=colour, fill=fill, width="1", swatch=shape(16, 5, 3)))

    def render(self) -> SafeString:
        x_ticks = self.x.ticks()
        if x_ticks:
            room = (self._right - self._left) / len(x_ticks)
            widest = _CHARACTER_WIDTH * max(len(text) for _, text in x_ticks)
            x_ticks = x_ticks[:: math.ceil(widest / room) or 1]
        # A label longer than the y axis moves down beside the x axis's labels, so that its unit is not cut off.
        half_label = round(_CHARACTER_WIDTH * len(self.y.label) / 2)
        middle = max((self._top + self._bottom) // 2, min(half_label, self.height // 2))
        # Numbers go to the template as text, which no language's decimal comma can alter.
        frame = {"left": self._left, "right": self._right, "top": self._top, "bottom": self._bottom}
        frame |= {"centre": (self._left + self._right) // 2, "middle": middle}
        frame |= {"width": self.width, "height": self.height}
        context = {
            "chart": self,
            "frame": {name: str(value) for name, value in frame.items()},
            "x_ticks": [(f"{self._across(at):.1f}", text) for at, text in x_ticks],
            "y_ticks": [(f"{self._down(at):.1f}", text) for at, text in self.y.ticks()],
            "marks": self._marks,
            "legend": [mark for mark in self._marks if mark.label],
        }
        return SafeString(render_to_string("presentation/chart.html", context))

    def _across(self, x: ArrayLike) -> NDArray[np.float64]:
        return self._left + self.x.share(x) * (self._right - self._left)

    def _down(self, y: ArrayLike) -> NDArray[np.float64]:
        return self._bottom - self.y.share(y) * (self._bottom - self._top)

    def _path(self, x: ArrayLike, y: ArrayLike) -> str:
        path, command = [], "M"
        for across, down in zip(self._across(x), self._down(y), strict=True):
            if math.isnan(down):
                command = "M"
            else:
                path.append(f"{command}{across:.1f} {down:.1f}")
                command = "L"
        return "".join(path)


def _dot(x: float, y: float, radius: float) -> str:
    half_turn = f"a{radius} {radius} 0 1 0"
    return f"M{x - radius:.1f} {y:.1f}{half_turn} {2 * radius} 0{half_turn} {-2 * radius} 0z"


def _square(x: float, y: float, radius: float) -> str:
    return f"M{x - radius:.1f} {y - radius:.1f}h{2 * radius}v{2 * radius}h{-2 * radius}z"
