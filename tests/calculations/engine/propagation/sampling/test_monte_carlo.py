import math
import threading
import tracemalloc

import numpy as np
import pytest
from scipy import stats

from calculations.engine import Cancelled, evaluate
from calculations.engine.budget.shapes import Shape
from calculations.engine.propagation.sampling.draws import Source
from calculations.engine.propagation.sampling.order import OrderStatistics
from calculations.engine.propagation.sampling.sample import CHUNK, Moments, Sample, Tally
from tests.calculations.engine.builders import assert_ends, budget, codes, constant, error_of, normal, rectangle, sample


@pytest.mark.parametrize(
    ("shape", "known"),
    [
        (Shape("normal", 2), stats.norm(0, 2)),
        *[(Shape("student", 2, dof), stats.t(dof, 0, 2)) for dof in (0.2, 1, 2.5, 30, 1e8)],
        (Shape("rectangular", 1 / math.sqrt(3)), stats.uniform(-1, 2)),
        (Shape("triangular", 1 / math.sqrt(6)), stats.triang(0.5, -1, 2)),
        (Shape("trapezoidal", math.sqrt(1.25 / 6), beta=0.5), stats.trapezoid(0.25, 0.75, -1, 2)),
        (Shape("arcsine", 1 / math.sqrt(2)), stats.arcsine(-1, 2)),
    ],
)
def test_draws_follow_their_distribution(shape, known):
    assert stats.kstest(Source((1,), 100_001).draw(shape).astype(float), known.cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("model", "function"),
    [
        *[(f"{name}(x)", getattr(math, name)) for name in ("sqrt", "exp", "log10", "sin", "cos", "tan", "asin")],
        *[(f"{name}(x)", getattr(math, name)) for name in ("acos", "atan", "sinh", "cosh", "tanh")],
        ("ln(x)", math.log),
        ("1/x", lambda x: 1 / x),
        ("x*x", lambda x: x * x),
        ("x^2.5", lambda x: x**2.5),
        ("(x - 0.6)^3", lambda x: (x - 0.6) ** 3),
        ("(1 + x)^x", lambda x: (1 + x) ** x),
        ("abs(x - 1)", lambda x: 1 - x),
        ("min(x, 2*x - 0.3)", lambda x: min(x, 2 * x - 0.3)),
        ("atan2(x, -1)", lambda x: math.atan2(x, -1)),
    ],
)
def test_a_monotonic_function_maps_the_quantiles_at_any_size_of_spread(model, function):
    wide = sample(model, rectangle("x", 0.4, value=0.5), trials=30_000).methods["monte_carlo"]
    assert_ends(wide, *sorted(function(x) - function(0.5) for x in (0.12, 0.88)))
    narrow = sample(model, rectangle("x", 1e-20, value=0.5), trials=30_000).methods["monte_carlo"]
    U = 0.95e-20 * abs(function(0.500001) - function(0.499999)) / 2e-6
    assert_ends(narrow, -U, U)


def test_a_large_common_value_does_not_damage_a_nonlinear_spread():
    result = sample("f/g - 1", normal("f", 1e7, 3e-11), normal("g", 1e7, 4e-11))
    assert result.methods["monte_carlo"].u == pytest.approx(5e-18, rel=0.01, abs=0)
    assert codes(result) == []


def test_a_spread_that_doubles_cannot_resolve_is_warned_of():
    assert "precision" in codes(sample("(a + b^3) - a", normal("a", 0, 1e14), normal("b", 1, 0.01), trials=10_000))


def test_a_divisor_that_can_vanish_is_warned_of():
    assert "heavy_tails" in codes(sample("1/x", normal("x", 1, 0.5)))


def test_the_shortest_interval_of_a_falling_density_starts_at_zero():
    result = sample("a^2 + b^2", normal("a"), normal("b"), interval="shortest").methods["monte_carlo"]
    assert_ends(result, 0, stats.chi2.ppf(0.95, 2))


def test_a_sum_with_one_peak_agrees_with_the_convolution_on_its_shortest_interval():
    assert sample("a", rectangle("a"), interval="shortest").methods["monte_carlo"].agrees


@pytest.mark.parametrize("model", ["sqrt(x)", "ln(x)", "acos(x/top)"])
@pytest.mark.parametrize("top", [0.3, 1, 2, 7])
def test_an_input_whose_limits_touch_the_edge_of_the_domain_stays_inside(model, top):
    entry = {"symbol": "x", "distribution": "arcsine", "limits": [0, top]}
    assert sample(model, entry, parameters={"top": top}, trials=50_000).methods["monte_carlo"].applies


