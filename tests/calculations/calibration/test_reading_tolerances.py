from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.calibration import Limits
from calculations.calibration.tolerances import printable, read_tolerance


def read(text, unit="µm", nominal="20", nominal_unit="mm"):
    return read_tolerance(text, unit, Decimal(nominal), nominal_unit, {"range": "100 mm"})


@pytest.mark.parametrize(
    ("text", "lower", "upper"),
    [
        *[(text, "-2.5", "2.5") for text in ("2.5", "2,5", "±2.5", "± 2,5 µm", "+-2.5", "+/-2.5", "0.0025 mm")],
        *[(text, None, "5") for text in ("<=5", "≤ 5 µm", "max 5", "Max. 0.005 mm")],
        *[(text, "-5", None) for text in (">= -5", "≥−5", "min -5")],
        *[(text, "-1", "3") for text in ("-1 to 3", "-1..3", "−1 … 3", "+3/-1", "-1 / +3", "-0.001 to 0.003 mm")],
        ("+3/0", "0", "3"),
        ("0.1 %", "-20", "20"),
        ("±50 ppm", "-1", "1"),
        ("-0.1 to 0.2 %", "-20", "40"),
        ("<= 0.1 %", None, "20"),
        ("= 2 [µm] + 1e-4*nominal", "-4", "4"),
        ("±= 0.01 [%] * range", "-10", "10"),
        ("= max(3 [µm], 1e-4*nominal)", "-3", "3"),
        ("nominal ± 2", "19998", "20002"),
        ("nominal ± 0.1 %", "19980", "20020"),
        ("20 ± 0.1 mm", "19900", "20100"),
    ],
)
def test_the_usual_spellings(text, lower, upper):
    assert read(text) == Limits(lower, upper).interval


def test_a_percentage_is_of_the_size_of_a_negative_nominal_value():
    assert read("1 %", "V", "-10", "V") == Limits("-0.1", "0.1").interval


def test_a_percentage_is_itself_where_the_result_is_relative():
    assert read("4 %", "%", "100", "N·m") == Limits("-4", "4").interval
    assert read("0.01 %", "ppm") == Limits("-100", "100").interval


def test_a_formula_that_comes_to_a_share_is_taken_of_the_nominal_value():
    assert read("= 0.1 [%] + 100 [ppm]") == Limits("-22", "22").interval


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("-2", "both limits"),
        ("+2", "both limits"),
        ("0", "zero"),
        ("3 to 1", "lower limit"),
        ("2 kg", "does not convert"),
        ("= 2*other", "other"),
        ("<=", "missing"),
        ("< 5", "<="),
        ("tight", "not a number"),
    ],
)
def test_what_is_unclear_is_refused_with_the_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


def test_a_percentage_of_a_nominal_value_of_zero_is_refused():
    with pytest.raises(ValueError, match="zero"):
        read("1 %", nominal="0")


def test_a_limit_without_end_is_cut_inwards():
    assert printable(read("= 2/3"), Decimal("0.12")) == Limits("-0.6666", "0.6666").interval


PIECES = [
    "±",
    "+",
    "-",
    "/",
    "..",
    " to ",
    "<=",
    "=",
    "%",
    "0",
    "1e99",
    "2,5",
    " ",
    "mm",
    "nominal",
    "(",
    ")",
    "^",
    "°C",
]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=7).map("".join))
def test_any_text_gives_limits_in_order_or_a_message(text):
    try:
        limits = printable(read(text), Decimal("1.2"))
    except ValueError as cause:
        message = str(cause)
    else:
        message = "in order" if not limits.is_empty else ""
    assert message


@pytest.mark.parametrize("text", [">= 20 °C", "max 68 °F", "19 to 21 °C", "20 ± 1 °C"])
def test_a_limit_on_another_temperature_scale_is_refused(text):
    with pytest.raises(ValueError, match="no offset"):
        read_tolerance(text, "K", Decimal(20), "°C", {})


def test_a_width_may_be_on_another_temperature_scale():
    assert read_tolerance("nominal ± 1 °C", "K", Decimal(20), "°C", {}) == Limits("292.15", "294.15").interval
