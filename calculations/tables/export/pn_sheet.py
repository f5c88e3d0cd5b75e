"""The P*N method in spreadsheet formulas (Fotowicz 2011, eq. 6), with k_PN solved by bisection in cells."""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import Any, NamedTuple

from calculations.engine import Evaluation, Quantity
from calculations.tables.export.lists import write_text

FIRST_INPUT_ROW = 6
_HALVINGS = 52
# Beyond these ratios the distribution is a normal or a rectangle to ten digits, and the formula would cancel.
_LEAST_R, _GREATEST_R = 1e-4, 1e6
_NORMAL = NormalDist()
_STYLES: dict[str, dict[str, object]] = {
    "": {"indent": 1},
    "title": {"bold": True, "font_size": 14},
    "heading": {"bold": True, "bottom": 1, "text_wrap": True, "valign": "bottom", "align": "center"},
    "label": {"bold": True},
    "note": {"font_color": "#56666F"},
    "fixed": {"align": "right"},
    "given": {"font_color": "#0B45C8", "align": "right"},
}


class Formula(NamedTuple):
    text: str
    value: Any
    pattern: str = ""  # by default, five significant digits


class FormulaSheet:
    """A worksheet written row by row: text stays text, given numbers are blue, and only a Formula is one."""

    def __init__(self, book: Any, name: str, widths: Sequence[int]) -> None:
        self.book, self.name, self.sheet = book, name, book.add_worksheet(name)
        self.prefix = f"'{name}'!" if " " in name else f"{name}!"  # before a cell, in another sheet's formula
        self.styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)

    def write(self, row: int, cells: Sequence[object], style: str = "", start: int = 0) -> None:
        for column, cell in enumerate(cells, start):
            if isinstance(cell, Formula):
                pattern = cell.pattern or _five_digits(cell.value)
                if pattern not in self.styles:
                    self.styles[pattern] = self.book.add_format({"num_format": pattern, "align": "right"})
                self.sheet.write_formula(row - 1, column, f"={cell.text}", self.styles[pattern], cell.value)
            elif isinstance(cell, str):
                write_text(self.sheet, row - 1, column, cell, self.styles["given" if cell == "∞" else style])
            elif cell is not None:
                self.sheet.write_number(row - 1, column, cell, self.styles[style or "given"])


def _five_digits(value: float) -> str:
    places = 4 - math.floor(math.log10(abs(value))) if value else 4
    return "0." + "0" * places if 0 < places < 10 else "0.0000E+00"


def student_factor(dof: str, p: str) -> str:
    """TINV drops the fraction of ν, so a fractional ν goes through the beta distribution."""
    return f"IF({dof}=INT({dof}),TINV(1-{p},{dof}),SQRT({dof}*(1/BETAINV(1-{p},{dof}/2,0.5)-1)))"


