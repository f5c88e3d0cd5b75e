"""Single precision is used only where it gives the trials of double precision."""

import math

import numpy as np
import pytest
from scipy import stats

from calculations.engine import Budget, evaluate
from calculations.engine.budget.shapes import Shape
from calculations.engine.propagation.sampling import samplers
from calculations.engine.propagation.sampling.draws import Source


def budget(model, **inputs):
    listed = [
        {"symbol": symbol, "distribution": "normal", "value": value, "standard_uncertainty": u}
        for symbol, (value, u) in inputs.items()
    ]
    return {"model": model, "inputs": listed, "monte_carlo": {"trials": 100_000}}


SINGLE = {
    "a product": budget("y = a*b", a=(3, 0.5), b=(0, 2)),
    "a tiny spread on a large value": budget("y = a*(1 + b*c)", a=(1e7, 1e-8), b=(0, 1e-8), c=(0, 1e-7)),
}
DOUBLE = {
    "terms that cancel": budget("y = a*(1e6 + b) - 1e6*a", a=(0, 1), b=(0, 1)),
    "squares below the range": budget("y = a*b", a=(0, 1e-12), b=(0, 1e-12)),
    "a step below the range": budget("y = a*b*1e44", a=(0, 1e-22), b=(0, 1e-22)),
    "a step whose tails pass the range": budget("y = a*b*1e-37", a=(0, 5e18), b=(0, 5e18)),
    "a divisor": budget("y = a/b", a=(3, 0.5), b=(10, 1)),
}


@pytest.mark.parametrize("name", SINGLE | DOUBLE)
def test_the_interval_is_that_of_double_precision(name, monkeypatch):
    document = (SINGLE | DOUBLE)[name]
    sampler = samplers.sampler_for([Budget.of(document).measurement], [])
    assert sampler.dtype == (np.float32 if name in SINGLE else np.float64)

    chosen = evaluate(document, methods=["monte_carlo"]).methods["monte_carlo"]
    monkeypatch.setattr(samplers, "single_precision_suffices", lambda *_: False)
    double = evaluate(document, methods=["monte_carlo"]).methods["monte_carlo"]
    assert math.isclose(chosen.U, double.U, rel_tol=1e-6)
    assert math.isclose(chosen.u, double.u, rel_tol=1e-6)


@pytest.mark.parametrize("dof", [2, 4, 8, 16])
def test_student_draws_by_square_roots_are_those_of_the_general_formula(dof):
    by_roots, general = (Source((1,), 50_000).draw(Shape("student", 1, each)) for each in (dof, dof + 1e-9))
    np.testing.assert_allclose(by_roots, general, rtol=1e-5, atol=1e-3)
    assert stats.kstest(by_roots, stats.t(dof).cdf).pvalue > 0.001
