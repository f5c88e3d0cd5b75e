import math

import pytest
from scipy import stats

from calculations.engine import Cancelled, evaluate
from calculations.engine.propagation.sampling import runner
from calculations.engine.propagation.sampling.draws import Source
from tests.calculations.engine.builders import assert_ends, budget, normal, rectangle, sample, shaped

K = stats.norm.ppf(0.975)


def stated(*symbols):
    return {"results": [{"symbol": symbol} for symbol in symbols], "coverage_probability": 0.95}


def trials_of(evaluation):
    return {symbol: result.methods["monte_carlo"] for symbol, result in evaluation.results.items()}


def test_each_result_has_its_own_distribution_and_their_correlations_are_those_of_the_model():
    found = trials_of(sample("s = a + b\ne = exp(a)\nc = a", normal("a"), normal("b", u=2), **stated("s", "e", "c")))
    assert_ends(found["s"], -K * math.sqrt(5), K * math.sqrt(5))
    assert_ends(found["e"], math.expm1(-K), math.expm1(K))
    assert_ends(found["c"], -K, K)
    assert found["c"].correlations == pytest.approx({"s": 5**-0.5, "e": (math.e - 1) ** -0.5}, abs=0.015)


def test_each_input_is_drawn_once(monkeypatch):
    drawn, draw = [], Source.draw
    monkeypatch.setattr(Source, "draw", lambda source, shape: drawn.append(source.size) or draw(source, shape))
    sample("p = a*b\nq = a + b\nr = p*q", normal("a", 5), normal("b", 5), trials=20_000, **stated("p", "q", "r"))
    assert sum(drawn) == 2 * 20_000


@pytest.mark.parametrize(
    ("steps", "whole"),
    [
        ("y = z*z\nz = a + b", "y = (a + b)*(a + b)"),
        ("y = w + z + z\nw = z*b\nz = a*b", "y = a*b*b + 2*a*b"),
        ("y = (z + a)*z - z\nz = a - b", "y = (2*a - b - 1)*(a - b)"),
    ],
)
def test_a_step_that_is_used_several_times_gives_what_the_whole_formula_gives(steps, whole):
    split, one = (sample(model, normal("a", 3), normal("b", 1), trials=20_000) for model in (steps, whole))
    assert pytest.approx(one.methods["monte_carlo"].U, rel=1e-6) == split.methods["monte_carlo"].U


def test_inputs_of_different_results_keep_their_correlation():
    inputs = normal("a"), rectangle("b"), normal("unstated")
    links = [["a", "b", 0.8], ["a", "unstated", 0.1]]
    found = trials_of(sample("x = a\ny = b\nz = unstated", *inputs, correlations=links, **stated("x", "y")))
    assert found["x"].correlations["y"] == pytest.approx(0.8, abs=0.005)
    assert_ends(found["y"], -0.95, 0.95)


def test_the_trials_give_the_correlation_only_where_first_order_does_not_describe_a_result():
    model = "p = a^2\nq = a^2 + b^2\nx = a\ny = a + b"
    results = sample(model, normal("a"), normal("b"), **stated("p", "q", "x", "y")).results
    assert results["p"].correlations["q"] == results["q"].correlations["p"] == pytest.approx(0.5**0.5, abs=0.01)
    assert results["x"].correlations["p"] == pytest.approx(0, abs=0.02)
    assert results["x"].correlations["y"] == pytest.approx(0.5**0.5, rel=1e-12)


def test_a_result_with_no_variance_has_no_correlation_from_the_trials():
    few = shaped("student", "b", value=0, standard_uncertainty=1, dof=2)
    found = trials_of(sample("x = a\ny = a + b", normal("a"), few, **stated("x", "y")))
    assert found["x"].correlations == {"y": None}


def test_trials_that_one_result_loses_do_not_touch_the_others():
    model = "x = a\nfew = sqrt(a + 3)\nmany = ln(a + 0.5)"
    found = trials_of(sample(model, normal("a"), method="gum", **stated("x", "few", "many")))
    assert not found["many"].applies
    assert "ln meets" in found["many"].reason
    assert "sqrt" not in found["many"].reason
    assert found["few"].outside_domain == pytest.approx(200_000 * stats.norm.cdf(-3), rel=0.25)
    assert found["x"].outside_domain == 0
    assert_ends(found["x"], -K, K)
    assert 0.98 < found["x"].correlations["few"] < 1


def test_correlations_that_cannot_be_drawn_stop_only_the_results_that_they_reach():
    inputs = normal("a"), rectangle("b"), normal("c")
    found = trials_of(sample("x = a + b\ny = c", *inputs, correlations=[["a", "b", 0.99]], **stated("x", "y")))
    assert "cannot have a correlation" in found["x"].reason
    assert_ends(found["y"], -K, K)


def test_adaptive_stopping_waits_for_the_slowest_result():
    def count(*symbols):
        found = trials_of(sample("quick = a\nslow = 9.4*a", normal("a"), trials="adaptive", **stated(*symbols)))
        return {result.trials for result in found.values()}

    [quick], [slow], [both] = count("quick"), count("slow"), count("quick", "slow")
    assert quick < slow == both


def test_threads_change_nothing_and_a_run_in_several_chunks_can_be_cancelled(monkeypatch):
    monkeypatch.setattr(runner, "_MOST_HELD", 1 << 18)
    document = budget(
        "x = a\ny = a*b", normal("a"), normal("b", 4), monte_carlo={"trials": 300_000}, **stated("x", "y")
    )
    shares = []
    on_one = evaluate(document, ["monte_carlo"], threads=1, progress=shares.append)
    assert on_one == evaluate(document, ["monte_carlo"], threads=3)
    assert_ends(trials_of(on_one)["x"], -K, K)
    assert shares == sorted(shares)
    assert len(set(shares)) > 4

    def cancel(share):
        if 0.5 < share < 1:
            raise Cancelled

    with pytest.raises(Cancelled):
        evaluate(document, ["monte_carlo"], progress=cancel)
