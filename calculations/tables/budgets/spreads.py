"""From one row's value, distribution and divisor to an input's shape and standard uncertainty."""

import math
import re
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from calculations.engine import BudgetWarning, k_normal, k_student, not_a_number, parse_number, quoted
from calculations.tables.budgets import words
from calculations.tables.budgets.layout import Layout
from calculations.tables.budgets.rows import BudgetRow, CellAmount
from calculations.tables.budgets.words import BUDGET_ROLES, STATED_WIDTHS, WIDTHS
from calculations.tables.errors import TableError, TableQuestion
from calculations.tables.io.sheet import Uncomputed, fold

MEANINGS = {
    "standard": "standard uncertainties",
    "limits": "half-widths of limits, and standard uncertainties where the distribution is normal",
    "expanded": "half-widths of limits, and expanded uncertainties with k = 2 where the distribution is normal",
}
_SQUARES = {"rectangular": 3, "triangular": 6, "arcsine": 2}
_DECIMAL = r"\d+(?:[.,]\d+)?"
# Ö, v and ? are what is left of √ in the Symbol font and in a Windows code page; ¥ and ? are the same for ∞.
_ROOT = re.compile(
    rf"(?:(?P<over>1/)|(?P<times>{_DECIMAL})[*×·x]?)?"
    rf"(?:(?:√|sqrt|sqr|root|pierw\w*?\.?z?|ö|v|\?)\(?(?P<a>{_DECIMAL})\)?|(?P<b>\d+)\^\(?(?:0?[.,]5|1/2)\)?)"
)
_DIVISOR = re.compile(
    rf"(?<![\w.])(?:(?:{_DECIMAL} ?[*×·x]? ?)?(?:√|sqrt|root) ?\(?{_DECIMAL}\)?|{_DECIMAL})(?!\w|[.,]\d)"
)
_NO_DIVISOR = re.compile(rf"(?:\bp ?= ?)?{_DECIMAL} ?%|\b(?:n|[νv]|dof|df) ?= ?\d+|\bp ?= ?0[.,]\d+")
_ARITHMETIC = re.compile(r"[\d√/*×·^+²½]|^\s*[-−]|\b(x|sqr\w*|root|pierw\w*|half|twice|times|not|nie)\b")
_INFINITE = re.compile(r"\+?(∞|inf\w*\.?|oo|[¥Ą]|[\d.,]+e\+?[1-9]\d\d|\?|niesk\w*\.?|n/?a|large|>+\s*\d{3,})", re.I)
_NEGLIGIBLE = re.compile(r"|negl\w*|pomij\w+|nil|none|brak")


class Divisor(NamedTuple):
    size: float
    text: str
    tolerance: float = 1e-9

    def is_root_of(self, square: float) -> bool:
        return abs(self.size - math.sqrt(square)) <= self.tolerance


@dataclass
class Spread:
    """`fields` are those of a budget input. The width's field holds a CellAmount."""

    fields: dict[str, object]
    u: float
    unit: str
    is_contribution: bool = False
    warnings: list[BudgetWarning] = field(default_factory=list)


def warning(code: str, row: BudgetRow, message: str) -> BudgetWarning:
    name = f" ({quoted(row.label)[1:-1]})" if row.label else ""
    return BudgetWarning(f"sheet_{code}", f"Row {row.number}{name}: {message}", values={"row": row.number})


