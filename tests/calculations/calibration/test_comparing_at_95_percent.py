from decimal import Decimal

import pytest
from scipy import stats

from calculations.calibration import Limits, state_result
from calculations.calibration.warnings import tolerance_too_small
from calculations.engine import evaluate
from calculations.engine.methods import ANALYTICAL

NORMAL = {"symbol": "x", "distribution": "normal", "value": "0.85", "standard_uncertainty": "0.1"}
RECTANGLE = {"symbol": "x", "distribution": "rectangular", "half_width": "1"}


def figures(entry=NORMAL, cmc=None, limits=("-1", "1"), methods=ANALYTICAL, **settings):
    document = {"model": "y = x", "inputs": [entry]} | settings
    evaluation = evaluate(document, methods)
    return state_result(document, evaluation, cmc and Decimal(cmc), Limits(*limits).interval, "guard_band", Decimal(1))


@pytest.mark.parametrize(
    ("settings", "U"),
    [
        ({"coverage_probability": 0.6827}, "0.10"),
        ({"coverage_probability": 0.6827, "method": "gum"}, "0.10"),
        ({"coverage_probability": 0.99, "method": "pn"}, "0.26"),
        ({"method": "fixed_k", "k": 1}, "0.10"),
        ({"method": "fixed_k", "k": 3}, "0.30"),
    ],
)
def test_the_guard_band_and_the_tur_do_not_depend_on_the_stated_coverage(settings, U):
    result = figures(**settings)
    assert (result.U, result.U_95, result.low_95) == (U, "0.20", None)
    assert (result.conformity.acceptance, result.conformity.verdict, result.conformity.tur) == (
        Limits("-0.80", "0.80"),
        "fail",
        "5.0",
    )


@pytest.mark.parametrize(
    ("entry", "settings"),
    [
        (NORMAL, {}),
        (NORMAL, {"coverage_probability": 0.9545}),
        (RECTANGLE, {"method": "fixed_k"}),
        (RECTANGLE, {"method": "fixed_k", "k": 1.65}),
        (NORMAL | {"dof": 4}, {"method": "fixed_k", "k": 2.87}),
    ],
)
def test_a_result_at_about_95_percent_is_compared_as_it_is(entry, settings):
    result = figures(entry, limits=("-2", "2"), **settings)
    assert result.U_95 is None
    assert Decimal(result.conformity.acceptance.upper) == 2 - Decimal(result.U)


@pytest.mark.parametrize(
    ("settings", "cmc", "U", "U_95", "raised"),
    [
        ({"coverage_probability": 0.6827}, "0.15", "0.10", "0.20", False),
        ({"coverage_probability": 0.6827}, "0.4", "0.21", "0.40", True),  # 0.4/1.96 = 0.204
        ({"method": "fixed_k", "k": 3}, "0.24", "0.36", "0.24", True),
        ({"method": "fixed_k", "k": 3}, "0.2", "0.30", "0.20", False),
    ],
)
def test_the_cmc_is_compared_at_95_percent(settings, cmc, U, U_95, raised):
    result = figures(cmc=cmc, **settings)
    assert (result.U, result.U_95, result.raised_to_cmc) == (U, U_95, raised)


def test_the_results_own_distribution_gives_the_interval():
    assert figures(RECTANGLE, coverage_probability=0.68).U_95 == "0.95"
    assert f"{stats.t.ppf(0.975, 2) / 10:.2f}" == figures(NORMAL | {"dof": 2}, coverage_probability=0.68).U_95


def test_a_skewed_result_is_guarded_by_the_ends_of_its_interval_at_95_percent():
    entry = NORMAL | {"value": "0", "standard_uncertainty": "0.5"}
    sampled = {"model": "y = exp(x)", "coverage_probability": 0.68, "monte_carlo": {"trials": 100_000}}
    result = figures(entry, limits=("0", "5"), methods=None, **sampled)
    ends = stats.lognorm(0.5).ppf([0.025, 0.975])
    assert [float(result.low_95), float(result.high_95)] == pytest.approx(ends, abs=0.1)
    assert Decimal(result.conformity.acceptance.upper) == 5 - (Decimal(result.high_95) - Decimal(result.estimate))


@pytest.mark.parametrize(
    ("entry", "k", "coverage"),
    [
        (NORMAL, 2, "0.954"),
        (NORMAL, 3, "0.997"),
        (NORMAL, 3.5, "0.9995"),
        (NORMAL, 6, "0.9999"),
        (RECTANGLE, 3, "0.9999"),
    ],
)
def test_a_fixed_factor_never_covers_everything(entry, k, coverage):
    assert figures(entry, method="fixed_k", k=k).coverage_probability == coverage


@pytest.mark.parametrize(
    ("limits", "settings", "warned"),
    [
        (("-0.19", "0.19"), {}, True),
        (("-0.2", "0.2"), {}, False),
        (("0.7", "1"), {}, True),
        ((None, "0.05"), {}, True),
        (("0", None), {}, False),
        (("-0.15", "0.15"), {"coverage_probability": 0.68}, True),
    ],
)
def test_a_tolerance_below_the_uncertainty_is_warned_of(limits, settings, warned):
    assert bool(tolerance_too_small(figures(limits=limits, **settings), "")) is warned
