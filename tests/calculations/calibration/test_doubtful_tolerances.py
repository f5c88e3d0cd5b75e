"""Tolerances that could give a false verdict are read as they are meant, refused, or warned of."""

from decimal import Decimal

import pytest

from calculations.calibration import (
    Interval,
    JudgedPoint,
    about_typed_tolerance,
    final_verdict,
    place_of,
    read_tolerance,
)
from calculations.engine import BudgetError, split_amount


def read(text, unit, nominal, **parameters):
    return read_tolerance(text, unit, *split_amount(nominal), parameters)


def codes(text, unit, nominal):
    return [warning.code for warning in about_typed_tolerance(text, unit, *split_amount(nominal), {})]


@pytest.mark.parametrize(
    ("text", "unit", "nominal", "expected"),
    [
        ("3 %", "ppm", "400 ppm", ["ambiguous_unit"]),
        ("2 % + 5 ppm", "ppb", "1 ppm", ["ambiguous_unit"]),
        ("3 % of reading", "ppm", "400 ppm", []),
        ("12 ppm", "ppm", "400 ppm", []),
        ("0.003 %", "ppm", "10 V", []),
        ("0.5 %", "%", "20.9 %", []),
        ("0.5 % of reading", "°C", "212 °F", ["temperature_scale"]),
        ("0.5 %", "°C", "373.15 K", ["temperature_scale"]),
        ("= 0.005*abs(nominal)", "°F", "100 °C", ["temperature_scale"]),
        ("0.5 % of reading", "°C", "100 °C", []),
        ("0.5 % of reading", "K", "100 °C", []),
        ("0.5 K", "°C", "212 °F", []),
    ],
)
def test_a_share_that_may_mean_two_things_is_warned_of(text, unit, nominal, expected):
    assert codes(text, unit, nominal) == expected


@pytest.mark.parametrize("text", ["2 digits", "0.1 % of range"])
@pytest.mark.parametrize("nominal", ["1 V", "1000 mV"])
def test_a_digit_or_a_range_needs_its_unit(text, nominal):
    with pytest.raises(BudgetError) as refused:
        read(text, "mV", nominal, resolution="0.1", range="10")
    assert refused.value.code == "invalid_unit"


@pytest.mark.parametrize(
    ("text", "unit", "nominal", "lower", "upper"),
    [
        ("0.01 % ± 5 µV", "µV", "-1 V", -105, 105),
        ("0.1 % +/- 4 µm", "µm", "20 mm", -24, 24),
        ("10 ppm ± 5 µV", "ppm", "1 V", -15, 15),
        ("5 % ± 1 %", "%", "10 V", 4, 6),
        ("greater of 0.1 % or 2 mV", "mV", "1 V", -2, 2),
        ("±(the greater of 0.1 % of reading and 2 mV)", "mV", "10 V", -10, 10),
        ("(0.1 % or 2 mV), whichever is greater", "mV", "10 V", -10, 10),
        ("±(0.1 % + 1 mV) or 3 mV, whichever is greater", "mV", "1 V", -3, 3),
    ],
)
def test_a_data_sheets_wording_is_read_as_it_is_meant(text, unit, nominal, lower, upper):
    assert read(text, unit, nominal) == Interval(Decimal(lower), Decimal(upper))


def test_a_bare_or_names_the_form_that_works():
    with pytest.raises(BudgetError, match="whichever is greater"):
        read("0.1 % or 2 mV", "mV", "1 V")


@pytest.mark.parametrize(
    ("found", "left", "outcome"),
    [
        ("Before", "After", "pass"),
        ("Outer jaws, as found", "outer jaws (after adjustment)", "pass"),
        ("przed regulacją", "po regulacji", "pass"),
        ("Outer jaws", "Inner jaws", "fail"),
        ("Outer jaws before", "After", "fail"),
    ],
)
def test_labels_that_only_name_the_stage_name_one_point(found, left, outcome):
    assert final_verdict([JudgedPoint(20, found, "fail")], [JudgedPoint(20, left, "pass")]) == outcome


@pytest.mark.parametrize(
    ("one", "other", "is_same"),
    [("20 mm", "2 cm", True), ("20 °C", "68 °F", True), ("20 °C", "20 K", False), ("20 mm", "20 mV", False)],
)
def test_a_place_is_what_its_nominal_means(one, other, is_same):
    assert (place_of(*split_amount(one)) == place_of(*split_amount(other))) is is_same
