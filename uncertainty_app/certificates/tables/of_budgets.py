"""The table of a ticked budget. What its figures mean is read from the budget's sensitivities, and never guessed."""

import json
import re
from collections.abc import Sequence
from decimal import Decimal
from math import isclose
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from calculations.engine import NO_UNIT, BudgetError, convert, parse_unit
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import (
    Amount,
    Entry,
    Point,
    Role,
    Section,
    StatedColumn,
    StatedRow,
    StatedTable,
)
from uncertainty_app.certificates.tables.entries import result_entry
from uncertainty_app.certificates.tables.rounding import Unrounded, reconciled, rounded_like

_NAME = re.compile(r"[^\W\d]\w*")
_WORDS = re.compile(r"[^\W\d_]{4,}(_[^\W\d_]{4,})*")
_LABEL, _NOMINAL, _RESULT = "label", "nominal", "result"


def budget_table(section: Section) -> StatedTable:
    points = section.points
    symbols = [entry["symbol"] for entry in points[0].budget["inputs"] if entry.get("source") == "standard"]
    references = [_estimates(point, symbols) for point in points]
    sign = _sign(section, references)
    if not (symbols or sign):
        symbols = _following_the_nominal(points)
        own = [_estimates(point, symbols) for point in points]
        if sign := _sign(section, own):
            references = own
    role: Role = ""
    if sign:
        role = "error" if sign > 0 else "correction"
    elif _is_near_nominal(section):
        role = "value"

    columns = [StatedColumn(name=_LABEL, heading=_("Point"), is_key=True)]
    columns.append(StatedColumn(name=_NOMINAL, heading=_("Nominal value"), role="nominal", is_key=True))
    columns += _setting_columns(points)
    for group, amounts, heading, role_of_one in (
        ("reference", references[0], _("Reference value"), "reference"),
        ("mean", points[0].means, _indication_name(points, is_compared=bool(sign)), "indication"),
    ):
        for amount in amounts:
            column = {"name": f"{group}.{amount.symbol}", "heading": heading, "role": role_of_one}
            if not sign:
                column |= {"heading": capfirst(amount.description) or heading, "role": ""}
            if not sign and not amount.description and len(amounts) > 1:
                column["symbol"] = amount.symbol
            columns.append(StatedColumn.model_validate(column))
    names = {"error": _("Error"), "correction": _("Correction")}
    difference = {"error": True, "correction": True, "value": False}.get(role)
    columns.append(StatedColumn(name=_RESULT, heading=names.get(role, _("Result")), role=role, difference=difference))

    rows, all_reconcile = [], True
    for point, certified in zip(points, references, strict=True):
        entries = _entries(section, point, certified)
        if sign:
            all_reconcile &= _reconcile(entries, section, point, certified, sign)
        rows.append(StatedRow(stage=point.stage, entries=entries))
    note = sentences.sign_of(role, against_nominal=not references[0])
    if not all_reconcile:
        note += " " + _("It also includes the corrections that the method makes.")
    used = [column for column in columns if any(column.name in row.entries for row in rows)]
    return StatedTable(
        name=section.title, title=section.title, note=note, columns=tuple(used), rows=tuple(rows), plotted=_RESULT
    )


def _entries(section: Section, point: Point, references: Sequence[Amount]) -> dict[str, Entry]:
    entries = {_RESULT: result_entry(point, section.unit)}
    if point.label:
        entries[_LABEL] = Entry(text=point.label)
    if point.nominal:
        entries[_NOMINAL] = _entry(point.nominal.value, point.nominal.unit)
    for amount in point.parameters:
        entries[f"parameter.{amount.symbol}"] = _entry(amount.value, amount.unit)
    for amount in point.means:
        entries[f"mean.{amount.symbol}"] = _entry(amount.value, amount.unit)
    for amount in references:
        value = rounded_like(Unrounded(Decimal(amount.value), amount.unit), section.unit, point)
        entries[f"reference.{amount.symbol}"] = _entry(value, amount.unit)
    return entries


def _entry(value: str, unit: str) -> Entry:
    return Entry(values=(value,), unit="" if unit in NO_UNIT else unit)


def _contributions(point: Point) -> dict[str, dict[str, Any]]:
    return {row["symbol"]: row for row in point.evaluation["contributions"]}


def _following_the_nominal(points: Sequence[Point]) -> list[str]:
    """The inputs that stand for the standard, in a budget that holds its value itself."""
    read = {mean.symbol for mean in points[0].means}
    symbols = [symbol for symbol in _contributions(points[0]) if symbol not in read]
    placed = [(point, one) for point in points for one in _estimates(point, symbols) if point.nominal_in(one.unit)]
    away = {amount.symbol for point, amount in placed if not _is_at_nominal(point, amount)}
    return list({amount.symbol for _point, amount in placed} - away)


def _estimates(point: Point, symbols: Sequence[str]) -> list[Amount]:
    return [
        Amount(value=row["estimate_text"], unit=row["unit"], symbol=symbol, description=row["description"])
        for symbol, row in _contributions(point).items()
        if symbol in symbols
    ]


def _sign(section: Section, references: Sequence[Sequence[Amount]]) -> int:
    """1 where every result is the one reading less the one reference, -1 where it is the opposite, and otherwise 0."""
    signs = set()
    for point, certified in zip(section.points, references, strict=True):
        if len(point.means) != 1 or len(certified) > 1:
            return 0
        sign = _slope(section, point, point.means[0])
        if certified:
            is_difference = _slope(section, point, certified[0]) == -sign and _is_at_nominal(point, certified[0])
        else:
            is_difference = _differs_from_nominal(section, point, sign)
        signs.add(sign if is_difference else 0)
    return signs.pop() if len(signs) == 1 else 0