def read_spread(layout: Layout, row: BudgetRow, values: str | None) -> Spread:
    warnings: list[BudgetWarning] = []
    role, divisor = _width_and_divisor(row, warnings)
    if role is None:
        return Spread({"distribution": "constant"}, 0.0, "", warnings=_without_width(row))
    width, dof = row.amounts[role], _dof(row)
    shape = _shape(layout, row, role, divisor, dof, warnings)
    if shape == "constant" and not width.value:
        return Spread({"distribution": "constant"}, 0.0, width.unit)
    if width.value < 0 and role != "contribution":
        raise row.error(f"an uncertainty cannot be negative, as {quoted(row.cells[role])} is.", code="out_of_range")
    fields: dict[str, object] = {"distribution": shape}
    if dof is not None:
        fields["dof"] = f"{dof:f}"
    elif shape == "student":
        if "dof" not in row.cells:
            message = "Student's distribution needs its degrees of freedom. Add a column “Degrees of freedom”."
            raise row.error(message, code="missing")
        fields["distribution"] = shape = "normal"
    square = _SQUARES.get(shape)
    if shape == "trapezoidal":
        fields["beta"] = beta = _beta(row, divisor)
        square = 6 / (1 + float(beta) ** 2)  # type: ignore[assignment]

    size = abs(width.value)
    if role in ("standard", "contribution"):
        name, by = "standard_uncertainty", 1.0
    else:
        divisor = divisor or _implied_divisor(layout, row, role, square, dof, values, warnings)
        name, by = "standard_uncertainty" if divisor.size == 1 else "expanded_uncertainty", divisor.size
        if square and divisor.is_root_of(square):
            name, by = "half_width", math.sqrt(square)
        elif square and divisor.is_root_of(4 * square):
            name, by, size = "half_width", math.sqrt(square), size / 2
        else:
            warnings += _contradiction(row, shape, square, divisor, width, dof, values)
            fields |= {"k": f"{divisor.size:.15g}"} if divisor.size != 1 else {}
    fields[name] = CellAmount(size, width.unit)
    return Spread(fields, float(size) / by, width.unit, role == "contribution", warnings)


def _width_and_divisor(row: BudgetRow, warnings: list[BudgetWarning]) -> tuple[str | None, Divisor | None]:
    """Where a cell holds working or a remark in place of a number, the row's own result is used."""
    try:
        role = _width_role(row)
        return role, read_divisor(row) if role else None
    except TableError as error:
        role = next((role for role in ("standard", "contribution") if role in row.amounts), None)
        if role is None or not row.amounts[role].value:
            raise
        used = f"The row's {BUDGET_ROLES[role]}, {row.amounts[role]}, is used."
        warnings.append(warning("assumption", row, f"{error.reason} {used}"))
        return role, None


def _width_role(row: BudgetRow) -> str | None:
    """The column that the uncertainty is taken from: the one closest to its origin, as the later ones are rounded."""
    for role in WIDTHS:
        cell = row.cells.get(role)
        if role in row.amounts:
            return role
        if type(cell) is Uncomputed:
            message = f"the formula {quoted(cell)} was saved without its value. Open the workbook and save it."
            raise row.error(message, code="uncomputed_formula", cell=cell)
        if cell and not _NEGLIGIBLE.fullmatch(fold(cell)):
            message = f"the {BUDGET_ROLES[role].removesuffix(' to be divided')} {not_a_number(cell, '')}"
            raise row.error(message, code="invalid_number", cell=cell)
    return None


def _without_width(row: BudgetRow) -> list[BudgetWarning]:
    shape = words.distribution_of(row.cells.get("distribution", ""))
    if shape == "constant" or ("estimate" in row.amounts and not shape):
        return []
    if not any(role in row.cells for role in WIDTHS):
        raise row.error(f"{quoted(row.label)} has no uncertainty. Fill it in, or write 0.", code="missing")
    return [warning("assumption", row, "it has no uncertainty, and is taken as negligible.")]


