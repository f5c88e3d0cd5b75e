import html
import math
import re

import pytest
from django.template import Context, Template
from django.utils.html import strip_tags

from calculations.engine import evaluate
from calculations.engine.methods import ANALYTICAL, METHODS
from calculations.examples.validation import cases
from uncertainty_app.cli.evaluation_text import evaluation_text
from uncertainty_app.presentation.names import METHOD_NAMES

pytestmark = pytest.mark.one_database

BUDGETS = {case["id"]: case["budget"] | {"monte_carlo": {"trials": 10_000}} for case in cases() if "expect" in case}
MICROMETER = BUDGETS["micrometer"]
TAGS = (
    *("equation document.model", "statement evaluation", "budget_table evaluation described=True"),
    *("contribution_chart evaluation", "distribution_charts document evaluation", "method_comparison evaluation"),
    "calculation_steps document evaluation",
)
SHAPES = {
    "model": "y = a + b - 2e-9 * c",
    "inputs": [
        {"symbol": "a", "distribution": "trapezoidal", "half_width": 3e-7, "beta": 0.4},
        {"symbol": "b", "readings": [1e-7, 2e-7], "pooled_sd": 1e-7, "dof": 7},
        {"symbol": "c", "distribution": "normal", "expanded_uncertainty": 30, "k": "2,5"},
    ],
}


def markup(document, *tags, methods=ANALYTICAL):
    source = "{% load presentation %}" + "".join(f"{{% {tag} %}}" for tag in tags)
    return Template(source).render(Context({"document": document, "evaluation": evaluate(document, methods)}))


def words(fragment):
    return " ".join(html.unescape(strip_tags(re.sub("</t[dh]>", " ", fragment))).split())


def shown(document, *tags, methods=ANALYTICAL):
    return words(markup(document, *tags, methods=methods))


def test_the_statement_gives_the_result_k_and_p():
    assert shown(MICROMETER, "statement evaluation").startswith("e = (0.8 ± 1.2) µm k = 2.26 p = 95 % P*N")


def test_the_statement_says_why_U_is_far_from_the_gums_on_a_page_and_in_the_terminal():
    sentence = "U is 11 % larger than the GUM method's 1.1 µm, because the uncertainty of l rests on only 5 readings"
    assert sentence in shown(MICROMETER, "statement evaluation")
    assert shown(MICROMETER, "statement evaluation with_notes=False", "result_notes evaluation").count(sentence) == 1
    assert sentence in evaluation_text(evaluate(MICROMETER, ANALYTICAL), [])
    assert "because" not in shown(MICROMETER | {"method": "gum"}, "statement evaluation")


def test_a_result_that_the_trials_confirm_is_not_said_to_disagree():
    entry = {"symbol": "x", "distribution": "normal", "value": 1, "standard_uncertainty": 0.02}
    document = {"model": "y = 1/x", "inputs": [entry], "monte_carlo": {"trials": 100_000}}
    text = shown(document, "method_comparison evaluation", "calculation_steps document evaluation", methods=None)
    assert "Monte Carlo confirms the U of P*N" in text
    assert "does not agree" not in text


def test_a_fixed_k_claims_no_coverage_probability():
    assert "95" not in shown(MICROMETER | {"method": "fixed_k"}, "statement evaluation")


def test_a_result_that_awaits_monte_carlo_is_never_stated_with_plus_or_minus():
    text = shown(BUDGETS["jcgm101-9.3"], "statement evaluation", "method_comparison evaluation")
    assert "Provisional" in text
    assert "±" not in text
    assert "agrees" not in text


def test_the_table_has_the_rows_of_the_published_budget():
    text = shown(MICROMETER, "budget_table evaluation")
    assert "l 20.001 mm 0.316 µm Student 1 0.316 µm 34.7 % 4" in text
    assert "dlt 0 µm 0.139 µm rectangular −1 −0.139 µm 6.7 % ∞" in text
    assert "0.537 µm 33.3" in text


def test_contributions_are_ranked_and_a_long_tail_is_summed():
    assert re.findall("<var>(.+?)</var>", markup(MICROMETER, "contribution_chart evaluation")) == [
        "dl",
        "l",
        "dlt",
        "lw",
    ]
    equal = [
        {"symbol": f"x{n}", "distribution": "normal", "standard_uncertainty": 1, "sensitivity": 1} for n in range(20)
    ]
    assert "5 smaller contributions 25.0 %" in shown({"inputs": equal}, "contribution_chart evaluation")


@pytest.mark.parametrize(
    ("method", "verdict"),
    [
        ("auto", "P*N agrees with the reference"),
        ("gum", "does not agree with the reference (Exact convolution): U differs by −8.6 %"),
        ("convolution", "comes from the reference itself"),
        ("monte_carlo", "needs a Monte Carlo run"),
    ],
)
def test_the_verdict_is_about_the_method_reported(method, verdict):
    assert verdict in shown(MICROMETER | {"method": method}, "method_comparison evaluation")


def test_the_steps_name_the_component_that_gave_r():
    text = shown(MICROMETER, "calculation_steps document evaluation")
    assert "rectangular component comes from dl." in text
    assert "t(4) / kN = 2.7764 / 1.96 = 1.4166" in text
    assert re.search(r"= 0\.63752 .* = 1\.2156 µm", text)


