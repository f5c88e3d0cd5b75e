import math

import pytest

from calculations.engine import BudgetError, evaluate
from tests.calculations.engine.builders import analyse, budget, codes, normal, rectangle, refusal, sample, shaped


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
    error = refusal("a", shaped("arcsine", "a", half_width=1), method="pn")
    assert error.field == "method"
    assert "arcsine distribution of a" in error.message


def test_an_unknown_method_is_refused():
    with pytest.raises(BudgetError, match="not a known method"):
        evaluate(budget("a", normal("a")), ["best"])


def test_too_few_trials_stop_auto_only_where_they_are_the_reference():
    fields = {"coverage_probability": 0.9999}
    assert not sample("a", normal("a"), trials=10_000, **fields).methods["monte_carlo"].applies
    assert refusal("a^3", normal("a", 9), **fields).field == "monte_carlo.trials"
    assert "unchecked" in codes(sample("a^3", normal("a", 9), trials=10_000, method="gum", **fields))


def test_fixed_k_states_the_coverage_that_it_really_gives():
    assert analyse("a", rectangle("a"), k=1.5).methods["fixed_k"].coverage == pytest.approx(1.5 / math.sqrt(3))
    sampled = sample("exp(a)", normal("a", 0, 0.5)).methods["fixed_k"]  # 1 ± 1 holds all below 2
    assert sampled.coverage == pytest.approx((1 + math.erf(2 * math.log(2) / math.sqrt(2))) / 2, abs=0.003)
