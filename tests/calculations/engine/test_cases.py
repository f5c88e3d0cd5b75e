import pytest

from calculations.examples.validation import cases, check_case


@pytest.mark.parametrize("case", cases(), ids=lambda case: case["id"])
def test_the_worked_example_holds(case):
    outcome = check_case(case)
    assert outcome.figures
    assert outcome.misses == []
