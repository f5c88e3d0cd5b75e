"""The validation set: budgets and calibrations with expected results, and the comparison of Plateau with them.

In a case, `expect` maps a path in the result to an exact value or to [value, tolerance]; `warnings` lists codes that
must appear; `refused` lists words that the error must contain; `published` holds the figures that the source prints.
For a calibration, a unit may follow the tolerance, and `published` is by path.
"""

import json
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from calculations.calibration import calibration_json, first_error, read_calibration_file
from calculations.engine import BudgetError, convert, evaluate
from calculations.examples.procedures import starter_procedure, worked_examples

Case = dict[str, Any]
MISSING = "missing"

_PUBLISHED_PATHS = {
    **{name: name for name in ("estimate", "u", "u_second_order", "dof")},
    **{name: f"methods.gum.{name}" for name in ("U", "k", "low", "high")},
    **{f"U_{method}": f"methods.{method}.U" for method in ("pn", "pn_sampled", "convolution", "monte_carlo")},
    **{f"mc_{name}": f"methods.monte_carlo.{name}" for name in ("mean", "u", "low", "high")},
}
_ASSUMED_SHAPE = {"U": "methods.convolution.U", "k": "methods.convolution.k"}
# Sources that did not take U and k from the first-order GUM method.
_OTHER_PUBLISHED_PATHS = {
    "micrometer": {"k": "methods.pn.k"},
    "ea402-s4": {"u": "u_second_order", "U": "methods.monte_carlo.U"},
    **dict.fromkeys(("ea402-s9", "ea402-s10", "ea402-s11"), _ASSUMED_SHAPE),
}
_REMARKS = {
    "ea402-s4": "The published u and U include second-order terms.",
    "ea402-s6": "The published figures come from rounded inputs.",
    **dict.fromkeys(("ea402-s9", "ea402-s10", "ea402-s11"), "The published k comes from an assumed shape."),
}


@dataclass(frozen=True)
class Figure:
    """One line of the comparison. `holds` is None for a published figure that has no expected value."""

    path: str
    computed: Any
    holds: bool | None
    expected: Any = None
    tolerance: float | None = None
    published: float | None = None
    unit: str = ""


@dataclass(frozen=True)
class Outcome:
    case: Case
    figures: list[Figure]

    @property
    def misses(self) -> list[Figure]:
        return [figure for figure in self.figures if figure.holds is False]

    @property
    def remark(self) -> str:
        return _REMARKS.get(self.case["id"], "")


def cases() -> list[Case]:
    """Those that hold a budget."""
    return _read("first", "published", "edges", "statements", "models")


def calibration_cases() -> list[Case]:
    return [*worked_examples(), *_read("calibrations")]


def _read(*names: str) -> list[Case]:
    files = (Path(__file__).parent / "cases" / f"{name}.json" for name in names)
    return [case for file in files for case in json.loads(file.read_text(encoding="utf-8"))]


def check_case(case: Case) -> Outcome:
    try:
        result = _result(case)
    except BudgetError as error:
        return Outcome(case, [_error_figure(case, error)])
    if "refused" in case:
        return Outcome(case, [Figure("refusal", "accepted", False, _naming(case))])

    published = _published(case)
    figures = [
        _compare(path, _computed(result, path, expected), expected, published.get(path))
        for path, expected in case["expect"].items()
    ]
    figures += [
        Figure(path, _look_up(result, path), None, published=value)
        for path, value in published.items()
        if path not in case["expect"]
    ]
    codes = [warning["code"] for warning in result["warnings"]]
    figures += [_compare("warning", code if code in codes else MISSING, code) for code in case.get("warnings", [])]
    return Outcome(case, figures)


def _result(case: Case) -> dict[str, Any]:
    if "budget" in case:
        return evaluate(case["budget"]).to_dict()
    results = read_calibration_file(case["calibration"], starter_procedure).evaluate()
    if error := first_error(results):
        raise error
    return calibration_json(results)


def _published(case: Case) -> dict[str, float]:
    figures: dict[str, float] = case.get("published", {})
    if "calibration" in case:
        return figures
    paths = _PUBLISHED_PATHS | _OTHER_PUBLISHED_PATHS.get(case["id"], {})
    return {paths[name]: value for name, value in figures.items() if name in paths}


def _computed(result: dict[str, Any], path: str, expected: Any) -> Any:
    """In the expected value's unit, if that has one."""
    computed = _look_up(result, path)
    if not (isinstance(expected, list) and len(expected) == 3 and type(computed) in (int, float)):
        return computed
    unit = _look_up(result, f"{path.rpartition('.')[0]}.unit")
    try:
        return float(convert(Decimal(repr(computed)), unit, expected[2]))
    except BudgetError:
        return f"{computed} {unit}"


def _error_figure(case: Case, error: BudgetError) -> Figure:
    if "refused" not in case:
        return Figure("refusal", error.message, False, "accepted")
    said = f"{error.field} {error.message}".lower()
    holds = all(word.lower() in said for word in case["refused"])
    return Figure("refusal", _naming(case) if holds else error.message, holds, _naming(case))


def _naming(case: Case) -> str:
    return "error names " + ", ".join(f"“{word}”" for word in case["refused"])


def _compare(path: str, computed: Any, expected: Any, published: float | None = None) -> Figure:
    if isinstance(expected, float):  # its last bit depends on the machine
        expected = [expected, 1e-12 * abs(expected)]
    if not isinstance(expected, list):
        return Figure(path, computed, computed == expected, expected, published=published)
    value, tolerance, *unit = expected
    holds = type(computed) in (int, float) and abs(computed - value) <= tolerance
    return Figure(path, computed, holds, value, tolerance, published, "".join(unit))


def _look_up(result: Any, path: str) -> Any:
    for key in path.split("."):
        try:
            result = result[int(key)] if isinstance(result, list) else result[key]
        except (KeyError, IndexError, TypeError):
            return MISSING
    return result
