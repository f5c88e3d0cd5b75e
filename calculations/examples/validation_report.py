"""The record of a validation, as text and as a page to print."""

import math
import platform
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from html import escape
from importlib.metadata import version
from typing import Any

from calculations.engine import ENGINE_VERSION
from calculations.engine.methods import METHODS
from calculations.examples.validation import Figure, Outcome

TITLE = "Validation of the uncertainty calculations"
NOTES = (
    "Each example was evaluated on this installation. A figure holds when the computed value equals the expected one, "
    "within the tolerance where one is given. Expected values are closed forms or come from an independent "
    "implementation; the tolerances of Monte Carlo figures allow for sampling.",
    "Published figures are shown for comparison and are not tested, since they are rounded. The micrometer's come from "
    "the paper cited. All the others were taken from other projects' examples of the cited guides, not from the guides "
    "themselves.",
    "This record covers the calculations and the starter procedures as they are supplied. It does not show that a "
    "laboratory's own budgets and procedures describe its measurements.",
)
COLUMNS = ("Figure", "Published", "Expected", "Tolerance", "Computed", "Result")
_NAMES = {
    "dof": "degrees of freedom",
    "u_second_order": "u, second order",
    "low": "lower end",
    "high": "upper end",
    "reported": "stated",
    "estimates": "estimate",
    "correlations": "correlation",
    "gum": "GUM",
    "pn": "P*N",
}
_COUNTED = {"contributions": "input", "fits": "fit"}
_STYLE = """
table.data { table-layout: fixed; font-size: 8.5pt; }
table.data th, table.data td { padding-block: 0.3mm; }
table.data td.number { white-space: normal; }
col.figure { width: 30%; } col.published { width: 13%; } col.tolerance { width: 10%; } col.result { width: 8%; }
h3 .note { font-weight: normal; }
.sign td { height: 11mm; border-bottom: 0.5pt solid #999; }
.sign th { vertical-align: bottom; }
"""


@dataclass(frozen=True)
class Report:
    outcomes: Sequence[Outcome]
    made_at: datetime

    @property
    def failed(self) -> list[str]:
        return [outcome.case["id"] for outcome in self.outcomes if outcome.misses]

    @property
    def verdict(self) -> str:
        if self.failed:
            return f"FAILED: a figure is missed in {len(self.failed)} of {len(self.outcomes)} examples: " + ", ".join(
                self.failed
            )
        tested = sum(figure.holds is not None for outcome in self.outcomes for figure in outcome.figures)
        return f"All {len(self.outcomes)} examples hold ({tested} figures tested)."

    @property
    def facts(self) -> dict[str, str]:
        return {
            "Date": self.made_at.isoformat(" ", "seconds"),
            "Plateau": f"{version('plateau-lab')}, engine {ENGINE_VERSION}",
            "Libraries": f"Python {platform.python_version()}, NumPy {version('numpy')}, SciPy {version('scipy')}",
            "Computer": f"{platform.node()}, {platform.platform()}",
        }

    def text_lines(self) -> Iterator[str]:
        yield from (TITLE, "", *(f"{name:<11}{value}" for name, value in self.facts.items()), "", *NOTES)
        layout = "  {:<48}{:>12}{:>22}{:>11}{:>22}  {}"
        for outcome in self.outcomes:
            yield from ("", f"{outcome.case['id']}: {_subject(outcome)}", layout.format(*COLUMNS))
            yield from (layout.format(*_cells(figure)).rstrip() for figure in outcome.figures)
        yield from ("", self.verdict)

    def html(self) -> str:
        facts = "".join(f"<tr><th>{name}</th><td>{escape(value)}</td></tr>" for name, value in self.facts.items())
        budgets = [outcome for outcome in self.outcomes if "budget" in outcome.case]
        calibrations = [outcome for outcome in self.outcomes if "calibration" in outcome.case]
        published = [outcome for outcome in budgets if "source" in outcome.case]
        others = [outcome for outcome in budgets if "source" not in outcome.case]
        return f"""<!doctype html><html lang="en"><title>{TITLE}</title><style>{_STYLE}</style>
            <header class="running"><span>{TITLE}</span><span>Plateau {self.facts["Plateau"]}</span></header>
            <footer class="running"><span>{self.facts["Date"]}</span>
              <span>Page <span class="page-number"></span> of <span class="page-count"></span></span></footer>
            <h1>{TITLE}</h1>
            <p class="statement {"bad" if self.failed else "good"}">{escape(self.verdict)}</p>
            <table class="facts">{facts}</table>
            {"".join(f"<p>{escape(note)}</p>" for note in NOTES)}
            <table class="facts sign"><tr><th>Reviewed by, date</th><td></td></tr></table>
            <h2>Published examples</h2>{"".join(map(_html_table, published))}
            <h2>Special cases and refusals</h2>{"".join(map(_html_table, others))}
            <h2>Starter procedures</h2>{"".join(map(_html_table, calibrations))}
            <p class="end">End of the record</p></html>"""


