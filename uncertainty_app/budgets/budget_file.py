"""A draft to a document in the budget format, and back."""

import re
from collections.abc import Mapping
from typing import Any

from calculations.engine import PRECISE, is_formula, parse_number, split_amount, split_equations
from uncertainty_app.budgets.commas import with_decimal_points, with_spaced_arguments
from uncertainty_app.budgets.draft import DEFAULTS, INPUT_FIELDS, SETTINGS, TERMS, Draft, TypedFields, filled, new_row
from uncertainty_app.budgets.fits.conversion import fit_entries, typed_fit
from uncertainty_app.budgets.function_list import calls_a_newer_function
from uncertainty_app.budgets.kinds import SPECIFICATIONS, Kind, Reads, answers
from uncertainty_app.budgets.typed_inputs import split_readings, unsigned

Document = dict[str, Any]
NEWEST_FORMAT = 2

_PASSED_ON = (
    *("description", "unit", "value", "pooled_sd", "distribution", "standard_uncertainty", "expanded_uncertainty"),
    *("k", "half_width", "beta", "limit_tolerance", "dof", "source", "resolution"),
)
_DESCRIBED = ("results", "intermediates")
_INPUT_FIELDS_OF_FORMAT_2 = {"confidence", "resolution", "specification"}
_KIND_OF_FIELD = {
    "readings": Kind.READINGS,
    "expanded_uncertainty": Kind.CERTIFICATE,
    "half_width": Kind.LIMITS,
    "limits": Kind.RANGE,
    "standard_uncertainty": Kind.STANDARD_UNCERTAINTY,
    "resolution": Kind.RESOLUTION,
    "specification": Kind.SPECIFICATION,
}


def to_document(draft: Draft) -> Document:
    """Never fails: what cannot be read is passed on as typed, and the engine refuses it."""
    draft = with_decimal_points(draft)
    typed = {name: text.strip() for name, text in draft.settings.items()}
    if filled(draft.results):
        typed["unit"] = ""
    document: Document = {
        "format": 1,
        **{name: typed[name] for name in ("title", "description", "model", "unit", "method", "rounding")},
        **{name: _described(getattr(draft, name)) for name in _DESCRIBED},
        "coverage_probability": _probability(typed["coverage_probability"]),
        "k": typed["k"] if typed["method"] == "fixed_k" else "",
        "second_order": typed["second_order"] == "yes",
        "parameters": {row["name"]: row["value"] for _place, row in filled(draft.parameters)},
        "inputs": [input_document(row, has_model=bool(typed["model"])) for row in counted_rows(draft)],
        "fits": fit_entries(draft),
        "correlations": [[r["first"], r["second"], r["coefficient"]] for _place, r in filled(draft.correlations)],
        "paired": [paired_symbols(row) for _place, row in filled(draft.paired)],
        "monte_carlo": {name: _whole(typed[name]) for name in ("trials", "seed", "interval") if typed[name]},
    }
    if _needs_format_2(document):
        document["format"] = 2
    return {name: value for name, value in document.items() if value or name == "inputs"}


def _described(rows: list[TypedFields]) -> list[TypedFields]:
    return [{name: text for name, text in row.items() if text} for _place, row in filled(rows)]


def _needs_format_2(document: Document) -> bool:
    """Any other budget stays the very file that it was, so that its runs still belong to it."""
    if any(document.get(name) for name in (*_DESCRIBED, "fits")) or len(split_equations(document["model"])) > 1:
        return True
    amounts = [text for item in (*document["inputs"], document["parameters"]) for text in item.values()]
    formulas = [text for text in amounts if isinstance(text, str) and is_formula(text)]
    if any(map(calls_a_newer_function, [document["model"], *formulas])):
        return True
    return any(_INPUT_FIELDS_OF_FORMAT_2 & item.keys() for item in document["inputs"])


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
            item["reads"] = asked["reads"]
        case kind if kind in SPECIFICATIONS:
            item["specification"] = {name: asked[name] for name in TERMS if asked[name]}
        case Kind.EXACT:
            item["distribution"] = "constant"
    if asked.get("confidence"):
        item["confidence"] = _level(asked["confidence"])
    if not has_model and asked["sensitivity"]:
        item["sensitivity"] = asked["sensitivity"]
    return item


def _level(text: str) -> str:
    """Under its label, 99 is a percentage."""
    try:
        return f"{text} %" if parse_number(text) > 1 else text
    except ValueError:
        return text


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
    results, intermediates = ([_described_row(item) for item in document.get(name) or ()] for name in _DESCRIBED)
    if results and not results[0]["unit"]:
        results[0]["unit"] = settings["unit"]
    draft = Draft(
        results=results,
        intermediates=intermediates,
        settings=settings,
        inputs=[_row(item) for item in document.get("inputs") or ()],
        fits=[typed_fit(entry) for entry in document.get("fits") or ()],
        parameters=[{"name": name, "value": _line(v)} for name, v in (document.get("parameters") or {}).items()],
        correlations=[
            {"first": first, "second": second, "coefficient": _line(coefficient)}
            for first, second, coefficient in document.get("correlations") or ()
        ],
        paired=[{"symbols": ", ".join(group)} for group in document.get("paired") or ()],
    )
    return with_spaced_arguments(draft)


def _described_row(item: Mapping[str, Any]) -> TypedFields:
    return {
        "symbol": _line(item["symbol"]),
        "unit": _line(item.get("unit")),
        "description": _text(item.get("description")),
    }


def _kind_of(item: Mapping[str, Any]) -> Kind:
    given = {name for name, value in item.items() if _text(value).strip()}
    kind = next((kind for name, kind in _KIND_OF_FIELD.items() if name in given), Kind.EXACT)
    is_rectangular = "distribution" not in given or item["distribution"] == "rectangular"
    if kind == Kind.SPECIFICATION and (given & {"k", "confidence"} or not is_rectangular):
        return Kind.SHAPED_SPECIFICATION
    return kind


def _row(item: Mapping[str, Any]) -> TypedFields:
    terms = item.get("specification") or {}
    low, high = item.get("limits") or ("", "")
    typed = {name: _line(item.get(name)) for name in INPUT_FIELDS if name != "readings"} | {
        "kind": _kind_of(item).value,
        **{name: _line(terms.get(name)) for name in TERMS},
        "resolution": unsigned(_line(item.get("resolution")).strip()),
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
