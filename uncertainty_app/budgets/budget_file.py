"""A draft to a document in the budget format, and back."""

import re
from collections.abc import Mapping
from typing import Any

from calculations.engine import PRECISE, BudgetError, parse_number, split_amount
from uncertainty_app.budgets.commas import with_decimal_points
from uncertainty_app.budgets.draft import DEFAULTS, INPUT_FIELDS, SETTINGS, Draft, TypedFields, filled, new_row
from uncertainty_app.budgets.kinds import Kind, Reads, answers
from uncertainty_app.budgets.typed_inputs import half_of, specification_formula, split_readings

Document = dict[str, Any]

_PASSED_ON = (
    *("description", "unit", "value", "pooled_sd", "distribution", "standard_uncertainty", "expanded_uncertainty"),
    *("k", "half_width", "beta", "limit_tolerance", "dof", "source"),
)
_KIND_OF_FIELD = {
    "readings": Kind.READINGS,
    "expanded_uncertainty": Kind.CERTIFICATE,
    "half_width": Kind.LIMITS,
    "limits": Kind.RANGE,
    "standard_uncertainty": Kind.STANDARD_UNCERTAINTY,
}


def to_document(draft: Draft) -> Document:
    """Never fails: what cannot be read is passed on as typed, and the engine refuses it."""
    draft = with_decimal_points(draft)
    typed = {name: text.strip() for name, text in draft.settings.items()}
    document = {
        "format": 1,
        **{name: typed[name] for name in ("title", "description", "model", "unit", "method", "rounding")},
        "coverage_probability": _probability(typed["coverage_probability"]),
        "k": typed["k"] if typed["method"] == "fixed_k" else "",
        "second_order": typed["second_order"] == "yes",
        "parameters": {row["name"]: row["value"] for _place, row in filled(draft.parameters)},
        "inputs": [input_document(row, has_model=bool(typed["model"])) for row in counted_rows(draft)],
        "correlations": [[r["first"], r["second"], r["coefficient"]] for _place, r in filled(draft.correlations)],
        "paired": [paired_symbols(row) for _place, row in filled(draft.paired)],
        "monte_carlo": {name: _whole(typed[name]) for name in ("trials", "seed", "interval") if typed[name]},
    }
    return {name: value for name, value in document.items() if value or name == "inputs"}


def counted_rows(draft: Draft) -> list[TypedFields]:
    """The rows that become the document's inputs: all but those that were added and left empty."""
    telling = ("symbol", "description", "unit", "kind")
    return [row for row in draft.inputs if any(row[name].strip() for name in telling)]


def paired_symbols(row: TypedFields) -> list[str]:
    return re.findall(r"[^\s,;]+", row["symbols"])


def input_document(row: TypedFields, *, has_model: bool) -> Document:
    asked = answers(row)
    item: Document = {"symbol": asked["symbol"], **{name: asked[name] for name in _PASSED_ON if asked.get(name)}}
    match asked["kind"]:
        case Kind.READINGS:
            item["readings"] = split_readings(asked["readings"])
            if not asked["pooled_sd"]:
                item.pop("dof", None)
        case Kind.RANGE:
            item["limits"] = [asked["low"], asked["high"]]
        case Kind.RESOLUTION if asked["reads"] == Reads.TWICE:
            # Two independent roundings of ±d/2 add up to a triangle of ±d.
            item |= {"distribution": "triangular", "half_width": asked["resolution"]}
        case Kind.RESOLUTION:
            item |= {"distribution": "rectangular", "half_width": half_of(asked["resolution"])}
        case Kind.SPECIFICATION:
            try:
                item |= {"distribution": "rectangular", "half_width": specification_formula(asked)}
            except BudgetError:
                item |= {"distribution": "rectangular", "half_width": ""}
        case Kind.EXACT:
            item["distribution"] = "constant"
    if not has_model and asked["sensitivity"]:
        item["sensitivity"] = asked["sensitivity"]
    return item


def _probability(text: str) -> float | str:
    """95 %, 95 and 0,95 all mean the same. A bare 1 is left as it is: nobody means 1 % by it."""
    try:
        number, unit = split_amount(text)
    except ValueError:
        return text
    if unit == "%" or (not unit and number > 50):
        return float(PRECISE.divide(number, 100)) or text
    return text if unit or not number else float(number)


def _whole(text: str) -> int | str:
    try:
        number, unit = split_amount(text)
    except ValueError:
        return text
    return int(number) if not unit and number == int(number) else text


def from_document(document: Mapping[str, Any]) -> Draft:
    """The draft that gives the same result as this valid document."""
    given = {**document, **(document.get("monte_carlo") or {})}
    settings = {name: _text(given.get(name)).strip() or DEFAULTS.get(name, "") for name in SETTINGS}
    settings["second_order"] = "yes" if document.get("second_order") is True else "no"
    settings["coverage_probability"] = _as_percentage(settings["coverage_probability"])
    return Draft(
        settings=settings,
        inputs=[_row(item) for item in document["inputs"]],
        parameters=[{"name": name, "value": _line(v)} for name, v in (document.get("parameters") or {}).items()],
        correlations=[
            {"first": first, "second": second, "coefficient": _line(coefficient)}
            for first, second, coefficient in document.get("correlations") or ()
        ],
        paired=[{"symbols": ", ".join(group)} for group in document.get("paired") or ()],
    )


def _row(item: Mapping[str, Any]) -> TypedFields:
    kind = next((kind for name, kind in _KIND_OF_FIELD.items() if _text(item.get(name)).strip()), Kind.EXACT)
    low, high = item.get("limits") or ("", "")
    typed = {name: _line(item.get(name)) for name in INPUT_FIELDS if name != "readings"} | {
        "kind": Kind.EXACT.value if item.get("distribution") == "constant" else kind.value,
        "description": _text(item.get("description")),
        "readings": "\n".join(map(_line, item.get("readings") or ())),
        "low": _line(low),
        "high": _line(high),
    }
    if typed["distribution"] == "constant":
        typed["distribution"] = ""
    return new_row(**typed)


def _as_percentage(text: str) -> str:
    return text if "%" in text else f"{parse_number(text).scaleb(2, PRECISE):f} %"


def _text(value: object) -> str:
    return "" if value is None else re.sub("\r\n?", "\n", str(value))


def _line(value: object) -> str:
    return " ".join(_text(value).replace("\t", " ").splitlines())
