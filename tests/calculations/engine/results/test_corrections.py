"""The old figures in these tests are those that release 1.0.0 printed."""

from dataclasses import replace

import pytest

from calculations.engine import evaluate
from calculations.engine.methods import MAIN_METHODS
from calculations.engine.results.corrections import corrected_rules
from tests.calculations.engine.builders import budget, normal, rectangle

SAMPLED = {"method": "monte_carlo", "distribution": "sampled"}
PAIRS = [
    {"symbol": "x", "readings": [10.01, 10.03, 10.02, 10.025]},
    {"symbol": "y", "readings": [5.001, 5.012, 5.003, 5.011]},
]
TRAPEZOID = budget("a + b", rectangle("a", 1.5), rectangle("b", 0.5), rounding="up")


def explained(document, printed, **fields):
    new = evaluate(document | {"monte_carlo": {"trials": 100_000}}, MAIN_METHODS)
    was = replace(new.reported, u_from=None, **printed)
    old = replace(new, reported=was, notes=None, **{"engine_version": "1.0.0"} | fields)
    return [correction.code for correction in corrected_rules(document, old, new)]


@pytest.mark.parametrize(
    ("document", "printed", "expected"),
    [
        (TRAPEZOID, {"method": "pn", "distribution": "pn", "U": "1.6", "k": "1.74"}, ["exact_digit"]),
        (budget("x - y", *PAIRS, paired=[["x", "y"]]), SAMPLED | {"k": "1.85"}, ["groups", "k_over_u"]),
        (budget("x", normal("x", dof=4), method="monte_carlo"), {"k": "1.96"}, ["k_over_u"]),
        (
            budget("1/x", normal("x", 1, 0.004)),
            SAMPLED | {"symmetric": False},
            ["confirmed_linearisation", "slight_skew"],
        ),
        (
            budget("atan2(y, x)", normal("x", -1, 0.003), normal("y", 0, 0.003), unit="°"),
            SAMPLED | {"symmetric": False, "U": "180"},
            ["angle_cut"],
        ),
        (TRAPEZOID, {}, []),
    ],
)
def test_a_difference_is_traced_to_its_rule(document, printed, expected):
    assert explained(document, printed) == expected


@pytest.mark.parametrize("fields", [{"estimate_text": "1"}, {"u": 5.0}, {"engine_version": "1.1.0"}])
def test_no_rule_excuses_another_estimate_another_u_or_a_result_of_this_engine(fields):
    assert explained(TRAPEZOID, {"method": "pn", "U": "1.6"}, **fields) == []
