import json
import math
from contextlib import suppress

import GTC
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from calculations.engine import BudgetError, evaluate
from calculations.engine.expressions.amounts import amount_in
from calculations.engine.expressions.functions.table import FUNCTIONS
from calculations.engine.expressions.parser import parse_model
from calculations.engine.methods import ANALYTICAL
from calculations.examples.validation import cases
from tests.calculations.engine.builders import analyse, assert_ends, budget, normal, sample


def seeded(examples):
    return settings(
        max_examples=examples, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
    )


SHAPES = st.one_of(
    st.sampled_from(["normal", "rectangular", "triangular", "arcsine"]).map(lambda kind: {"distribution": kind}),
    st.sampled_from([1, 2, 3.5, 9, 40]).map(lambda dof: {"distribution": "student", "dof": dof}),
    st.floats(0.01, 1).map(lambda beta: {"distribution": "trapezoidal", "beta": beta}),
    st.just({"distribution": "curvilinear_trapezoidal", "limit_tolerance": "0.01 mm"}),
)


@st.composite
def lengths(draw, least=1):
    return [
        {"symbol": f"x{index}", "unit": "mm", "value": f"{draw(st.integers(1, 99))} mm", **draw(SHAPES)}
        | {"standard_uncertainty": f"{draw(st.integers(10, 3000))} µm"}
        for index in range(draw(st.integers(least, 5)))
    ]


def total(inputs):
    return " - ".join(entry["symbol"] for entry in inputs)


def half_widths(evaluation, factor=1):
    return {name: result.U * factor for name, result in evaluation.methods.items() if result.applies}


@seeded(20)
@given(lengths(least=2), st.booleans(), st.data())
def test_the_order_of_the_inputs_changes_nothing(inputs, linear, data):
    model = total(inputs) + ("" if linear else " + x0*x1/1 [m]")
    first, second = (
        sample(model, *order, unit="mm", trials=10_000) for order in (inputs, data.draw(st.permutations(inputs)))
    )
    assert (first.u, first.dof, first.methods, first.reported) == (
        second.u,
        second.dof,
        second.methods,
        second.reported,
    )


@seeded(20)
@given(lengths(), st.sampled_from(["nm", "m", "in", "ft"]))
def test_the_choice_of_units_changes_nothing(inputs, unit):
    first = sample(total(inputs), *inputs, unit="mm", trials=10_000)
    second = sample(total(inputs), *(entry | {"unit": unit} for entry in inputs), unit="µm", trials=10_000)
    assert second.estimate == 1000 * first.estimate
    assert half_widths(second) == pytest.approx(half_widths(first, 1000), rel=1e-6)


@seeded(20)
@given(lengths(), st.sampled_from([1e-40, 0.003, 7, 1e40]))
def test_the_expanded_uncertainty_scales_with_the_inputs(inputs, factor):
    first = sample(total(inputs), *inputs, unit="mm", trials=10_000)
    second = sample(f"{factor}*({total(inputs)})", *inputs, unit="mm", trials=10_000)
    assert half_widths(second, 1 / factor) == pytest.approx(half_widths(first), rel=1e-6)


@seeded(20)
@given(lengths(), st.floats(0.05, 0.97), st.floats(0.002, 0.025))
def test_the_expanded_uncertainty_grows_with_the_probability(inputs, p, step):
    lower, higher = (
        half_widths(sample(total(inputs), *inputs, unit="mm", trials=10_000, coverage_probability=level))
        for level in (p, p + step)
    )
    compared = lower.keys() & higher.keys() - {"fixed_k"}
    assert "monte_carlo" in compared
    assert all(lower[name] < higher[name] for name in compared)


@seeded(40)
@given(lengths(), st.sampled_from([0.6827, 0.9, 0.95]), st.integers(0, 2**32))
def test_convolution_and_monte_carlo_agree_within_the_standard_error(inputs, p, seed):
    fields = {"unit": "mm", "coverage_probability": p, "monte_carlo": {"trials": 200_000, "seed": seed}}
    methods = evaluate(budget(total(inputs), *inputs, **fields), ["convolution", "monte_carlo"]).methods
    assert_ends(methods["monte_carlo"], -methods["convolution"].U, methods["convolution"].U)


POSITIVE = st.recursive(
    st.sampled_from("abc"),
    lambda inner: st.one_of(
        st.builds("({} {} {})".format, inner, st.sampled_from("+*/"), inner),
        st.builds("{}({})".format, st.sampled_from(["sqrt", "atan", "tanh"]), inner),
        inner.map("(2 - cos({}))**1.5".format),
    ),
    max_leaves=6,
)
QUANTITIES = st.tuples(st.floats(0.5, 2), st.floats(0.001, 0.1), st.sampled_from([1, 2.5, 7, 50, math.inf]))


@seeded(60)
@given(POSITIVE, st.tuples(QUANTITIES, QUANTITIES, QUANTITIES, QUANTITIES))
def test_u_and_the_effective_degrees_of_freedom_match_gtc(expression, quantities):
    model, named = f"{expression} - d", dict(zip("abcd", quantities, strict=True))
    expected = eval(model, vars(GTC) | {symbol: GTC.ureal(*entry) for symbol, entry in named.items()})
    result = analyse(model, *(normal(symbol, x, u, dof=dof) for symbol, (x, u, dof) in named.items()))
    assert (result.estimate, result.u) == pytest.approx((expected.x, expected.u), rel=1e-10)
    assert 1 / (result.dof or math.inf) == pytest.approx(1 / expected.df, rel=1e-9)


PIECES = st.sampled_from([*"x+-*/^()[],.=²⁻√ π019e", *(f"{name}(" for name in FUNCTIONS), "1e99", "[mm]", "[°C]", "**"])


@seeded(500)
@given(st.one_of(st.text(max_size=30), st.lists(PIECES, max_size=12).map("".join)))
def test_typed_text_never_raises_anything_but_the_engines_own_error(text):
    for attempt in (
        lambda: parse_model(text),
        lambda: analyse(text, normal("x", 1)),
        lambda: amount_in(text, "mm"),
        lambda: amount_in(f"={text}", "mm", {"x": 2}),
        lambda: amount_in("1 mm", text),
    ):
        with suppress(BudgetError):
            assert attempt() is not None


JSON = st.recursive(
    st.one_of(st.none(), st.booleans(), st.integers(), st.floats(), st.text(max_size=5), st.sampled_from(["a", "1 V"])),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["a", "seed"]), inner, max_size=2),
    max_leaves=4,
)


@seeded(400)
@given(st.sampled_from([case["budget"] for case in cases()]), JSON, st.data())
def test_any_value_in_any_field_gives_a_finite_result_or_the_engines_own_error(original, value, data):
    changed = json.loads(json.dumps(original))
    place, key = changed, data.draw(st.sampled_from(sorted(changed)))
    while isinstance(place[key], list | dict) and place[key] and data.draw(st.integers(0, 4)):
        place = place[key]
        key = data.draw(st.sampled_from(sorted(place) if isinstance(place, dict) else range(len(place))))
    place[key] = value
    with suppress(BudgetError):
        assert json.dumps(evaluate(changed, ANALYTICAL).to_dict(), allow_nan=False)
