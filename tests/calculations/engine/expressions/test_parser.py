import math

import pytest

from calculations.engine.expressions.parser import parse_model
from tests.calculations.engine.builders import analyse, codes, constant, error_of, normal


@pytest.mark.parametrize(
    ("model", "value"),
    [
        ("-x^2", -9),
        ("2^x**2", 512),
        ("x⁻¹", 1 / 3),
        ("2^-x", 0.125),
        ("12/x/2", 2),
        ("12 ÷ x × 2", 8),
        ("1 − x − −1", -1),
        ("π·x²", 9 * math.pi),
        ("x/√4*3", 4.5),
        ("max(1, x, 2) + min(x, .5e1)", 6),
    ],
)
def test_operators_bind_as_in_mathematics(model, value):
    assert analyse(model, normal("x", 3, 0.01)).estimate == pytest.approx(value, rel=1e-15)


def test_a_model_gives_its_result_and_its_symbols_in_order():
    model = parse_model("Δl = b*sin(a) + b - pi")
    assert (model.symbol, model.symbols) == ("Δl", ("b", "a"))


@pytest.mark.parametrize(
    "symbol", ["e", "min", "sin", "None", "import", "__class__", "długość", "x̄", "t₁", "l′", "温度"]
)
def test_every_other_name_is_the_users(symbol):
    assert analyse(f"y = 2*{symbol}", normal(symbol, 3)).estimate == 6


def test_two_spellings_of_one_letter_are_one_symbol():
    assert analyse("\u00b5 + \u2126", normal("\u03bc", 1), normal("\u03a9", 2)).estimate == 3
    assert error_of("\u00b5", normal("\u03bc"), normal("\u00b5")).field == "inputs.1.symbol"


def test_letters_that_only_look_alike_are_pointed_out():
    assert codes(analyse("A + \u0391", normal("A"), normal("\u0391"))) == ["similar_symbols"]
    assert "other characters" in error_of("\u0391", normal("A")).message


def test_pi_cannot_be_an_input():
    assert error_of("pi", normal("pi")).field == "inputs.0.symbol"


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("2x", "operator is missing"),
        ("x +", "missing at the end"),
        ("(x", "not closed"),
        ("x)", "never opened"),
        ("0,5*x", "with a point"),
        ("y = z = x", "one equals sign"),
        ("log(x)", "ln or log10"),
        ("open(x)", "not a function"),
        ("atan2(x)", "two arguments"),
        ("x*3 %", "square brackets"),
        ("x*2 [m]^2", "unclear"),
        ("x/(x - 1)", "division by zero"),
        ("ln(x - 1)", "ln of"),
        ("(-x)^0.5", "fractional power"),
        ("x*tan(90 [°])", "right angle"),
        ("exp(1e6*x)", "overflows"),
        ("x*9^9^9^9", "exponent"),
        ("x*1e99999999999", "out of range"),
        ("(" * 5000 + "x" + ")" * 5000, "nested deeper"),
        ("x" + "^x" * 5000, "nested deeper"),
        ("x" + "*x" * 20_000, "limit of 10000"),
        ("x" + " " * 60_000 + "+1", "limit of 50000"),
    ],
    ids=lambda value: value[:20],
)
def test_an_invalid_model_is_refused_with_its_cause(model, words):
    error = error_of(model, normal("x", 1))
    assert error.field == "model"
    assert words in error.message


def test_five_hundred_terms_or_factors_are_not_too_deep():
    inputs = [normal(f"x{i}", 1, 0.001) for i in range(500)]
    for operator in "+*":
        result = analyse(operator.join(entry["symbol"] for entry in inputs), *inputs)
        assert result.u == pytest.approx(0.001 * math.sqrt(500), rel=1e-14)
    assert result.u_second_order == pytest.approx(math.sqrt(500e-6 + 500 * 499 / 2 * 1e-12), rel=1e-12)


@pytest.mark.parametrize(
    ("model", "linear"),
    [
        *[(model, True) for model in ("x*sqrt(c)", "x/c^2 + z", "x^(c - 3)", "x + (c - 4)*abs(z)", "x*still")],
        ("x + (c - 4)/still + (c - 4)/x", True),
        *[(model, False) for model in ("x*z", "c/x", "abs(x)", "c^x")],
    ],
)
def test_linearity_is_decided_in_the_uncertain_inputs_only(model, linear):
    result = analyse(model, normal("x", 1), normal("z"), constant("c", 4), normal("still", 2, 0))
    assert result.reference == ("convolution" if linear else "monte_carlo")
