"""Seeded properties of models in several equations."""

import itertools
import math
import random
import re

import GTC
import pytest

from calculations.engine import evaluate
from tests.calculations.engine.builders import analyse, budget, normal, rectangle

FORMS = (
    "{} + {}",
    "{} + 0.3*{}",
    "{}*{}",
    "{}/{}",
    "sqrt({}*{})",
    "{}*(2 + sin({}))",
    "atan({}) + {}",
    "{}*exp(-{}/9)",
)
SYMBOLS = "abcde"


def random_steps(generator):
    """Each step is positive, and may use any earlier one, more than once."""
    steps = {}
    for index in range(6):
        last = list(steps)[-1:] or SYMBOLS
        operands = generator.choice(last), generator.choice([*SYMBOLS, *steps, *steps])
        steps[f"s{index}"] = generator.choice(FORMS).format(*generator.sample(operands, 2))
    steps["s5"] += " + a"  # so that something uncertain is left of a quotient of equals
    return steps


def shuffled(steps, generator):
    return "\n".join(generator.sample([f"{name} = {text}" for name, text in steps.items()], len(steps)))


def written_out(steps, name):
    return re.sub(r"s\d", lambda match: f"({written_out(steps, match[0])})", steps[name])


@pytest.mark.parametrize("seed", range(25))
def test_splitting_a_model_into_steps_changes_nothing(seed):
    generator = random.Random(seed)
    steps = random_steps(generator)
    inputs = [normal(name, generator.uniform(1, 2), 0.03, dof=9) for name in "abc"]
    inputs += [rectangle(name, 0.1, value=generator.uniform(1, 2)) for name in "de"]
    settings = {"monte_carlo": {"trials": 20_000}, "method": "monte_carlo", "correlations": [["a", "b", 0.4]]}
    methods = ["gum", "monte_carlo"]
    whole = evaluate(budget("s5 = " + written_out(steps, "s5"), *inputs, **settings), methods)
    split = evaluate(budget(shuffled(steps, generator), *inputs, results=[{"symbol": "s5"}], **settings), methods)
    assert split.reported == whole.reported
    assert (split.estimate_text, split.u, split.dof) == (whole.estimate_text, whole.u, whole.dof)
    assert (split.u_second_order or 0) == pytest.approx(whole.u_second_order or 0, rel=1e-9)
    assert pytest.approx(whole.methods["monte_carlo"].U, rel=1e-9) == split.methods["monte_carlo"].U
    assert [warning.code for warning in split.warnings] == [warning.code for warning in whole.warnings]


@pytest.mark.parametrize("seed", range(25))
def test_u_dof_and_correlations_match_gtc(seed):
    generator = random.Random(seed)
    steps = random_steps(generator)
    steps = {name: f"{text} + {generator.choice(SYMBOLS)}/7" for name, text in steps.items()}
    readings = {name: [round(generator.gauss(1.5, 0.02), 5) for _ in range(6)] for name in "abc"}
    values = {name: (round(generator.uniform(1, 2), 3), 0.01, generator.randint(3, 30)) for name in "de"}
    inputs = [{"symbol": name, "readings": series} for name, series in readings.items()]
    inputs += [normal(name, value, u, dof=dof) for name, (value, u, dof) in values.items()]
    stated = [{"symbol": name} for name in ("s5", "s1", "s3")]
    ours = analyse(shuffled(steps, generator), *inputs, paired=[list("abc")], results=stated)

    theirs = dict(zip("abc", GTC.type_a.multi_estimate_real(list(readings.values())), strict=True))
    theirs |= {name: GTC.ureal(*given) for name, given in values.items()}
    for name, text in steps.items():
        theirs[name] = eval(text, vars(GTC) | theirs)

    found = [*ours.results.values(), *ours.intermediates]
    assert sorted(each.symbol for each in found) == list(steps)
    for each in found:
        expected = theirs[each.symbol]
        assert (each.estimate, each.u) == pytest.approx((expected.x, expected.u), rel=1e-9)
        assert (each.dof or math.inf) == pytest.approx(expected.df, rel=1e-7)
    for one, other in itertools.permutations(ours.results, 2):
        expected = GTC.get_correlation(theirs[one], theirs[other])
        assert ours.results[one].correlations[other] == pytest.approx(expected, abs=1e-9)


def test_a_step_that_is_used_twice_is_worked_out_once():
    lines = [f"s{index} = (s{index - 1} + s{index - 1}*k)/2" for index in range(90, 0, -1)]
    model = "\n".join([*lines, "s0 = x*x"])
    fields = {"parameters": {"k": 1}, "monte_carlo": {"trials": 20_000}}
    result = evaluate(budget(model, normal("x", 3, 0.01), **fields), ["gum", "monte_carlo"])
    assert (result.estimate, result.u) == (9, pytest.approx(0.06))
    assert result.methods["monte_carlo"].u == pytest.approx(0.06, rel=0.03)
