import pytest
from django.template.loader import render_to_string

from calculations.engine import ANALYTICAL, evaluate
from tests.support.models import IMPEDANCE, PIPETTE, POWER, THERMOMETER
from tests.uncertainty_app.presentation.test_showing_a_result import words
from uncertainty_app.cli.evaluation_text import evaluation_text
from uncertainty_app.presentation.numbers import correlation_digits

pytestmark = pytest.mark.one_database


def analysis(document):
    context = {"document": document, "evaluation": evaluate(document)}
    return words(render_to_string("budgets/parts/analysis.html", context))


def test_each_result_has_its_own_table_and_steps_and_the_gums_correlations():
    common, resistance, reactance, impedance = analysis(IMPEDANCE).split("Result ")
    assert "R 1 −0.588 −0.485 X −0.588 1 0.993" in common
    for part, u in ((resistance, "0.071"), (reactance, "0.29"), (impedance, "0.236")):
        assert f"Combined standard uncertainty u {u}" in part
        assert f") = {u}" in part.partition("How this was calculated")[2]
    assert "phi" in reactance
    assert "phi" not in impedance


def test_the_steps_add_up_a_data_sheet_halve_a_resolution_and_find_k_from_a_confidence():
    page = analysis(POWER)
    assert "a = 0.02 % × 10 + 3 × 0.001 = 0.005 V" in page
    assert "a = d/2 = 0.004 / 2 = 0.002 V" in page
    assert "Student's factor for 99 % and ν = 7 is k = 3.4995" in page
    assert "u(I) = U/k = 0.0035 / 3.4995" in page


def test_intermediate_results_are_listed_with_their_u():
    # u(Y) = 2.4e-4 × 0.5 / 2.5758
    assert "Y 0.9996856 4.66 × 10⁻⁵" in analysis(PIPETTE)


def test_the_steps_of_a_fit_give_the_gums_figures():
    steps = analysis(THERMOMETER).partition("How this was calculated")[2]
    for figure in ("11 points", "= 0.0034976 °C", "u(y1) = 0.0028776 °C", "r(y1, y2) = −0.9304", "ν = 9"):
        assert figure in steps


def test_the_terminal_gives_every_result_the_intermediates_and_the_fit():
    def lines(document):
        text = evaluation_text(evaluate(document, ANALYTICAL), [])
        return [" ".join(line.split()) for line in text.splitlines()]

    assert {"Result X: Reactance", "R 1.000 -0.588 -0.485"} <= set(lines(IMPEDANCE))
    assert "Y 0.9996856 4.659e-05" in lines(PIPETTE)
    assert "Fit 1: 11 points, 9 degrees of freedom, s = 0.003498 °C" in lines(THERMOMETER)


@pytest.mark.parametrize(("r", "text"), [(0.5, "0.500"), (-0.99996, "-0.99996"), (1, "1.000"), (None, "–")])
def test_a_correlation_near_one_is_not_rounded_to_it(r, text):
    assert correlation_digits(r) == text
