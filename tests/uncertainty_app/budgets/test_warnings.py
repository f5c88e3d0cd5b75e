"""Ordinary typing is read as it was meant, and what is seldom meant gets a warning beside its field."""

import pytest

from uncertainty_app.budgets.draft import Draft, new_row
from uncertainty_app.budgets.validation import validate

CERTIFICATE = {"kind": "certificate", "value": "4", "expanded_uncertainty": "1", "k": "2"}
SPECIFICATION = {"kind": "specification", "percent_of_reading": "1", "reading": "10", "source": "point"}


def validated(row=None, **settings):
    inputs = [new_row(key="x", symbol="x", **CERTIFICATE | (row or {}))]
    draft = Draft(inputs=inputs, parameters=[{"name": "nominal", "value": "= 2,5"}])
    return validate(draft.with_settings(**{"model": "y = x"} | settings))


@pytest.mark.parametrize(
    ("model", "estimate"),
    [("y = 1,5 * x", 6), ("y = x^0,5 + 0,125", 2.125), ("y = x * nominal", 10), ("y = x * atan2(0, 1) + x", 4)],
)
def test_a_decimal_comma_works_in_a_formula_unless_it_may_separate_arguments(model, estimate):
    assert validated(model=model).evaluation.estimate == pytest.approx(estimate)


@pytest.mark.parametrize(
    ("row", "settings", "place"),
    [
        ({"k": "95"}, {}, "inputs.x.k"),
        ({"k": "0,95"}, {}, "inputs.x.k"),
        ({}, {"method": "fixed_k", "k": "95"}, "k"),
        ({}, {"coverage_probability": "0,95 %"}, "coverage_probability"),
        (SPECIFICATION, {}, "inputs.x.reading"),
    ],
)
def test_a_likely_slip_is_warned_of_and_does_not_stop_the_result(row, settings, place):
    found = validated(row, **settings)
    assert found.evaluation
    assert ("warning", place) in [(each.level, each.place) for each in found.messages]


@pytest.mark.parametrize(
    "row", [{}, {"k": "4,53"}, SPECIFICATION | {"reading": "nominal"}, {"value": "= min(nominal, 0.5)"}]
)
def test_usual_entries_get_no_warning(row):
    assert validated(row).messages == []


@pytest.mark.parametrize(
    ("row", "level", "name"),
    [
        ({"kind": "readings", "readings": "999.8, 1,000, 1,001"}, "error", "readings"),
        ({"kind": "range", "low": "999.5", "high": "1,001"}, "error", "low"),
        ({"value": "1,000", "expanded_uncertainty": "0.5"}, "warning", "value"),
        ({"kind": "specification", "percent_of_range": "0.05", "range": "1,000"}, "warning", "range"),
    ],
)
def test_a_comma_among_decimal_points_is_questioned(row, level, name):
    (each,) = validated(row).messages
    assert (each.level, each.place) == (level, f"inputs.x.{name}")
    assert "may mean" in each.message


@pytest.mark.parametrize(
    ("row", "settings", "place"),
    [({}, {"model": "y = x + max(0,5, nominal)"}, "model"), ({"value": "= min(nominal, 0,5)"}, {}, "inputs.x.value")],
)
def test_a_comma_that_may_be_a_decimal_mark_or_a_separator_stops_the_result(row, settings, place):
    (error,) = validated(row, **settings).errors
    assert (error.code, error.place) == ("comma_in_arguments", place)


def test_decimal_commas_throughout_raise_no_question():
    assert validated({"kind": "resolution", "value": "20,001", "resolution": "0,001"}).messages == []
