from decimal import Decimal

import pytest

from calculations.calibration import state_result
from calculations.engine import evaluate
from calculations.engine.methods import ANALYTICAL


def figures(value, U, cmc):
    entry = {"symbol": "x", "distribution": "normal", "value": value, "expanded_uncertainty": U, "k": 2}
    document = {"model": "y = x", "method": "fixed_k", "inputs": [entry]}
    return state_result(document, evaluate(document, ANALYTICAL), cmc and Decimal(cmc), None, "simple", Decimal(1))


@pytest.mark.parametrize(
    ("U", "cmc", "calculated", "printed", "raised"),
    [
        ("0.05", "0.124", "0.050", "0.13", True),
        ("0.1245", "0.124", "0.12", "0.13", True),  # above the CMC until it is rounded
        ("0.126", "0.124", "0.13", "0.13", False),
        ("0.126", "0.128", "0.13", "0.13", True),
        ("0.07", "0.07", "0.070", "0.070", False),
        ("0.05", "0.0991", "0.050", "0.10", True),
        ("0.05", "1234", "0.050", "1300", True),
        ("0.05", None, "0.050", "0.050", False),
    ],
)
def test_the_printed_uncertainty_is_never_below_the_cmc(U, cmc, calculated, printed, raised):
    result = figures("1", U, cmc)
    assert (result.U_calculated, result.U, result.raised_to_cmc) == (calculated, printed, raised)
    assert result.k == "2.00"


@pytest.mark.parametrize(
    ("value", "estimate", "low", "high"),
    [("0.1496", "0.1", "-1.1", "1.3"), ("-0.04", "0.0", "-1.2", "1.2"), ("2", "2.0", "0.8", "3.2")],
)
def test_the_estimate_is_rounded_once_to_the_place_of_the_raised_uncertainty(value, estimate, low, high):
    result = figures(value, "0.02", "1.2")
    assert (result.estimate, result.low, result.high) == (estimate, low, high)


def test_a_lopsided_interval_widens_and_keeps_its_shape():
    # exp of a standard normal: the 95 % interval is e^∓1.96 = [0.141, 7.10], half of it 3.48, about the estimate 1.
    entry = {"symbol": "x", "distribution": "normal", "standard_uncertainty": 1}
    document = {"model": "y = exp(x)", "inputs": [entry], "monte_carlo": {"trials": 200_000}}
    result = state_result(document, evaluate(document), Decimal("6.96"), None, "simple", Decimal(1))
    assert (result.symmetric, result.raised_to_cmc, result.estimate, result.U) == (False, True, "1.0", "7.0")
    assert result.low == "-0.8"  # 1 − 2 × 0.859, rounded outwards
    assert float(result.high) == pytest.approx(1 + 2 * 6.10, abs=0.11)
