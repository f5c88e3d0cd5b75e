import math
import random

import pytest
from scipy import stats

from benchmarks.engine_accuracy import random_budget
from calculations.engine import BudgetError, evaluate
from calculations.engine.methods import MAIN_METHODS
from calculations.engine.units.rounding import round_uncertainty
from tests.calculations.engine.builders import (
    analyse,
    assert_ends,
    budget,
    codes,
    error_of,
    normal,
    rectangle,
    sample,
    shaped,
)


def test_auto_passes_over_pn_when_it_misses_the_printed_digit():
    result = analyse("a + b", normal("a", dof=1), normal("b", dof=1))
    assert result.methods["pn"].agrees is False
    assert (result.reported.method, result.reported.U) == ("convolution", "25")  # two Cauchy scales add: 2 × 12.706


@pytest.mark.parametrize("methods", [["pn"], ["gum", "pn", "convolution"], []])
def test_auto_reports_nothing_that_the_reference_has_not_checked(methods):
    result = evaluate(budget("a*b", normal("a", 10, 0.01), normal("b", 10, 0.01)), methods)
    assert result.reported is None
    assert list(result.methods) == methods
    assert all(method.agrees is None for method in result.methods.values())


def test_auto_reports_pn_for_a_nonlinear_model_once_the_trials_agree():
    result = sample("a*b", normal("a", 10, 0.01), normal("b", 10, 0.01))
    assert (result.reference, result.reported.method) == ("monte_carlo", "pn")


def test_a_method_chosen_by_name_is_reported_with_its_disagreement():
    result = analyse("a", rectangle("a"), method="gum")
    gum, gap = result.methods["gum"], 1.959963985 / math.sqrt(3) - 0.95
    assert (result.reported.U, codes(result)) == ("1.1", ["method_disagrees"])
    assert (gum.d_low, gum.d_high, gum.deviation) == pytest.approx((gap, gap, gap / 0.95))
    assert (gum.delta, gum.validated) == (0.005, False)


def test_a_method_chosen_by_name_that_does_not_apply_is_an_error_with_the_reason():
    error = error_of("a", shaped("arcsine", "a", half_width=1), method="pn")
    assert error.field == "method"
    assert "arcsine distribution of a" in error.message


def test_an_unknown_method_is_refused():
    with pytest.raises(BudgetError, match="not a known method"):
        evaluate(budget("a", normal("a")), ["best"])


def test_too_few_trials_stop_auto_only_where_they_are_the_reference():
    fields = {"coverage_probability": 0.9999}
    assert not sample("a", normal("a"), trials=10_000, **fields).methods["monte_carlo"].applies
    assert error_of("a^3", normal("a", 9), **fields).field == "monte_carlo.trials"
    assert "unchecked" in codes(sample("a^3", normal("a", 9), trials=10_000, method="gum", **fields))


def test_fixed_k_states_the_coverage_that_it_really_gives():
    assert analyse("a", rectangle("a"), k=1.5).methods["fixed_k"].coverage == pytest.approx(1.5 / math.sqrt(3))
    sampled = sample("exp(a)", normal("a", 0, 0.5)).methods["fixed_k"]  # 1 ± 1 holds all below 2
    assert sampled.coverage == pytest.approx((1 + math.erf(2 * math.log(2) / math.sqrt(2))) / 2, abs=0.003)


@pytest.mark.parametrize("rounding", ["nearest", "up"])
def test_auto_prints_the_exact_U_of_every_linear_budget(rounding):
    generator, passed_over = random.Random(7), 0
    for _ in range(150):
        result = evaluate(random_budget(generator) | {"rounding": rounding}, ["pn", "convolution"])
        assert f"{round_uncertainty(result.methods['convolution'].U, rounding):f}" == result.reported.U
        passed_over += result.methods["pn"].agrees and result.reported.method != "pn"
    assert passed_over > 5  # budgets in which agreeing was not enough


@pytest.mark.parametrize("model", ["20*log10(x)", "sqrt(x)", "ln(x)", "x^1.5"])
@pytest.mark.parametrize("readings", [[2.004, 2.003], [2.004, 1.996, 2.011], [2.004, 1.996, 2.011, 2.02]])
def test_few_readings_under_a_root_or_logarithm_state_the_same_for_every_seed(model, readings):
    entry = {"symbol": "x", "readings": readings}
    runs = [
        evaluate(budget(model, entry, monte_carlo={"seed": seed, "trials": 200_000}), MAIN_METHODS)
        for seed in range(1, 5)
    ]
    assert {run.reported for run in runs} == {runs[0].reported}
    assert runs[0].reported.k == f"{stats.t.ppf(0.975, len(readings) - 1):.2f}"
    assert {code for run in runs for code in codes(run)} <= {"outside_domain"}


def test_lost_trials_count_in_the_tail_where_the_linearised_model_puts_them():
    low, high = (math.sqrt(2.7 + z) - math.sqrt(2.7) for z in (-1.959964, 1.959964))  # 0.35 % lie below zero
    rising, falling = (sample(model, normal("x", 2.7)) for model in ("sqrt(x)", "-sqrt(x)"))
    assert_ends(rising.methods["monte_carlo"], low, high)
    assert_ends(falling.methods["monte_carlo"], -high, -low)
    assert rising.methods["monte_carlo"].outside_domain == pytest.approx(200_000 * stats.norm.cdf(-2.7), rel=0.15)
    assert "outside_domain" in codes(rising)


@pytest.mark.parametrize("trials", [50_000, "adaptive"])
def test_too_many_lost_trials_refuse_monte_carlo_but_not_a_method_chosen_by_name(trials):
    entry = normal("x", 2.4)  # 0.82 % lie below zero, and 0.5 % may
    for method in ("auto", "monte_carlo"):
        assert "sqrt" in error_of("sqrt(x)", entry, method=method, monte_carlo={"trials": trials}).message
    result = sample("sqrt(x)", entry, method="gum", trials=trials)
    assert (result.reported.U, result.methods["monte_carlo"].applies) == ("0.63", False)  # 1.96/(2√2.4)
    assert "unchecked" in codes(result)


def test_auto_reports_the_trials_when_they_are_off_centre_although_their_U_is_the_same():
    result = sample("x + 0.05*x^2", normal("x"))  # the ends are ±1.96 + 0.19
    assert (result.reported.method, result.reported.symmetric) == ("monte_carlo", False)
    assert (result.reported.u_from, result.methods["pn"].confirmed) == ("first_order", False)


@pytest.mark.parametrize(
    ("model", "fields", "u", "u_from"),
    [
        ("x + 0.001*x^3 + 0*z", {}, 1, "first_order"),
        ("x + 0.1*x^3 + 0*z", {}, math.sqrt(1.75), "trials"),
        ("x^2 + 0*z", {}, math.sqrt(2), "trials"),
        ("x + 0.1*x^3 + 1e-6*z", {"correlations": [["x", "z", 0.5]]}, math.sqrt(1.75), "trials"),
        ("z + 1e-6*x^3", {"correlations": [["x", "z", 0.5]]}, 1, "first_order"),
    ],
)
def test_k_multiplies_the_u_of_the_table_unless_first_order_fails(model, fields, u, u_from):
    result = sample(model, normal("x"), normal("z", dof=4), method="monte_carlo", **fields)
    assert result.stated_u == (pytest.approx(u, rel=0.02), u_from)
    assert result.methods["monte_carlo"].k == pytest.approx(result.methods["monte_carlo"].U / result.stated_u[0])
