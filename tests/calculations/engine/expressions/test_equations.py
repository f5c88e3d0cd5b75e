import pytest

from calculations.engine import Budget, free_symbols, limits, parse_equations
from tests.calculations.engine.builders import analyse, budget, codes, constant, error_of, normal

X = normal("x", 2, 0.1)


@pytest.mark.parametrize("model", ["y = x\n+ 3*x", "y =\nx +\r\n\n3*x\n", "y\n= 4*x", "\n\n4*\nx", "y = (x +\nx)*2"])
def test_one_equation_may_run_over_several_lines(model):
    checked = Budget.from_dict(budget(model, X, format=1))
    assert (checked.measurement.estimate, checked.to_dict()["format"]) == (8, 1)


def test_an_only_equation_may_have_the_symbol_of_its_input():
    assert analyse("x = x + 1", X).estimate == 3


def test_equations_know_their_lines_and_what_they_leave_undefined():
    equations = parse_equations("\ny = a\n  + b\r\n\r\n a = 2*µ\nµ = z")
    assert [(each.symbol, each.line) for each in equations] == [("y", 2), ("a", 5), ("µ", 6)]
    assert free_symbols(equations) == ("b", "z")


@pytest.mark.parametrize(
    ("model", "code", "equation", "line", "words"),
    [
        ("y = a\na = b + x\nb = 2*a", "circular", "a", 2, "a needs b, which needs a"),
        ("y = a\na = a + x", "circular", "a", 2, "a needs a"),
        ("y = a\na = x\n\na = 2*x", "duplicate_symbol", "a", 4, "line 2"),
        ("y = x\nx = 2", "duplicate_symbol", "x", 2, "also an input"),
        ("y = x\np = 2", "duplicate_symbol", "p", 2, "also a parameter"),
        ("y = x\npi = 3", "invalid_symbol", "pi", 2, "π"),
        ("y = a\na = x +", "syntax", "a", 2, "missing at the end"),
        ("y = x +\na = x", "syntax", "y", 1, "missing at the end"),
        ("y = a\na = x\n + $", "syntax", "a", 2, "character 4 of line 3"),
        ("y = Rho\nrho = x", "unknown_symbol", "y", 1, "Did you mean rho?"),
        ("y = a\na = ln(x - p)", "undefined", "a", 2, "no value"),
        ("y = a + x\na = 2 [m]", "dimension_mismatch", "y", 1, "a is in m"),
        ("a = x*2 [m]\ny = a/1 [m]", "dimension_mismatch", "a", 1, "first equation is the result"),
    ],
)
def test_an_error_names_its_equation(model, code, equation, line, words):
    error = error_of(model, X, parameters={"p": 5})
    assert (error.code, error.values["equation"], error.values["line"]) == (code, equation, line)
    assert error.message.startswith(f"Equation {equation}, line {line}: ")
    assert words in error.reason


def test_a_faulty_left_side_is_named_by_its_line():
    error = error_of("y = a\n2*a = x", X)
    assert error.message.startswith("Line 2: ")
    assert "only the result's symbol before it" in error.message


def test_a_warning_names_the_equation_that_causes_it():
    inputs = normal("p", 1000, 1, "hPa"), normal("t", 20, 0.1, "°C"), constant("V", 1, "m³")
    result = analyse("m = rho*V\nR = 287 [J/(kg·K)]\nrho = p/(R*t)", *inputs, unit="kg")
    (warning,) = result.warnings
    assert (warning.code, warning.values["equation"], warning.values["line"]) == ("temperature_scale", "rho", 3)
    assert codes(analyse("m = rho*V\nT = t + 273.15 [K]\nrho = p/(287 [J/(kg·K)]*T)", *inputs, unit="kg")) == []


def test_an_error_of_scales_names_the_equation_that_causes_it():
    inputs = normal("a", 20, 0.1, "°C"), normal("b", 70, 0.1, "°F")
    error = error_of("y = 2*d\nd = a - b", *inputs, unit="K")
    assert (error.code, error.values["equation"]) == ("mixed_references", "d")


def test_too_many_equations_or_results_are_refused():
    lines = [f"y{index} = x" for index in range(limits.EQUATIONS + 1)]
    assert error_of("\n".join(lines), X).values == {"limit": limits.EQUATIONS}
    results = [{"symbol": f"y{index}"} for index in range(limits.RESULTS + 1)]
    assert error_of("\n".join(lines[:-1]), X, results=results).values == {"limit": limits.RESULTS}
