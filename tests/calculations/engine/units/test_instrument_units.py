from decimal import Decimal

import pytest
from scipy import constants

from calculations.engine.units.conversion import convert
from tests.calculations.engine.builders import analyse, codes, normal


@pytest.mark.parametrize(
    ("spellings", "target", "factor"),
    [
        ("ft-lbf; lbf-ft; ft-lb; lb-ft; ft-lbs; ftlb; ft–lb", "N-m", constants.lbf * constants.foot),
        ("in-lb; lbf-in; lb-in; inlb", "Nm", constants.lbf * constants.inch),
        ("in-oz; oz-in; ozf-in", "N·m", constants.lbf * constants.inch / 16),
        ("kgf-cm; kgfcm", "cN-m", constants.kgf),
        ("lb-ft²; lb-ft2", "kg-m^2", constants.pound * constants.foot**2),
        ("W/m-K", "W/(m·K)", 1),
        ("psig; psia; PSIG; psi(a); psi g; psid", "Pa", constants.psi),
        ("barg; bara; bar(g); bar abs; barG", "kPa", 100),
        ("V/(psig); V/(PSIA)", "V/psi", 1),
        ("mH2O; m H₂O; mWC", "Pa", 1000 * constants.g),
        ("inWC; in. H2O; in-H2O", "Pa", 1000 * constants.g * constants.inch),
        ("mil; mils", "m", constants.mil),
        ("µε; με; uε; microstrain; µstrain", "µm/m", 1),
        ("cc", "mL", 1),
        ("sccm", "slm", 0.001),
        ("cfm", "m³/s", constants.foot**3 / 60),
        ("gal_US; US gal; gal (US)", "m³", constants.gallon_US),
        ("gal_UK; imp gal", "m³", constants.gallon_imp),
        ("floz_US", "m³", constants.fluid_ounce_US),
        ("floz_UK", "m³", constants.fluid_ounce_imp),
        ("ton_US", "kg", constants.short_ton),
        ("ton_UK", "kg", constants.long_ton),
        ("hp_UK", "W", constants.hp),
        ("cal_IT", "J", constants.calorie_IT),
        ("Btu_IT", "J", constants.Btu_IT),
        ("Btu_th", "J", constants.Btu_th),
        ("mph", "m/s", constants.mph),
        ("mVrms; mV RMS; mV(rms); mVAC; mV DC", "V", 0.001),
        ("msec", "µsec", 1000),
        ("klux", "lx", 1000),
    ],
)
def test_the_units_that_instruments_print_match_an_independent_table(spellings, target, factor):
    for spelling in spellings.split("; "):
        assert float(convert(Decimal(1), spelling, target)) == pytest.approx(factor, rel=1e-14, abs=0), spelling


@pytest.mark.parametrize("unit", ["µε", "rev", "mV/Vrms", "psig", "°"])
@pytest.mark.parametrize("width", ["2 %", "= 2 [%]*reading"])
def test_a_percentage_stays_a_share_of_the_value(unit, width):
    assert analyse("x", normal("x", 500, width, unit), unit=unit, parameters={"reading": f"500 {unit}"}).u == 10


def test_a_ratio_of_lengths_is_a_strain():
    assert analyse("x", normal("x", 500, "2 µm/m", "µε"), unit="µε").u == 2


@pytest.mark.parametrize(("sensitivity", "warnings"), [(25.4, ["sensitivity_unit"]), (1, [])])
def test_a_sensitivity_that_converted_a_label_is_not_converted_again(sensitivity, warnings):
    result = analyse("", normal("x", 2, 1, "mil", sensitivity=sensitivity), unit="µm")
    assert (result.estimate, codes(result)) == (50.8, warnings)


def test_a_factor_that_converted_a_label_gives_the_same_number():
    result = analyse("x*1.356 [N-m/ft-lb]", normal("x", 100, 1, "ft-lb"), unit="N-m")
    assert (result.estimate, codes(result)) == (135.6, [])