def write_pn_sheet(
    page: FormulaSheet, table: FormulaSheet, quantities: Sequence[Quantity], result: Evaluation, u_row: int
) -> list[tuple[str, object]]:
    """Returns the totals for the sheet `table`, where u stands in `u_row` and p below it."""
    pn = result.methods["pn"]
    first, last = FIRST_INPUT_ROW, FIRST_INPUT_ROW + len(quantities) - 1
    page.write(1, ["The P*N method"], "title")
    page.write(
        2, ["U = k_PN(r) · √Σ(uᵢ · t(νᵢ)/k_N)², with r = u_R / √(u² − u_R²)" if pn.applies else pn.reason], "note"
    )
    if not pn.applies:
        return []

    u, p = f"{table.prefix}$J${u_row}", f"{table.prefix}$J${u_row + 1}"
    k_normal, rectangle, r, root, k_pn = (f"$B${row}" for row in range(last + 2, last + 7))
    page.write(first - 1, ["Symbol", "Without sign", "Rectangular part", "t(νᵢ)/k_N", "Widened"], "heading")
    for row, (quantity, line) in enumerate(zip(quantities, result.contributions, strict=True), first):
        size, factor = abs(line.contribution), pn.student_factors.get(line.symbol, 1.0)
        dof = f"{table.prefix}K{row}"
        t = student_factor(dof, p)
        is_bell = quantity.distribution in ("normal", "student")
        part = quantity.shape(size).rectangular_component if quantity.distribution != "constant" else 0.0
        cells = [Formula(f"ABS({table.prefix}J{row})", size), Formula(_rectangular_part(quantity, f"B{row}"), part)]
        cells += [Formula(f"IF(ISNUMBER({dof}),{t}/{k_normal},1)" if is_bell else "1", factor)]
        page.write(row, [line.symbol, *cells, Formula(f"B{row}*D{row}", size * factor)])

    rest = f"({u}^2-{rectangle}^2)"
    ratio = min(math.inf if pn.r is None else pn.r, _GREATEST_R)
    solved = f"D{last + 10 + _HALVINGS}/SQRT(1+{r}^2)"
    lines = [
        ("k_N", f"NORMSINV((1+{p})/2)", pn.k_normal),
        ("u_R, the largest rectangular part", f"MAX(C{first}:C{last})", pn.u_rectangular),
        ("r", f"IF({rest}*{_GREATEST_R:.0f}^2>{rectangle}^2,{rectangle}/SQRT{rest},{_GREATEST_R:.0f})", ratio),
        ("Root of the widened squares", f"SQRT(SUMSQ(E{first}:E{last}))", pn.root),
        ("k_PN", f"IF({r}<{_LEAST_R},{k_normal},IF({r}>={_GREATEST_R:.0f},SQRT(3)*{p},{solved}))", pn.k_pn),
        ("a = √3 · r", f"SQRT(3)*MAX({r},{_LEAST_R})", math.sqrt(3) * max(ratio, _LEAST_R)),
    ]
    for row, (label, text, value) in enumerate(lines, last + 2):
        page.write(row, [label, Formula(text, value)], "label")
    _write_bisection(page, last + 9, f"$B${last + 7}", lines[-1][2], p, result.coverage_probability)
    return [
        ("Ratio r", Formula(f"{page.prefix}{r}", ratio)),
        ("Factor k_PN", Formula(f"{page.prefix}{k_pn}", pn.k_pn)),
        ("Expanded uncertainty by P*N", Formula(f"{page.prefix}{k_pn}*{page.prefix}{root}", pn.U)),
        ("Coverage factor", Formula(f"J{u_row + 5}/J{u_row}", pn.k)),
    ]


def _rectangular_part(quantity: Quantity, size: str) -> str:
    beta = f"{quantity.beta:f}"
    parts = {
        "rectangular": size,
        "triangular": f"{size}/SQRT(2)",
        "trapezoidal": f"{size}*(1+{beta})/SQRT(2*(1+{beta}^2))",
    }
    return parts.get(quantity.distribution, "0")


def _write_bisection(page: FormulaSheet, top: int, a_cell: str, a: float, p_cell: str, p: float) -> None:
    def g_formula(z: str) -> str:
        return f"(({z})*NORMSDIST({z})+NORMDIST({z},0,1,FALSE))"

    def g(z: float) -> float:
        return z * _NORMAL.cdf(z) + _NORMAL.pdf(z)

    note = "The x beyond which (1 − p)/2 lies. The tail is [G(a − x) − G(−a − x)]/2a, with G(z) = zΦ(z) + φ(z)."
    page.write(top, [note], "note")
    page.write(top + 1, ["Halving", "Low", "High", "x", "Tail"], "heading")
    low, high = Formula("0", 0.0), Formula(f"{a_cell}+10", a + 10)
    for step in range(1, _HALVINGS + 1):
        row, x = top + 1 + step, (low.value + high.value) / 2
        tail = (g(a - x) - g(-a - x)) / (2 * a)
        tail_formula = f"({g_formula(f'{a_cell}-D{row}')}-{g_formula(f'-{a_cell}-D{row}')})/(2*{a_cell})"
        page.write(row, [step, low, high, Formula(f"(B{row}+C{row})/2", x), Formula(tail_formula, tail)], "note")
        short, is_short = f"E{row}>(1-{p_cell})/2", tail > (1 - p) / 2
        low = Formula(f"IF({short},D{row},B{row})", x if is_short else low.value)
        high = Formula(f"IF({short},C{row},D{row})", high.value if is_short else x)