def _shape(
    layout: Layout,
    row: BudgetRow,
    role: str,
    divisor: Divisor | None,
    dof: Decimal | None,
    warnings: list[BudgetWarning],
) -> str:
    cell = row.cells.get("distribution", "")
    shape = words.distribution_of(cell)
    if shape == "t":
        student = dof is not None and not (divisor and divisor.is_root_of(6))
        return "student" if student else "triangular"
    if shape == "constant" and row.amounts[role].value:
        raise row.error(f"it is {quoted(cell)} and yet has an uncertainty.", code="not_allowed", cell=cell)
    if shape:
        return shape
    told_by_divisor = divisor and re.match(r"resolution|rozdzielczosc|expanded", fold(cell))
    if cell and not words.k_in(cell) and fold(cell) not in ("a", "type a", "typ a") and not told_by_divisor:
        if not divisor and "standard" not in row.amounts and role != "contribution":
            message = (
                f"{quoted(cell)} is not a distribution that Plateau knows. Give the row's divisor, "
                "or use normal, Student, rectangular, triangular, trapezoidal or U-shaped."
            )
            raise row.error(message, code="unknown_choice", cell=cell)
        shape = _shape_of_divisor(divisor) if divisor else "normal"
        message = f"the distribution {quoted(cell)} is taken as {shape}, with the row's own standard uncertainty."
        warnings.append(warning("assumption", row, message))
        return shape
    if divisor:
        return _shape_of_divisor(divisor)
    if role == "value" and layout.column("distribution") and not cell:
        raise row.error(f"{quoted(row.label)} has neither a distribution nor a divisor.", code="missing")
    shape = "rectangular" if role in ("half_width", "full_width") else "normal"
    if not cell and layout.column("distribution") and dof is None and row.amounts[role].value:
        warnings.append(warning("assumption", row, f"no distribution is given, so it is taken as {shape}."))
    return shape


def _shape_of_divisor(divisor: Divisor) -> str:
    shapes = (name for name, square in _SQUARES.items() if divisor.is_root_of(square) or divisor.is_root_of(4 * square))
    return next(shapes, "normal")


def read_divisor(row: BudgetRow) -> Divisor | None:
    cell = row.cells.get("divisor", "")
    if not cell:
        k = words.k_in(row.cells.get("distribution", "")) or next(
            (
                found
                for role in STATED_WIDTHS
                if "=" in row.cells.get(role, "") and (found := words.k_in(row.cells[role]))
            ),
            "",
        )
        return Divisor(float(k), k) if k and float(k) else None
    divisor = _parse_divisor(cell) or _divisor_among_remarks(cell)
    if divisor is None:
        message = f"the divisor {not_a_number(cell, 'Write it like 2, 1.732 or √3.')}"
        raise row.error(message, code="invalid_number", cell=cell)
    if not 0 < divisor.size <= 1000:
        message = f"the divisor {quoted(cell)} must lie above 0 and not above 1000."
        raise row.error(message, code="out_of_range", cell=cell)
    return divisor


def _parse_divisor(cell: str) -> Divisor | None:
    text = "".join(cell.lower().split()).removeprefix("k=").removeprefix("=")
    try:
        if root := _ROOT.fullmatch(text):
            size = float(parse_number(root["times"] or "1")) * math.sqrt(parse_number(root["a"] or root["b"]))
            return Divisor(size, cell)
        number = parse_number(text)
    except ValueError:
        return None
    size = float(number)
    tolerance = 10.0 ** int(number.as_tuple().exponent) if number != number.to_integral() else 0
    tolerance = max(min(tolerance, 0.05), 1e-9)
    if 0 < size < 1:  # a factor to multiply by, as in ISO 14253-2
        size, tolerance = 1 / size, tolerance / size**2
    return Divisor(size, cell, tolerance)


def _divisor_among_remarks(cell: str) -> Divisor | None:
    """As in “√12 (=2√3)” or “2, for 95 %”: every number that could be the divisor must have the same value."""
    text = _NO_DIVISOR.sub(" ", cell[:200].lower().rstrip("*)"))
    found = [divisor for written in _DIVISOR.findall(text) if (divisor := _parse_divisor(written))]
    if not found or _ARITHMETIC.search(_DIVISOR.sub(" ", text)):
        return None
    best = min(found, key=lambda divisor: divisor.tolerance)
    return best if all(abs(other.size - best.size) <= other.tolerance for other in found) else None


