import pytest

from calculations.engine import BudgetError
from calculations.engine.expressions.amounts import amount_in
from tests.calculations.engine.builders import analyse, error_of, normal, shaped


@pytest.mark.parametrize("typed", ["±0.01", "± 10 µm", "+/-0,01", "±0.1 %", "10⁻²", "10^-2 mm"])
def test_a_width_may_be_typed_as_a_data_sheet_prints_it(typed):
    assert analyse("a", normal("a", 10, typed, "mm"), unit="mm").u == 0.01


def test_a_value_takes_no_plus_minus_sign():
    assert error_of("a", normal("a", "±1")).field == "inputs.0.value"


def test_a_percentage_is_neither_a_coverage_factor_nor_degrees_of_freedom():
    assert error_of("a", shaped("normal", "a", expanded_uncertainty=1, k="95 %")).field == "inputs.0.k"
    assert error_of("a", normal("a", dof="25 %")).field == "inputs.0.dof"


@pytest.mark.parametrize(
    ("typed", "unit", "value"),
    [("3 g/100 g", "%", 3), ("3 mg/100mL", "mg/L", 30), ("120 r/min", "Hz", 2), ("700 HV0,3", "HV 0.3", 700)],
)
def test_units_that_hold_a_number_or_an_older_spelling_convert(typed, unit, value):
    assert amount_in(typed, unit) == value


@pytest.mark.parametrize(("typed", "unit"), [("700 HV 10", "HV 30"), ("1/10 mm", "1/mm")])
def test_a_number_in_a_unit_is_never_guessed_at(typed, unit):
    with pytest.raises(BudgetError):
        amount_in(typed, unit)


@pytest.mark.parametrize("readings", [[1e-5, 3e-5], ["1,0e-5", "3E-05"], [1e-5, "0,03 mm"]])
def test_plain_readings_and_typed_ones_give_the_same_mean_and_spread(readings):
    result = analyse("a", {"symbol": "a", "unit": "m", "readings": readings}, unit="µm")
    assert (result.estimate, result.u) == (20, 10)


@pytest.mark.parametrize("bad", [float("nan"), float("inf"), 1e200, "1e200"])
def test_one_bad_reading_among_plain_ones_is_refused(bad):
    assert error_of("a", {"symbol": "a", "readings": [1.0, bad]}).field == "inputs.0.readings"
