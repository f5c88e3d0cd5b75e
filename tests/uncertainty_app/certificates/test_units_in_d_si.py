import pytest
from dsi_unit import DsiUnit

from uncertainty_app.certificates.dcc.units import dsi_unit

pytestmark = pytest.mark.filterwarnings("ignore:.*(D-SI|dsi string|identifier)")


@pytest.mark.parametrize(
    ("unit", "notation"),
    [
        ("N-m", r"\newton\metre"),
        ("cN-m", r"\centi\newton\metre"),
        ("kg-m²", r"\kilogram\metre\tothe{2}"),
        ("mV/Nm", r"\milli\volt\newton\tothe{-1}\metre\tothe{-1}"),
        ("1/kWh", r"\kilo\watt\tothe{-1}\hour\tothe{-1}"),
        ("cc/min", r"\centi\metre\tothe{3}\minute\tothe{-1}"),
        ("µε", r"\micro\metre\metre\tothe{-1}"),
        ("mV RMS", r"\milli\volt"),
        ("msec", r"\milli\second"),
        ("lux", r"\lux"),
        ("degC", r"\degreecelsius"),
        ("pF", r"\pico\farad"),
        ("farad", r"\farad"),
    ],
)
def test_an_instrument_s_spelling_of_an_si_unit_gets_its_d_si_name(unit, notation):
    assert dsi_unit(unit) == notation
    assert DsiUnit(notation).valid


@pytest.mark.parametrize(
    "unit", ["ft-lbf", "in-lb", "kg-cm", "psig", "barg", "mH2O", "mil", "sccm", "Vpp", "Nm³/h", "gal_US", "dBµV", "C"]
)
def test_a_unit_that_d_si_would_misname_keeps_its_own_name(unit):
    assert dsi_unit(unit) == f"|{unit}"
    assert DsiUnit(f"|{unit}").valid
