import pytest

from tests.calculations.engine.builders import analyse, codes, error_of, normal
from tests.calculations.engine.listed_inputs import listed


@pytest.mark.parametrize(
    ("model", "given", "unit"),
    [
        ("a", "a 100 psig", "psia"),
        ("a - b", "a 100 psig; b 114 psia", "psi"),
        ("a - b", "a 0 psig; b 14.7 psia", "psi"),
        ("a - b", "a 1 barg; b 2 bar(a)", "bar"),
        ("a + d", "a 1 barg; d 0 bara", "bara"),
        ("a/b", "a 10 psig; b 14.7 psia", ""),
        ("a - b", "a 1 Vpp; b 1 Vrms", "V"),
        ("a - b", "a 1 sccm; b 1 mL/min", "sccm"),
    ],
)
def test_units_of_one_size_and_two_references_are_warned_of(model, given, unit):
    assert codes(analyse(model, *listed(given), unit=unit)) == ["mixed_references"]


@pytest.mark.parametrize(
    ("model", "given", "unit", "estimate"),
    [
        ("a + b", "a 100 psig; b 14.7 psia", "psia", 114.7),
        ("a + b", "a 1 barg; b 1013 hPa", "bara", 2.013),
        ("a - b", "a 2 bara; b 1013 hPa", "barg", 0.987),
        ("a - b", "a 0.1 psia; b 14.7 psia", "psig", -14.6),
        ("a - b + d", "a 100 psia; b 14.7 psia; d 0.01 psia", "psig", 85.31),
        ("a - (b - c)", "a 100 psig; b 114 psia; c 14.5 psia", "psi", 0.5),
        ("a - b + c", "a 100 psig; b 114 psia; c 14.5 psia", "psi", 0.5),
        ("a - b", "a 1 barg; b 99 kPa", "mbar", 10),
        ("a/2", "a 1 Vpp", "mVpk", 500),
        ("a - b", "a 1001 sccm; b 1 slm", "sccm", 1),
    ],
)
def test_a_written_change_of_reference_is_left_alone(model, given, unit, estimate):
    result = analyse(model, *listed(given), unit=unit)
    assert (result.estimate, codes(result)) == (pytest.approx(estimate), [])


def test_an_absolute_amount_is_not_taken_for_a_gauge_input_in_silence():
    assert "absolute" in error_of("p", normal("p", "30 psia", 1, "psig"), unit="psig").message
    result = analyse("p", normal("p", "= 2*n", 1, "psig"), unit="psig", parameters={"n": "15 psia"})
    assert codes(result) == ["mixed_references"]
