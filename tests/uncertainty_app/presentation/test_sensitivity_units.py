import pytest

from uncertainty_app.presentation.numbers import unit_ratio


@pytest.mark.parametrize(
    ("result", "quantity", "sensitivity"),
    [("mΩ", "1", "mΩ"), ("-", "", ""), ("1", "K", "1/K"), ("µm", "mm", "µm/mm"), ("nm", "1/K", "nm·K")],
)
def test_a_sensitivity_is_in_the_results_unit_per_the_inputs(result, quantity, sensitivity):
    assert unit_ratio(result, quantity) == sensitivity
