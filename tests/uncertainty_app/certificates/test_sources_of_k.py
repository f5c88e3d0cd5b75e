"""From a budget's approval to its certificate, for the results whose k is easily got wrong."""

import pytest

from tests.support.certificates import at, issue, one_input, ready_laboratory, says, submitted_with, text_of
from uncertainty_app.calibrations.results import results_of


@pytest.fixture
def issued(technician, reviewer):
    def issue_one(document, row):
        ready_laboratory()
        calibration = submitted_with(technician, reviewer, [(document, [row])])
        (result,) = results_of(calibration)
        return result, text_of(issue(reviewer, calibration).pdf)

    return issue_one


@pytest.mark.one_database
def test_a_method_chosen_by_name_reaches_a_certificate_although_monte_carlo_cannot_check_it(issued):
    document = one_input(model="y = sqrt(x*1 [V])", method="gum")  # 16 % of the trials are negative
    result, text = issued(document, at("1", tolerance="-3 to 5"))
    assert (result.stated.U, result.verdict, result.conformity.probability) == ("0.98", "pass", None)  # 1.96/(2√1)
    assert says(text, "0.98")
    assert "None" not in text


@pytest.mark.one_database
def test_monte_carlos_U_over_k_gives_back_the_u_of_the_budget(issued):
    document = one_input("student", width={"standard_uncertainty": 1, "dof": 4}, method="monte_carlo")
    result, text = issued(document, at("1"))
    assert (result.stated.u, result.stated.u_from) == ("1.00", "first_order")
    assert float(result.stated.k) == pytest.approx(2.776, rel=0.04)
    assert not says(text, "standard deviation of the Monte Carlo trials")
