"""Each file in issued-by-1.0.0 is one point as release 1.0.0 issued it, on sample data. None may be remade."""

import json
from pathlib import Path

import pytest

from calculations.engine.results.evaluation import ENGINE_VERSION
from uncertainty_app.calibrations.point_result import PointResult
from uncertainty_app.certificates.content import Content
from uncertainty_app.certificates.recompute.points import recompute_point


def stored(name):
    return json.loads((Path(__file__).with_name("issued-by-1.0.0") / f"{name}.json").read_bytes())


def recomputed(name, engine_version="1.0.0", verdict=None, **figures):
    record = stored(name)
    (point,) = record["content"]["sections"][0]["points"]
    point.update(figures)
    point["evaluation"]["engine_version"] = engine_version
    if verdict:
        point["conformity"]["verdict"] = verdict
    content = Content.model_validate(record["content"])
    standards = PointResult.restored(record["stated"]).standards
    return recompute_point(content, content.sections[0], content.points[0], standards)


CORRECTED = [
    ("rounded_up", "exact_digit", "U", "1.6", "1.7"),  # the trapezoid's 2 − √0.15 = 1.613
    ("paired", "groups", "k", "1.85", "3.18"),  # t(3)
    ("line", "groups", "U", "0.030", "0.034"),  # t(3) × 0.010 677
    ("phase", "angle_cut", "symmetric", False, True),
    ("skew", "slight_skew", "symmetric", False, True),
    ("sampled_student", "k_over_u", "u_from", "trials", "first_order"),
    ("one_sigma", "at_95_percent", "verdict", "pass", "fail"),  # 0.5 is not within 2 − 1.96
    ("three_sigma", "fixed_k_coverage", "coverage_probability", "1", "0.9995"),  # 2Φ(3.5) − 1
    ("shared", "shared_value", "u", "0.141", "0.200"),
    ("mil", "new_units", "estimate", "6.00", "1.127"),  # 1 mm + 5 × 0.0254 mm
    ("strain", "angle_or_strain_width", "u", "0.00500", "5.00"),
    ("angle_width", "angle_or_strain_width", "u", "0.707", "0.450"),  # 0.5 % of 90°
    ("correlated_fixed_k", "group_probabilities", "coverage_probability", None, "0.954"),  # 2Φ(2) − 1
]


@pytest.mark.parametrize(("name", "rule", "figure", "old", "new"), CORRECTED)
def test_a_difference_is_traced_to_its_corrected_rule(name, rule, figure, old, new):
    result = recomputed(name)
    points = (result.point, result.again)
    assert [getattr(point.conformity if figure == "verdict" else point, figure) for point in points] == [old, new]
    assert rule in [one.code for one in result.rules]
    assert (figure in result.differences, result.unexplained) == (True, [])


@pytest.mark.parametrize("name", [case[0] for case in CORRECTED])
def test_the_same_difference_from_todays_engine_is_unexplained(name):
    result = recomputed(name, ENGINE_VERSION)
    assert (result.rules, bool(result.unexplained)) == ((), True)


@pytest.mark.parametrize(
    ("name", "damage", "figure"),
    [
        ("unchanged", {"U": "2.1"}, "U"),
        ("paired", {"U": "0.0046"}, "U"),
        ("shared", {"estimate": "0.01"}, "estimate"),
        ("rounded_up", {"verdict": "conditional_pass"}, "verdict"),
        ("three_sigma", {"u": "1.10"}, "u"),
    ],
)
def test_a_corrected_rule_does_not_excuse_another_difference(name, damage, figure):
    assert figure in recomputed(name, **damage).unexplained


def test_what_no_rule_touches_is_the_same_and_fields_added_since_are_no_difference():
    assert recomputed("unchanged").agrees
    result = recomputed("one_sigma")
    assert (result.again.U_95, "U_95" in result.differences) == ("2.0", False)


def test_a_budget_that_is_now_refused_gives_the_cause():
    result = recomputed("comma")
    assert (result.agrees, result.is_waiting, "1,000" in result.error) == (False, False, True)