def test_moments_that_do_not_exist_are_null_and_k_falls_back_on_u():
    cauchy, two = (sample("a", normal("a", 0, 2, dof=dof)).methods["monte_carlo"] for dof in (1, 2))
    assert (cauchy.mean, cauchy.u, two.u, two.k) == (None, None, None, two.U / 2)
    assert abs(two.mean) < 0.1


def test_trials_outside_the_domain_name_the_function_and_their_share():
    message = error_of("exp(sqrt(a)) + ln(b)", normal("a", 1), rectangle("b", value=2), monte_carlo={}).message
    assert "sqrt meets a negative number in 15.9 %" in message or "sqrt meets a negative number in 15.8 %" in message
    assert "ln" not in message


@pytest.mark.parametrize("trials", [200_001, "adaptive"])
@pytest.mark.parametrize("model", ["a + b + c", "a*b + c"])
def test_the_threads_change_no_number_but_the_seed_does(model, trials):
    given = budget(model, normal("a", 2, dof=5), rectangle("b"), normal("c"), correlations=[["b", "c", 0.5]])
    one, three, other = (
        evaluate(given | {"monte_carlo": {"trials": trials, "seed": seed}}, ["monte_carlo"], threads=threads)
        for seed, threads in ((7, 1), (7, 3), (8, 1))
    )
    assert one == three
    assert one.methods["monte_carlo"].U != other.methods["monte_carlo"].U


def test_adaptive_stopping_reaches_the_tolerance_and_works_harder_for_a_finer_one():
    coarse, fine = (sample("a", normal("a", 0, u), trials="adaptive").methods["monte_carlo"] for u in (1.1, 9.9))
    assert 100_000 <= coarse.trials < fine.trials < 3_000_000
    assert fine.high == pytest.approx(9.9 * 1.959964, abs=2 * 0.05)


def test_too_few_trials_for_the_second_digit_are_warned_of():
    assert codes(sample("a", normal("a", 0, 4.9), trials=10_000, method="monte_carlo"))[0] == "few_trials"


@pytest.mark.parametrize("floor", [-np.inf, 0.0])
def test_counting_against_marks_gives_the_quantiles_of_a_full_sort(floor):
    trials = np.maximum(Source((2,), 2 * CHUNK + 1000).draw(Shape("student", 1, 3)), floor)
    tally = Tally(1.0)
    for part in np.split(trials, [CHUNK, 2 * CHUNK]):
        tally.add(part, Moments.of(part))
    counted, whole = tally.sample(), Sample(OrderStatistics(trials), tally.moments, 1.0)
    levels = [0, 1e-6, 0.025, 0.49, 0.75, 0.975, 1 - 1e-6, 1]
    assert counted.quantile(levels) == pytest.approx(whole.quantile(levels), rel=1e-4, abs=1e-5)
    assert tally.moments.deviation == pytest.approx(trials.astype(float).std(ddof=1), rel=1e-6)


def test_memory_does_not_grow_with_the_trials():
    tracemalloc.start()
    try:
        result = sample("a*c", normal("a"), constant("c", 2), trials=20_000_000, interval="shortest")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 50e6  # the trials alone would take 80 MB
    assert_ends(result.methods["monte_carlo"], -2 * 1.959964, 2 * 1.959964)


def test_the_histogram_is_the_density():
    histogram = sample("a", normal("a", 5), trials=1_000_000).methods["monte_carlo"].histogram
    edges = np.array(histogram["offsets"])
    assert histogram["density"] == pytest.approx(np.diff(stats.norm.cdf(edges)) / np.diff(edges), abs=0.01)


@pytest.mark.parametrize("trials", [300_000, "adaptive"])
def test_progress_rises_from_zero_to_one(trials):
    seen = []
    evaluate(budget("a", normal("a"), monte_carlo={"trials": trials}), progress=seen.append)
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)
    assert len(set(seen)) > 10


@pytest.mark.parametrize("method", ["monte_carlo", "pn_sampled"])
def test_a_cancelled_run_stops_and_leaves_no_thread(method):
    seen = []

    def stop(share):
        seen.append(share)
        if share:
            raise Cancelled

    with pytest.raises(Cancelled):
        evaluate(budget("a", normal("a"), monte_carlo={"trials": 10**8}), [method], progress=stop, threads=2)
    assert seen[-1] < 0.1
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("plateau-trials")]
