"""What a metrologist reads about a budget: its largest contributions, its symbols and its units."""

import pytest
from GTC import type_a

from calculations.engine import ANALYTICAL, evaluate
from uncertainty_app.presentation.budget_table import ranking_of
from uncertainty_app.presentation.numbers import unit_text, with_unit
from uncertainty_app.presentation.typesetting import with_symbols


def test_a_curve_is_ranked_as_one_contribution():
    x = [105.853, 106.630, 107.409, 108.183, 108.962, 109.737]
    y = [15.012, 17.005, 19.017, 20.998, 23.009, 25.003]
    bath = {"symbol": "bath", "distribution": "rectangular", "half_width": 0.02}
    fit = {"name": "cal", "coefficients": ["a", "b"], "x": x, "y": y}
    budget = {"format": 2, "model": "t = cal(107.95) + bath", "inputs": [bath], "fits": [fit]}
    intercept, slope = type_a.line_fit(x, y).a_b

    first, second = ranking_of(evaluate(budget, ANALYTICAL))["bars"]

    assert (first["symbol"], second["symbol"]) == ("bath", "cal")
    assert float(second["contribution"]) == pytest.approx((intercept + slope * 107.95).u, rel=5e-3)


def test_only_the_budgets_own_symbols_are_typeset_and_typed_text_stays_text():
    message = with_symbols("air_density needs p_X, not “<b>p_X”.", ["p_X"])
    assert message == "air_density needs <var>p<sub>X</sub></var>, not “&lt;b&gt;p_X”."


@pytest.mark.parametrize(
    ("typed", "written"),
    [("kohm", "kΩ"), ("uOhm", "µΩ"), ("mL/degC", "mL/°C"), ("uL", "µL"), ("u", "u"), ("units", "units")],
)
def test_a_unit_is_written_with_its_symbol(typed, written):
    assert unit_text(typed) == written


@pytest.mark.parametrize(
    ("unit", "written"), [("10^-3/K", "10⁻³ K⁻¹"), ("10^-7/K²", "10⁻⁷ K⁻²"), ("1e-6", "10⁻⁶"), ("10⁻⁶ m", "10⁻⁶ m")]
)
def test_a_power_of_ten_in_a_unit_cannot_be_read_as_more_digits(unit, written):
    assert with_unit("3.9", unit).split() == ["3.9", "×", *written.split()]
