"""Inputs that take the same certified value."""

import math

import pytest

from tests.support.registry import make_standard
from tests.support.runs import finish_runs
from uncertainty_app.calibrations.results import results_of
from uncertainty_app.certificates.recompute.points import with_shared_values

WEIGHT = {"distribution": "normal", "value": "100", "standard_uncertainty": "0.1", "unit": "g", "source": "standard"}
OTHER = {"symbol": "c", "distribution": "normal", "standard_uncertainty": "0.05", "unit": "g"}


@pytest.fixture
def weigh(technician, draft_of):
    weights = make_standard(technician, [("100", "100.2", "g", "0.2", "2"), ("50", "50.1", "g", "0.2", "2")], "Set")

    def result(model="y = a + b + 0*c", second="Set", b=None, **settings):
        inputs = [WEIGHT | {"symbol": "a"}, WEIGHT | {"symbol": "b"} | (b or {}), OTHER]
        row = {"nominal": "100", "standards": {"a": weights.serial_number, "b": second}}
        draft = draft_of({"model": model, "unit": "g", "inputs": inputs} | settings, row)
        finish_runs()
        (found,) = results_of(draft)
        assert found.is_ready, found.obstacle
        return found

    return result


@pytest.mark.parametrize("method", ["auto", "gum", "fixed_k", "convolution", "pn"])
@pytest.mark.one_database
def test_their_uncertainties_add_linearly(weigh, method):
    assert weigh(method=method).stated.u == "0.200"


@pytest.mark.one_database
def test_the_unit_the_name_and_the_distribution_make_no_difference(weigh):
    result = weigh(second="set @ 0.1 kg", b={"unit": "mg", "value": "100000", "distribution": "student", "dof": 4})
    assert (result.stated.u, result.stated.k, result.warnings) == ("0.200", "2.78", ())


@pytest.mark.one_database
def test_the_value_cancels_in_a_difference(weigh):
    assert weigh("y = a - b + c").stated.u == "0.0500"


def test_two_lines_of_one_certificate_stay_independent(weigh):
    assert weigh(second="Set @ 50").stated.u == "0.141"


@pytest.mark.one_database
def test_the_budgets_own_correlations_are_made_to_agree(weigh):
    result = weigh("y = a + b + c", correlations=[["b", "a", 0.3], ["c", "a", 0.5]], method="gum")
    assert result.evaluation.u == pytest.approx(math.sqrt(0.2**2 + 0.05**2 + 2 * 0.5 * 0.2 * 0.05))
    assert with_shared_values(result.budget, result.standards) == result.budget
