"""Small charts as inline SVG.

    chart = Chart("Error by year", Axis.covering("year", years), Axis.covering("e / µm", errors))
    chart.points(years, errors, bars=uncertainties, label="20 mm")
    context["chart"] = chart.render()

Colours are SVG attributes, not style sheets, so one drawing serves a page under a strict content security policy
and a PDF. results.css lays out the legend.
"""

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


@dataclass(frozen=True)
class _Mark:
    path: str
    label: str
    stroke: str = "none"
    fill: str = "none"
    width: str = "2"
    dashed: bool = False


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
        self._marks.append(_Mark(self._path(x, y), label, stroke=colour, width=str(width), dashed=dashed))

    def level(self, y: float, *, label: str = "", colour: str = GREY) -> None:
        """A thin dashed line across the chart."""
        path = self._path([self.x.low, self.x.high], [y, y])
        self._marks.append(_Mark(path, label, stroke=colour, width="1", dashed=True))

    def upright(self, x: float) -> None:
        path = self._path([x, x], [self.y.low, self.y.high])
        self._marks.append(_Mark(path, "", stroke=GREY, width="1", dashed=True))

    def band(self, low: float, high: float, *, label: str) -> None:
        """Shade the whole height between two values of x."""
        self.bars([low, high], [self.y.high], label=label, colour=_TINT)

    def bars(self, edges: ArrayLike, heights: ArrayLike, *, label: str = "", colour: str = SHADE) -> None:
        """A histogram: there is one more edge than there are heights."""
        outline = np.concatenate([[self.y.low], np.repeat(heights, 2), [self.y.low]])
        self._marks.append(_Mark(self._path(np.repeat(edges, 2), outline) + "Z", label, fill=colour))

    def points(
        self, x: ArrayLike, y: ArrayLike, *, bars: ArrayLike | None = None, label: str = "", colour: str = ACCENT
    ) -> None:
        """Dots, with error bars of ± `bars` if given."""
        across, y = self._across(x), np.asarray(y, dtype=float)
        if bars is not None:
            reach = np.asarray(bars, dtype=float)
            ends = zip(across, self._down(y + reach), self._down(y - reach), strict=True)
            path = "".join(f"M{at - 4:.1f} {top:.1f}h8m-4 0V{bottom:.1f}m-4 0h8" for at, top, bottom in ends)
            self._marks.append(_Mark(path, "", stroke=colour, width="1.3"))
        dots = zip(across, self._down(y), strict=True)
        path = "".join(f"M{at - 3.5:.1f} {down:.1f}a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0" for at, down in dots)
        self._marks.append(_Mark(path, label, fill=colour))

    def render(self) -> SafeString:
        x_ticks = self.x.ticks()
        room = (self._right - self._left) / max(len(x_ticks), 1)
        if any(_CHARACTER_WIDTH * len(text) > room for _, text in x_ticks):
            x_ticks = x_ticks[::2]
        # Numbers go to the template as text, which no language's decimal comma can alter.
        frame = {"left": self._left, "right": self._right, "top": self._top, "bottom": self._bottom}
        frame |= {"centre": (self._left + self._right) // 2, "middle": (self._top + self._bottom) // 2}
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
        corners = zip(self._across(x), self._down(y), strict=True)
        return "M" + "L".join(f"{across:.1f} {down:.1f}" for across, down in corners)