def _implied_divisor(
    layout: Layout,
    row: BudgetRow,
    role: str,
    square: float | None,
    dof: Decimal | None,
    values: str | None,
    warnings: list[BudgetWarning],
) -> Divisor:
    """The divisor of a row that gives none."""
    column = layout.column(role)
    heading = column.heading if column else ""
    if values is not None and values not in MEANINGS:
        raise TableError(f"The values are {', '.join(MEANINGS)}, not {quoted(values)}.", code="unknown_choice")
    if values == "standard":
        return Divisor(1, "1")
    if k := words.k_in(heading):
        return Divisor(float(k) or 1, k)
    width, standard = row.amounts[role], row.amounts.get("standard")
    if standard is None and abs(row.amounts.get("sensitivity", CellAmount(Decimal(1), "")).value) == 1:
        standard = row.amounts.get("contribution")
    vague = role == "value" and words.names_uncertainty(heading) and not values and not layout.column("divisor")
    if square and (not vague or standard):
        return Divisor(math.sqrt(square * (4 if role == "full_width" else 1)), "")
    if not square and (p := words.probability_in(row.cells.get("distribution", "") + " " + heading)):
        return Divisor(float(k_normal(p) if dof is None else k_student(float(dof), p)), f"for {100 * p:g} %")
    size = width.size_in(standard.unit) if standard else None
    if standard and standard.value and size:
        k_found = next((k for k in (1, 2, 3) if standard.agrees_with(size / k, standard.unit)), None)
        return Divisor(k_found or size / abs(float(standard.value)), "")
    if values or not width.value or (dof is not None and role == "value" and not square):
        return Divisor(2 if values == "expanded" else 1, "")
    if role == "expanded":
        warnings.append(warning("assumption", row, "the expanded uncertainty has no k, so k = 2 is taken."))
        return Divisor(2, "2")
    raise TableQuestion(
        f"Row {row.number} has no divisor. What are the numbers under {quoted(heading)}?", "values", MEANINGS.items()
    )


def _contradiction(
    row: BudgetRow,
    shape: str,
    square: float | None,
    divisor: Divisor,
    width: CellAmount,
    dof: Decimal | None,
    values: str | None,
) -> list[BudgetWarning]:
    def over(by: float) -> str:
        return f"{float(width.value) / by:.4g} {width.unit}".strip()

    if square and not (values == "standard" and divisor.size == 1):
        message = (
            f"the divisor is {divisor.text}, but that of a {shape} distribution is √{square:.3g}. The sheet's divisor "
            f"is used and gives u = {over(divisor.size)}; √{square:.3g} would give {over(math.sqrt(square))}."
        )
        return [warning("divisor", row, message)]
    for other, its_square in _SQUARES.items() if not square else ():
        if divisor.is_root_of(its_square) and dof != its_square - 1:  # √n of n readings is no contradiction
            message = (
                f"the distribution is {shape}, but the divisor {divisor.text} is that of a {other} one. It is used and "
                f"gives u = {over(divisor.size)}; with k = 2 it would be {over(2)}."
            )
            return [warning("divisor", row, message)]
    return []


def _beta(row: BudgetRow, divisor: Divisor | None) -> str:
    if found := re.search(rf"(?:β|beta|\bb)\s*=?\s*({_DECIMAL})", row.cells.get("distribution", "")):
        return found[1].replace(",", ".")
    if divisor and 3 <= divisor.size**2 <= 6:
        return f"{math.sqrt(6 / divisor.size**2 - 1):.12g}"
    raise row.error("a trapezoid needs its top over its base. Write it like “trapezoidal, β = 0.5”.", code="missing")


def _dof(row: BudgetRow) -> Decimal | None:
    cell = row.cells.get("dof", "")
    if not cell:
        found = re.search(r"(?:[νv]|dof|df)\s*=\s*(\d+)|\bt\s*\((\d+)\)", row.cells.get("distribution", ""))
        return Decimal(found[1] or found[2]) if found else None
    if _INFINITE.fullmatch(cell):
        return None
    try:
        dof = parse_number(
            re.sub(r"(?<=\d)[,.](?=000\b)|^>", "", cell) if re.fullmatch(r">\d+|10*,000", cell) else cell
        )
    except ValueError:
        message = f"the degrees of freedom {quoted(cell)} are not a number. Write ∞ or inf for none."
        raise row.error(message, code="invalid_number", cell=cell) from None
    return None if dof >= 10**6 else dof
