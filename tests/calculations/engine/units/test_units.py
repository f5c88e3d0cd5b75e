import math
from decimal import Decimal

import pytest
from scipy import constants

from calculations.engine import BudgetError
from calculations.engine.units.conversion import convert
from tests.calculations.engine.builders import analyse, codes, constant, error_of, normal


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        *[(micro + "m", "nm", "1000") for micro in ("\u00b5", "\u03bc", "u")],
        *[("k" + ohm, "V/A", "1000") for ohm in ("\u03a9", "\u2126", "ohm", "Ohm")],
        *[(celsius, "mK", "1000") for celsius in ("°C", "℃", "degC", "ºC", "° C")],
        *[(torque, "J", "1") for torque in ("Nm", "N·m", "N m", "N*m", "N.m", "kg m² s⁻²", "kg·m^2/s**2")],
        ("%", "ppm", "10000"),
        ("µV/V", "ppb", "1000"),
        ("g/cm3", "kg m-3", "1000"),
        ("mL", "mm³", "1000"),
        ("°", "arcsec", "3600"),
        ("Hz", "rpm", "60"),
        ("K", "°F", "1.8"),
        ("in", "mm", "25.4"),
        ("hPa", "mbar", "1"),
        ("kWh", "MJ", "3.6"),
        ("1/K", "10^-6/K", "1000000"),
        ("µV/√Hz", "nV·s^(1/2)", "1000"),
        ("LSB/mV", "LSB/V", "1000"),
        ("% rh", "%RH", "1"),
    ],
)
def test_a_defined_factor_is_exact(source, target, factor):
    assert convert(Decimal(1), source, target) == Decimal(factor)


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("psi", "Pa", constants.psi),
        ("Torr", "Pa", constants.torr),
        ("mmHg", "Pa", 133.322387415),
        ("lbf·ft", "Nm", constants.lbf * constants.foot),
        ("oz", "kg", constants.ounce),
        ("kgf", "N", constants.kgf),
        ("arcmin", "rad", constants.arcmin),
        ("keV", "J", 1000 * constants.eV),
    ],
)
def test_other_factors_match_an_independent_table(source, target, factor):
    assert float(convert(Decimal(1), source, target)) == pytest.approx(factor, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("source", "target"),
    [("V", "mm"), ("dB", "%"), ("dB", ""), ("%RH", "%"), ("ppt", "ppm"), ("rpm", "rad/s"), ("pH", "H"), ("mil", "rad")],
)
def test_unlike_units_do_not_convert(source, target):
    with pytest.raises(BudgetError, match="does not convert"):
        convert(Decimal(1), source, target)


@pytest.mark.parametrize("unit", ["J/kg·K", "m^", "(m", "m)", "m^999", "2 mm", "m//s", "m" * 101, "a\0"])
def test_a_malformed_unit_is_refused_at_its_field(unit):
    assert error_of("a", normal("a", unit=unit)).field == "inputs.0.unit"


def test_a_label_warns_only_when_it_may_be_mistyped():
    assert codes(analyse("a", normal("a", unit="LSB"), unit="LSB")) == []
    (warning,) = analyse("a", normal("a", unit="Kg"), unit="Kg").warnings
    assert (warning.code, warning.field) == ("unknown_unit", "inputs.0.unit")
    assert "Did you mean kg?" in warning.message


def test_angles_enter_and_leave_functions_in_their_own_units():
    result = analyse("sin(x)", normal("x", 30, "1 arcmin", "deg"))
    assert result.estimate_text == "0.5"
    assert result.u == pytest.approx(math.cos(math.pi / 6) * math.pi / 10800)
    assert analyse("atan2(h, l)", normal("h", 1000, 1, "mm"), constant("l", 1, "m"), unit="°").estimate_text == "45"


def test_roots_and_powers_carry_dimensions():
    assert analyse("sqrt(P*R)", normal("P", 1, 0.01, "mW"), constant("R", 4, "kΩ"), unit="V").estimate == 2
    assert analyse("V^(1/3)", normal("V", 8, 0.01, "mL"), unit="mm").estimate_text == "20"


def test_a_logarithm_may_be_reported_in_decibels_and_corrected_in_them():
    inputs = normal("V", 10, 0.01, "V"), normal("dL", 0.5, 0.01, "dB")
    assert analyse("20*log10(V/100 [mV]) + dL", *inputs, unit="dB").estimate == 40.5
    assert error_of("a", normal("a", unit="%"), unit="dB").field == "unit"


@pytest.mark.parametrize(
    ("model", "words"),
    [("exp(x)", "plain number"), ("x - 20", "square brackets"), ("2^x", "exponent"), ("max(x, 1 [V])", "in V")],
)
def test_a_dimension_mismatch_is_explained(model, words):
    error = error_of(model, normal("x", 1, 0.1, "mm"), unit="mm")
    assert error.field == "model"
    assert words in error.message


@pytest.mark.parametrize(
    ("model", "unit", "result_unit", "code"),
    [
        ("100*x", "", "%", "plain_number"),
        ("sin(x*pi/180)", "deg", "", "plain_number"),
        ("90 - x", "deg", "deg", "plain_number"),
        ("x", "rpm", "rad/s", "turns_and_radians"),
    ],
)
def test_a_conversion_made_twice_or_not_at_all_is_pointed_out(model, unit, result_unit, code):
    assert codes(analyse(model, normal("x", 10, 0.01, unit), unit=result_unit)) == [code]


def test_turns_become_radians_with_a_written_factor():
    result = analyse("2*pi*n", normal("n", 60, 1, "rpm"), unit="rad/s")
    assert (result.estimate, codes(result)) == (2 * math.pi, [])
