from decimal import Decimal

import pytest
from scipy.special import ndtr, stdtr

from calculations.calibration import Limits, state_result
from calculations.calibration.cmc import RoundedResult
from calculations.calibration.conformity import decide, uncertainty_ratio
from calculations.engine import evaluate
from calculations.engine.methods import ANALYTICAL


def stated(estimate, U):
    estimate, U = Decimal(estimate), Decimal(U)
    return RoundedResult(estimate, U, estimate - U, estimate + U)


def between(lower, upper):
    return Limits(lower, upper).interval


def figures(entry, lower, upper, cmc=None, rule="simple"):
    document = {"model": "y = x", "inputs": [{"symbol": "x", **entry}]}
    return state_result(document, evaluate(document, ANALYTICAL), cmc, between(lower, upper), rule, Decimal(1))


@pytest.mark.parametrize("sign", ["", "-"])
@pytest.mark.parametrize(
    ("estimate", "simple", "guard_band", "four_state"),
    [
        ("0.00", "pass", "pass", "pass"),
        ("0.20", "pass", "pass", "pass"),  # in doubles 0.3 − 0.1 is below 0.2
        ("0.21", "pass", "fail", "conditional_pass"),
        ("0.30", "pass", "fail", "conditional_pass"),
        ("0.31", "fail", "fail", "conditional_fail"),
        ("0.40", "fail", "fail", "conditional_fail"),
        ("0.41", "fail", "fail", "fail"),
    ],
)
def test_a_value_on_a_limit_takes_the_better_state(sign, estimate, simple, guard_band, four_state):
    result, tolerance = stated(sign + estimate, "0.10"), between("-0.3", "0.3")
    verdicts = [decide(result, tolerance, rule, Decimal(1)).verdict for rule in ("simple", "guard_band", "four_state")]
    assert verdicts == [simple, guard_band, four_state]


def test_a_one_sided_tolerance_is_guarded_on_its_one_side():
    decision = decide(stated("498.3", "10"), between("490", None), "guard_band", Decimal("0.83"))
    assert (decision.verdict, decision.acceptance) == ("pass", between("498.3", None))
    assert decide(stated("498.2", "10"), between("490", None), "guard_band", Decimal("0.83")).verdict == "fail"
    assert decide(stated("-1e9", "10"), between(None, "5"), "four_state", Decimal(1)).verdict == "pass"


def test_overlapping_guard_bands_accept_nothing():
    result, tolerance = stated("0.0", "1.2"), between("-1", "1")
    binary, four = (decide(result, tolerance, rule, Decimal(1)) for rule in ("guard_band", "four_state"))
    assert (binary.verdict, binary.acceptance) == ("fail", None)
    assert (four.verdict, four.acceptance) == ("conditional_pass", None)


def test_guard_bands_that_just_meet_accept_their_one_value():
    assert decide(stated("0.0", "1.0"), between("-1", "1"), "guard_band", Decimal(1)).verdict == "pass"


def test_each_limit_is_guarded_by_the_side_of_a_lopsided_interval_that_faces_it():
    result = RoundedResult(Decimal(5), Decimal(2), Decimal(4), Decimal(8))
    assert decide(result, between("0", "10"), "guard_band", Decimal(1)).acceptance == between("1", "7")
    assert decide(result, between(None, "4"), "four_state", Decimal(1)).verdict == "conditional_fail"
    assert decide(result, between(None, "3.9"), "four_state", Decimal(1)).verdict == "fail"


@pytest.mark.parametrize(("limit", "ratio"), [("4", "4.0"), ("3.96", "3.9"), ("0.456", "0.45"), ("123.9", "123")])
def test_the_uncertainty_ratio_is_never_rounded_up(limit, ratio):
    assert f"{uncertainty_ratio(stated('0', '1.0'), between('-' + limit, limit)):f}" == ratio


def test_a_one_sided_tolerance_has_no_uncertainty_ratio():
    assert uncertainty_ratio(stated("0", "1.0"), between(None, "4")) is None


@pytest.mark.parametrize(
    ("value", "u", "lower", "upper", "published"),
    [
        ("-5.47", "0.05", None, "-5.40", 0.92),
        ("509.7", "8.6", "490", None, 0.99),
        ("13.6", "1.8", "12.5", "16.3", 0.66),
    ],
)
def test_the_probabilities_of_conformance_of_jcgm_106(value, u, lower, upper, published):
    result = figures({"distribution": "normal", "value": value, "standard_uncertainty": u}, lower, upper)
    assert round(result.conformity.probability, 2) == published


def test_the_probability_comes_from_the_results_own_distribution():
    rectangle = figures({"distribution": "rectangular", "value": "0.5", "half_width": 1}, "-1", "1")
    assert rectangle.conformity.probability == pytest.approx(0.75, abs=1e-6)
    student = figures({"readings": ["1", "2", "3"]}, None, "3")
    assert student.conformity.probability == pytest.approx(stdtr(2, 3**0.5), abs=1e-6)


def test_a_result_raised_to_the_cmc_claims_no_more_confidence_than_its_printed_uncertainty():
    result = figures({"distribution": "normal", "standard_uncertainty": "0.1"}, None, "1", cmc=Decimal(1))
    assert result.conformity.probability == pytest.approx(0.975, abs=1e-6)


def test_a_large_estimate_keeps_its_digits():
    entry = {"distribution": "normal", "value": "10000000000.0000001", "standard_uncertainty": "1e-7"}
    result = figures(entry, None, "10000000000.0000002")
    assert (result.conformity.verdict, result.conformity.probability) == ("pass", pytest.approx(ndtr(1), abs=1e-6))


def test_the_verdict_follows_from_the_printed_figures():
    # Unrounded, 0.804 + 1.215 is beyond 2; the certificate reads 0.8 + 1.2.
    entry = {"distribution": "normal", "value": "0.804", "standard_uncertainty": "0.62"}
    result = figures(entry, "-2", "2", rule="guard_band")
    assert (result.estimate, result.U, result.conformity.verdict) == ("0.8", "1.2", "pass")
    assert result.conformity.acceptance == Limits("-0.8", "0.8")