def _slope(section: Section, point: Point, amount: Amount) -> int:
    row = _contributions(point).get(amount.symbol)
    if row is None or row["sensitivity"] is None:
        return 0
    try:
        slope = row["sensitivity"] / float(convert(Decimal(1), row["unit"], section.unit))
    except BudgetError:
        return 0
    return round(slope) if isclose(abs(slope), 1, rel_tol=1e-3) else 0


def _is_at_nominal(point: Point, certified: Amount) -> bool:
    """A standard may also give a small correction, which is no reference value."""
    nominal = point.nominal_in(certified.unit)
    return not nominal or abs(Decimal(certified.value) - nominal) < abs(nominal) / 2


def _differs_from_nominal(section: Section, point: Point, sign: int) -> bool:
    """With no standard in the budget, the nominal value is the reference only if the model takes it."""
    takes_nominal = _NOMINAL in _NAME.findall(point.budget.get("model") or "")
    return bool(sign and takes_nominal and point.nominal and _difference(section, point, point.nominal, sign))


def _difference(section: Section, point: Point, reference: Amount, sign: int) -> list[str] | None:
    """The printed indication and reference value, where the result is just their difference."""
    (mean,) = point.means
    row = _contributions(point)[mean.symbol]
    indication = Unrounded(Decimal(row["estimate_text"]), row["unit"])
    if mean.unit == row["unit"] and Decimal(mean.value) == indication.value:
        indication = Unrounded(Decimal(mean.value), mean.unit, is_read=mean.count == 1)
    pair = [indication, Unrounded(Decimal(reference.value), reference.unit)][::sign]
    result = Unrounded(Decimal(point.evaluation["estimate_text"]), section.unit)
    printed = reconciled(pair[0], pair[1], result, point)
    return printed and printed[::sign]


def _reconcile(
    entries: dict[str, Entry], section: Section, point: Point, references: Sequence[Amount], sign: int
) -> bool:
    reference = references[0] if references else point.nominal
    printed = _difference(section, point, reference, sign) if reference else None
    if printed is None:
        return False
    symbol = point.means[0].symbol
    entries[f"mean.{symbol}"] = _entry(printed[0], _contributions(point)[symbol]["unit"])
    for certified in references:
        entries[f"reference.{certified.symbol}"] = _entry(printed[1], certified.unit)
    return True


def _is_near_nominal(section: Section) -> bool:
    """As a weight's mass is, and an error is not."""
    pairs = [(Decimal(point.estimate), point.nominal_in(section.unit)) for point in section.points]
    distances = [abs(estimate - nominal) for estimate, nominal in pairs if nominal is not None]
    return len(distances) == len(pairs) and sum(distances) < sum(abs(estimate) for estimate, _nominal in pairs) / 2


def _indication_name(points: Sequence[Point], *, is_compared: bool) -> str:
    is_mean = any(mean.count > 1 for point in points for mean in point.means)
    if is_compared:
        return _("Mean indication") if is_mean else _("Indication")
    return _("Mean reading") if is_mean else _("Reading")


def _setting_columns(points: Sequence[Point]) -> list[StatedColumn]:
    """A budget has no words for its parameters. One that only sizes an uncertainty is the laboratory's own affair."""
    budget = points[0].budget
    values = [str(entry.get("value", "")) for entry in budget["inputs"]]
    in_result = _NAME.findall(
        " ".join([budget.get("model") or "", *values, *map(str, budget.get("parameters", {}).values())])
    )
    in_inputs = _NAME.findall(json.dumps([list(entry.values()) for entry in budget["inputs"]], ensure_ascii=False))
    columns = []
    for amount in points[0].parameters:
        heading = _setting_name(amount)
        is_internal = not heading and amount.symbol in in_inputs and amount.symbol not in in_result
        if is_internal and not _tells_apart(points, amount.symbol):
            continue
        symbol = "" if heading else amount.symbol
        name = f"parameter.{amount.symbol}"
        columns.append(
            StatedColumn(name=name, heading=heading or _("Setting"), symbol=symbol, is_key=True, difference=None)
        )
    return columns


def _setting_name(amount: Amount) -> str:
    names = {
        "range": _("Range"),
        "span": _("Span"),
        "full_scale": _("Full scale"),
        "resolution": _("Resolution"),
        "frequency": _("Frequency"),
        "temperature": _("Temperature"),
    }
    if amount.symbol in names:
        return names[amount.symbol]
    if _WORDS.fullmatch(amount.symbol):
        return str(capfirst(amount.symbol.replace("_", " ")))
    if amount.symbol == "f" and parse_unit(amount.unit).names == {"Hz"}:
        return names["frequency"]
    return ""


def _tells_apart(points: Sequence[Point], symbol: str) -> bool:
    """Whether two rows would look like the same point without this parameter."""
    seen: dict[object, list[Amount]] = {}
    for point in points:
        own = [amount for amount in point.parameters if amount.symbol == symbol]
        others = tuple(amount for amount in point.parameters if amount.symbol != symbol)
        if seen.setdefault((point.stage, point.label, point.nominal, others), own) != own:
            return True
    return False
