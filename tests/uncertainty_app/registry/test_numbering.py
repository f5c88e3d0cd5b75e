from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from tests.support.registry import set_up_laboratory
from uncertainty_app.registry.numbering import format_number, series, validate_pattern

DAY = date(2026, 3, 9)


@pytest.mark.parametrize(
    ("pattern", "sequence", "number"),
    [
        ("{year}/{number:4}", 7, "2026/0007"),
        ("Ś-{yy}{month}.{number}", 7, "Ś-2603.7"),
        ("{number:2}/{year}", 123, "123/2026"),
    ],
)
def test_a_pattern_gives_the_number(pattern, sequence, number):
    validate_pattern(pattern)
    assert format_number(pattern, sequence, DAY) == number


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        ("C-{year}", "exactly once"),
        ("{number}-{number:3}", "exactly once"),
        ("{number:0}", "exactly once"),
        ("{month}/{number}", "every year"),
        ("{day}/{number}", "“{” cannot"),
        ("{year.real}{number}", "“{” cannot"),
        ("{ye{number}ar}", "“{” cannot"),
        ("<b>{number}", "“<” cannot"),
        ("%Y{number}", "“%” cannot"),
    ],
)
def test_a_bad_pattern_is_refused_with_the_cause(pattern, cause):
    with pytest.raises(ValidationError) as refusal:
        validate_pattern(pattern)
    assert cause in refusal.value.messages[0]


@pytest.mark.parametrize("pattern", ["{yy}{month}{number}", "{number}{month}{year}", "{month}{number:2}{yy}"])
def test_parts_that_touch_still_give_each_number_once(pattern):
    days = [date(year, month, 1) for year in (2011, 2012, 2021) for month in range(1, 13)]
    numbers = {format_number(pattern, sequence, day) for day in days for sequence in range(1, 130)}
    assert len(numbers) == 36 * 129


def test_the_series_changes_with_the_date_and_not_with_the_padding():
    assert series("{year}/{number:4}", DAY) == series("{year}/{number:5}", date(2026, 12, 31))
    assert series("{year}/{number:4}", DAY) != series("{year}/{number:4}", date(2027, 1, 1))


def test_the_first_number_holds_for_the_present_series_only(administrator):
    laboratory, today = set_up_laboratory(administrator, first_number=413), timezone.localdate()
    assert laboratory.first_sequence(today) == 413
    assert laboratory.first_sequence(date(today.year + 1, 1, 1)) == 1
