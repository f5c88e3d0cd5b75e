import pytest

from tests.support.certificates import at, issue, one_input, pages_of, ready_laboratory, says, submitted_with

pytestmark = pytest.mark.one_database


def test_the_annex_sets_every_equation_with_the_decimal_mark_of_its_language(technician, reviewer):
    ready_laboratory()
    budget = one_input(model="y = 1.5*z\nz = x - 0.25 [V]")
    calibration = submitted_with(technician, reviewer, [(budget, [at("1")])], budget_annex=True, language="pl")
    annex = pages_of(issue(reviewer, calibration).pdf)[-1]
    assert says(annex, "y = 1,5 · z z = x − 0,25 V")