def _subject(outcome: Outcome) -> str:
    case = outcome.case
    if "calibration" in case:
        return f"Starter {case['calibration']['procedure']}. {case.get('source', 'A test calibration')}."
    unit = f"Figures in {case['budget']['unit']}." if case["budget"].get("unit") and case.get("expect") else ""
    return " ".join(filter(None, [f"{case.get('source') or case['why']}.", unit, outcome.remark]))


def _html_table(outcome: Outcome) -> str:
    def row(tag: str, cells: Sequence[str], verdict: str = "") -> str:
        classes = ("", "number", "number", "number", "number", verdict)
        parts = (f'<{tag} class="{name}">{escape(cell)}</{tag}>' for name, cell in zip(classes, cells, strict=True))
        return f"<tr>{''.join(parts)}</tr>"

    columns = "".join(f'<col class="{name.lower()}">' for name in COLUMNS)
    rows = "".join(row("td", _cells(figure), "good" if figure.holds else "bad") for figure in outcome.figures)
    return f"""<section class="keep">
        <h3>{escape(outcome.case["id"])} <span class="note">{escape(_subject(outcome))}</span></h3>
        <table class="data">{columns}<thead>{row("th", COLUMNS)}</thead>{rows}</table></section>"""


def _words(path: str) -> Iterator[str]:
    keys = path.split(".")
    for before, key in zip(["", *keys], keys, strict=False):
        if key.isdigit():
            yield f"{_COUNTED.get(before, 'coefficient')} {int(key) + 1}"
        elif before in ("results", "correlations"):  # a symbol
            yield key
        elif key not in ("methods", "results", *_COUNTED):
            yield _NAMES.get(key) or (str(METHODS[key].label) if key in METHODS else key)


def _name(figure: Figure) -> str:
    part, *keys = figure.path.split(".")
    if part not in ("tables", "constants"):
        return ": ".join(_words(figure.path))
    words = [f"row {int(key) + 1}" if key.isdigit() else key for key in keys if key != "value"]
    name = ", ".join(words)
    return f"{name} ({figure.unit})" if figure.unit else name


def _cells(figure: Figure) -> tuple[str, ...]:
    name = _name(figure)
    published = "" if figure.published is None else f"{figure.published:.12g}"
    if figure.holds is None:
        digits = max(6, len(published) + 1)
        computed = f"{figure.computed:#.{digits}g}" if isinstance(figure.computed, float) else _shown(figure.computed)
        return name, published, "", "", computed, ""
    expected, computed = (_shown(value, figure) for value in (figure.expected, figure.computed))
    tolerance = f"{figure.tolerance:.2g}" if figure.tolerance else "exact"
    return name, published, expected, tolerance, computed, "holds" if figure.holds else "MISS"


def _shown(value: Any, figure: Figure | None = None) -> str:
    if value is None:
        return "infinite" if figure and figure.path == "dof" else "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float) and figure and figure.tolerance:
        return f"{value:z.{max(0, 1 - math.floor(math.log10(figure.tolerance)))}f}"
    return str(value)