def on_a_calculator(expression):
    raised = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
    expression = re.sub(r" × 10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)", lambda power: "e" + power[1].translate(raised), expression)
    expression = expression.translate(str.maketrans({"²": "**2", "⁴": "**4", "×": "*", "−": "-"}))
    expression = re.sub(r"√(\d+)", r"√(\1)", expression).replace("√", "sqrt")
    if re.fullmatch(r"(sqrt|\de|[-+*/(). \d])+", expression):
        return eval(expression, {"sqrt": math.sqrt})
    return None


@pytest.mark.parametrize(
    "document",
    [
        *(MICROMETER | {"method": name} for name in ("pn", "gum", "fixed_k", "pn_three_piece", "extended_rule")),
        *(BUDGETS[name] for name in ("jcgm101-9.5", "gum-h2-R", "ea402-s7", "ea402-s9")),
        SHAPES,
    ],
)
def test_every_line_of_working_comes_out_on_a_calculator(document):
    steps = markup(document, "calculation_steps document evaluation", methods=None)
    checked = 0
    for line in map(words, re.findall('<p class="working">(.*?)</p>', steps)):
        *sides, last = line.removesuffix(document.get("unit", "")).split(" = ")
        answer = on_a_calculator(re.match(r"[-−\d.]*( × 10\S+)?", last)[0] or "?")
        for value in filter(None, map(on_a_calculator, sides)):
            if answer is not None:
                assert value == pytest.approx(answer, rel=3e-3 if line.startswith("k =") else 5e-4), line
                checked += 1
    assert checked >= 5


def test_the_density_draws_both_curves_over_the_trials():
    text = shown(MICROMETER, "distribution_charts document evaluation", methods=None)
    assert "Stated coverage interval Monte Carlo Exact P*N" in text


def test_a_nonlinear_model_has_no_exact_curve_and_a_large_estimate_leaves_the_axis():
    text = shown(BUDGETS["gum-h1"], "distribution_charts document evaluation", methods=None)
    assert "Exact" not in text
    assert "(l − 50000838) / nm" in text


@pytest.mark.parametrize("methods", [ANALYTICAL, (*ANALYTICAL, "monte_carlo")], ids=["typing", "after a run"])
@pytest.mark.parametrize("name", BUDGETS)
def test_every_worked_example_is_shown_without_a_gap(name, methods):
    assert not re.search(r"\b(nan|inf|None)\b|\[\[|style=", markup(BUDGETS[name], *TAGS, methods=methods))


@pytest.mark.parametrize("method", METHODS)
def test_every_method_has_its_steps(method):
    document = BUDGETS["ea402-s9"] | {"method": method}
    if method == "ps_formula":
        student = {"symbol": "b", "distribution": "student", "standard_uncertainty": 1, "dof": 4}
        rectangle = {"symbol": "a", "distribution": "rectangular", "standard_uncertainty": 2}
        document = {"model": "y = a + b", "inputs": [rectangle, student], "method": method}
    text = shown(document, "calculation_steps document evaluation", methods=[*ANALYTICAL, method])
    assert text.count(f"{METHODS[method].label}.") == 2  # its own step, and the statement's


def test_typed_markup_stays_text():
    entry = {"symbol": "a", "unit": "<b>", "description": "<i>x", "distribution": "arcsine", "half_width": 1}
    page = markup({"model": "y = a + 1 [<b>]", "unit": "<b>", "inputs": [entry]}, *TAGS)
    assert "<b>" not in page
    assert "<i>" not in page
    assert "&lt;i&gt;x" in page


def test_pages_name_every_method_as_the_engine_does():
    assert {name: method.label for name, method in METHODS.items()} == METHOD_NAMES


DIFFERENCE = {
    "model": "y = a - b",
    "inputs": [
        {"symbol": "a", "distribution": "normal", "standard_uncertainty": 3},
        {"symbol": "b", "distribution": "normal", "standard_uncertainty": 2},
    ],
}


def test_a_correlation_is_noted_under_the_table_and_worked_out_in_the_steps():
    tags = "budget_table evaluation", "calculation_steps document evaluation"
    text = shown(DIFFERENCE | {"correlations": [["a", "b", 0.75]]}, *tags)
    assert "do not simply add in squares" in text
    assert "r(a, b) = 0.75: 2 × 0.75 × 3 × (−2) = −9 u = √(3² + 2² − 9) = 2" in text
    assert "correlated" not in shown(DIFFERENCE, *tags)


def test_the_table_shows_the_standard_deviation_that_monte_carlos_k_multiplies():
    student = {"symbol": "x", "distribution": "student", "standard_uncertainty": 1, "dof": 18}
    document = {"model": "y = x", "method": "monte_carlo", "inputs": [student]}
    tags = "budget_table evaluation", "method_comparison evaluation"
    assert "of the trials" not in shown(document, *tags, methods=["monte_carlo"])
    assert "k multiplies" not in shown(document, *tags, methods=["monte_carlo"])
    # The square of a standard normal has the standard deviation √2, and its first-order u is zero.
    square = {"model": "y = x^2", "inputs": [{"symbol": "x", "distribution": "normal", "standard_uncertainty": 1}]}
    assert "which k multiplies 1.41" in shown(square, *tags, methods=["monte_carlo"])


def test_a_fixed_k_is_not_said_to_cover_everything_while_tails_remain():
    assert "covers more than 99.99 %" in shown(
        DIFFERENCE | {"k": 5, "method": "fixed_k"}, "method_comparison evaluation"
    )
