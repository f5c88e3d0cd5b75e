import pytest

from tests.calculations.engine.builders import analyse, normal

INPUTS = (
    *(normal("m", 10, 0.1, "g"), normal("V", 5, 0, "mL"), normal("l", 2, 0, "mm"), normal("t", 21, 0.1, "°C")),
    *(normal("P", -10, 0.1, "dBm"), normal("Q", -13, 0, "dBm"), normal("n", 60, 6, "rpm"), normal("I", 2, 0, "mA")),
)


@pytest.mark.parametrize(
    ("formula", "estimate", "u", "unit"),
    [
        ("2*m", 20, 0.2, "g"),
        ("m/V", 2, 0.02, "g/mL"),
        ("l*l", 4e-6, 0, "m²"),
        ("m/l/l/I", 1.25e6, 1.25e4, "kg/(A·m²)"),
        ("3 [V]/I", 1500, 0, "Ω"),
        ("m/4 [g]", 2.5, 0.025, ""),
        ("t + 0.5 [K]", 21.5, 0.1, "°C"),
        ("t + 273.15 [K]", 294.15, 0.1, "K"),
        ("t - 20 [°C]", 1, 0.1, "K"),
        ("P - Q", 3, 0.1, "dB"),
        ("2 [dB] + P", -8, 0.1, "dBm"),
        ("2*pi*n", 6.2831853, 0.62831853, "1/s"),
    ],
)
def test_an_intermediate_result_gets_a_unit_that_suits_it(formula, estimate, u, unit):
    (step,) = analyse(f"y = m\nz = {formula}", *INPUTS, unit="g").intermediates
    assert (step.estimate, step.u, step.unit) == (pytest.approx(estimate), pytest.approx(u), unit)


def test_a_budget_may_give_its_unit_and_description():
    described = [{"symbol": "rho", "unit": "kg/m³", "description": "Density"}]
    result = analyse("y = m\nrho = m/V", *INPUTS, unit="g", intermediates=described)
    (step,) = result.intermediates
    assert (step.estimate_text, step.u, step.unit, step.description) == ("2000", 20, "kg/m³", "Density")
    assert result.notes == ()


def test_a_given_unit_is_checked_as_a_stated_results_is():
    described = [{"symbol": "T", "unit": "K"}]
    result = analyse("y = T - 20 [°C]\nT = t + 0.1 [K]", INPUTS[3], unit="K", intermediates=described)
    assert [(each.code, each.values["equation"]) for each in result.warnings] == [("temperature_scale", "T")]
