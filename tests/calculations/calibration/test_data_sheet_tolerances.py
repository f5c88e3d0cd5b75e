from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.calibration import Limits
from calculations.calibration.tolerances import read_tolerance, shrinks_below_zero

METER = {"range": "10 V", "resolution": "10 µV"}


def read(text, unit="µV", nominal="-1", nominal_unit="V", parameters=METER):
    return read_tolerance(text, unit, Decimal(nominal), nominal_unit, parameters)


def around_zero(width):
    return Limits(f"-{width}", str(width)).interval


@pytest.mark.parametrize("nominal", ["1", "-1"])
@pytest.mark.parametrize(
    ("text", "width"),
    [
        ("0.0035 % of reading + 0.0005 % of range", 85),
        ("±(0.0035% of Reading + 0.0005% of Range)", 85),
        ("+/- (0,0035 % rdg. + 0,0005 % f.s.)", 85),
        ("± [0.0035%rdg+0.0005%FS]", 85),
        ("35 ppm of reading + 5 ppm of full scale", 85),
        ("35ppm output + 5ppmFS", 85),
        ("35 µV/V + 5 ppm of the range", 85),
        ("0.0035 % × reading + 0.0005 % * range", 85),
        ("0.0035 % of measured value + 0.0005 % FSO", 85),
        ("0.005 % + 3.5 µV", "53.5"),
        ("5e+1 ppm + 3.5e-3 mV", "53.5"),
        ("(50 ppm + 3.5) µV", "53.5"),
        ("0.005 % + 2 digits", 70),
        ("0.005% + 2d", 70),
        ("±(0.005 % o.r. + 2 counts)", 70),
        ("±0.005 % rdg. ±2 dgt.", 70),
        ("0.005 % rdg ± 2 LSD", 70),
        ("0.005 % ± 2 digits", 70),
        ("1 digit", 10),
        ("0.001 % FS", 100),
        ("0.001 % of 2 V", 20),
        ("0.001 % of the 2 V range", 20),
        ("0.001 % of range 200 mV", 2),
        ("0.001 % FS (2 V) + 1 µV", 21),
        ("±(0.001 % span = 20 V)", 200),
        ("0.005 % + 2 digits of 0.1 mV", 250),
        ("0.005 % + 2 counts × 1 µV", 52),
        ("0.005 % of reading or 80 µV, whichever is greater", 80),
        ("±0.005 % or ±2 digits (whichever is greater)", 50),
    ],
)
def test_the_usual_spellings_on_either_side_of_zero(text, width, nominal):
    assert read(text, nominal=nominal) == around_zero(width)


def test_the_terms_serve_as_one_limit_or_about_a_value():
    assert read("<= 0.005 % + 2 digits") == Limits(None, "70").interval
    assert read("nominal ± (0.1 % + 2 mV)", "V") == Limits("-1.003", "-0.997").interval
    assert read("-1 ± 0.1 % of range", "V") == Limits("-1.01", "-0.99").interval
    assert read("-0.001 to 0.002 % of range") == Limits("-100", "200").interval


def test_a_range_may_be_negative_or_a_formula():
    for parameters in ({"Range": "-10 V"}, {"range": "= 10*nominal"}):
        assert read("5 ppm of range", parameters=parameters) == around_zero(50)


def test_a_relative_result_takes_each_term_as_a_share_of_the_nominal_value():
    assert read("0.5 % of reading + 0.1 % of range + 2 mV", "%", "-2") == around_zero("1.1")


def test_a_share_of_a_reading_that_is_itself_in_per_cent():
    assert read("2 % of reading + 0.1 %", "%", "20", "%") == around_zero("0.5")


@pytest.mark.parametrize("unit", ["counts", "%FS", "d"])
def test_a_result_may_have_such_a_word_as_its_unit(unit):
    assert read(f"2 {unit}", unit) == around_zero(2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.01 % + 5 ppm of range", "“5 ppm of 10 V”, or add a parameter called range"),
        ("0.01 % + 2 digits", "“2 digits of 0.01 V”, or add a parameter called resolution"),
        ("0.0035 % + 0.0005 %", "what each share is of"),
        ("0.0035 % of reading + 0.0005 %", "what each share is of"),
        ("0.05 % + 2", "“2 µV” or “2 digits”"),
        ("0.05 % + -2 µV", "minus sign"),
        ("0.05 % + 2 kg", "does not convert"),
        ("0.05 of reading", "cannot be read"),
        ("0.05 % of 10", "its unit"),
        ("0.05 % of raeding", "not a number"),
        ("0.05 % +", "missing"),
        ("= 1e-4*nominal", r"abs\(nominal\)"),
    ],
)
def test_what_is_unknown_is_asked_for(text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, parameters={})


@pytest.mark.parametrize(
    ("text", "nominal", "width", "shrinks"),
    [
        ("= 0.0035 [%]*nominal + 0.0005 [%]*range", "-1", 15, True),
        ("= 0.0035 [%]*nominal + 0.0005 [%]*range", "1", 85, False),
        ("= 0.0035 [%]*abs(nominal) + 0.0005 [%]*range", "-1", 85, False),
        ("= 0.0005 [%]*range", "-1", 50, False),
    ],
)
def test_a_formula_keeps_its_meaning_and_is_known_to_shrink(text, nominal, width, shrinks):
    assert read(text, nominal=nominal) == around_zero(width)
    assert shrinks_below_zero(text, "µV", Decimal(nominal), "V", METER) is shrinks


PIECES = ["±", "+", "-", "(", ")", "%", "0", "2", "1e99", " ", "mV", " of ", "range", "rdg", "digits", " to ", "<="]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=9).map("".join))
def test_any_text_gives_limits_in_order_or_a_message(text):
    try:
        message = "" if read(text).is_empty else "in order"
    except ValueError as cause:
        message = str(cause)
    assert message
