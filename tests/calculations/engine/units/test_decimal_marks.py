import pytest

from calculations.engine.units.decimal_marks import ambiguous_numbers
from tests.calculations.engine.builders import analyse, codes, error_of, normal, shaped


@pytest.mark.parametrize(
    ("series", "places"),
    [
        ("999.8|1,000|1,001|999.9", [1, 2]),
        ("999,8|1.000", [1]),
        ("999|1,000", [1]),
        ("-9999.5 N|-10,000 N||n/a", [1]),
        ("1,000.5|1,000", [1]),
        ("0.0|1,000", [1]),
        ("0.998|1,001", []),
        ("20,001|20,002|20", []),
        ("20.001|20,002", []),
        ("0,998|1.000", []),
        ("999,8|1,000", []),
        ("1.000|50", []),
        ("999.8|1000,000|1,0001|1,000e3", []),
    ],
)
def test_a_mark_is_ambiguous_only_where_the_other_numbers_do_not_settle_it(series, places):
    assert list(ambiguous_numbers(series.split("|"))) == places


def test_ambiguous_readings_and_limits_are_refused_with_both_meanings():
    error = error_of("x", {"symbol": "x", "readings": [999.8, "1,000"]})
    assert error.field == "inputs.0.readings"
    assert "Reading 2: “1,000” may mean “1000” or “1.000”" in error.message
    assert error_of("x", shaped("rectangular", "x", limits=["-1,000", "999.5"])).field == "inputs.0.limits"


def test_limits_that_make_sense_either_way_keep_the_decimal_comma_and_say_so():
    result = analyse("x", shaped("rectangular", "x", limits=["0.5", "1,000"]))
    assert (result.estimate, codes(result)) == (0.75, ["decimal_mark"])


@pytest.mark.parametrize(("u", "warnings"), [("0.5", ["decimal_mark"]), ("0,5", []), ("2", [])])
def test_a_comma_beside_a_width_with_a_point_is_a_decimal_mark_and_says_so(u, warnings):
    result = analyse("x", normal("x", "1,000", u))
    assert (result.estimate, codes(result)) == (1, warnings)
