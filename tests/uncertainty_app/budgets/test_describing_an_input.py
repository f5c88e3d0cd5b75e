"""What a technician knows becomes a distribution and a u; what is wrong is said beside its field."""

from math import sqrt

import pytest

from uncertainty_app.budgets.draft import Draft, new_row
from uncertainty_app.budgets.typed_inputs import split_readings
from uncertainty_app.budgets.validation import validate


def typed_draft(unit="V", parameters=(), **typed):
    settings = Draft().settings | {"model": "y = x", "unit": unit}
    parameters = [{"name": name, "value": value} for name, value in parameters]
    return Draft(settings, [new_row(key="x", symbol="x", unit=unit, **typed)], parameters)


SPECIFICATION = {"kind": "specification", "percent_of_reading": "0,005", "reading": "100"}


@pytest.mark.parametrize(
    ("typed", "distribution", "u"),
    [
        ({"kind": "readings", "readings": "1\n2\n3"}, "student", 1 / sqrt(3)),
        ({"kind": "readings", "readings": "1\n2\n3", "dof": "50"}, "student", 1 / sqrt(3)),
        ({"kind": "readings", "readings": "1; 2; 3; 4", "pooled_sd": "0,2"}, "normal", 0.1),
        ({"kind": "certificate", "expanded_uncertainty": "5 mV", "k": "2,5"}, "normal", 0.002),
        ({"kind": "limits", "half_width": "± 0,3"}, "rectangular", 0.3 / sqrt(3)),
        ({"kind": "limits", "half_width": "1", "distribution": "normal"}, "rectangular", 1 / sqrt(3)),
        ({"kind": "limits", "half_width": "1", "distribution": "arcsine", "beta": "left over"}, "arcsine", 1 / sqrt(2)),
        ({"kind": "range", "low": "−1", "high": "5", "distribution": "triangular"}, "triangular", 3 / sqrt(6)),
        ({"kind": "resolution", "resolution": "0,01"}, "rectangular", 0.01 / sqrt(12)),
        ({"kind": "resolution", "resolution": "1 mV"}, "rectangular", 0.001 / sqrt(12)),
        ({"kind": "resolution", "resolution": "= 1 [V] + 2 [V]"}, "rectangular", 3 / sqrt(12)),
        ({"kind": "resolution", "resolution": "0,01", "reads": "twice"}, "triangular", 0.01 * sqrt(2 / 12)),
        ({"kind": "limits", "half_width": "= 0,1 [V] + 2 * 0,100 [V]"}, "rectangular", 0.3 / sqrt(3)),
        (SPECIFICATION | {"reading": "±100", "floor": "+/- 1 mV"}, "rectangular", 0.006 / sqrt(3)),
        (SPECIFICATION, "rectangular", 0.005 / sqrt(3)),
        (SPECIFICATION | {"reading": "-100"}, "rectangular", 0.005 / sqrt(3)),
        (SPECIFICATION | {"percent_of_reading": "50 ppm"}, "rectangular", 0.005 / sqrt(3)),
        (SPECIFICATION | {"unit": "", "value": "7"}, "rectangular", 0.005 / sqrt(3)),
        (SPECIFICATION | {"unit": "%", "value": "7"}, "rectangular", 0.005 / sqrt(3)),
        (SPECIFICATION | {"unit": "°C", "floor": "0,1 K"}, "rectangular", 0.105 / sqrt(3)),
        (SPECIFICATION | {"reading": "nominal", "parameters": [("nominal", "2 kV")]}, "rectangular", 0.1 / sqrt(3)),
        (
            SPECIFICATION
            | {"percent_of_range": "0.001 %", "range": "1 kV", "digits": "2", "digit": "1 mV", "floor": "1"},
            "rectangular",
            (0.005 + 0.01 + 0.002 + 1) / sqrt(3),
        ),
        ({"kind": "standard_uncertainty", "standard_uncertainty": "2 %", "value": "50", "dof": "4"}, "student", 1),
    ],
)
def test_each_kind_of_knowledge_gives_its_distribution_and_u(typed, distribution, u):
    (contribution,) = validate(typed_draft(**typed)).evaluation.contributions
    assert (contribution.distribution, contribution.u) == (distribution, pytest.approx(u, rel=1e-12))


@pytest.mark.parametrize(
    ("typed", "level", "field", "words"),
    [
        ({}, "missing", "kind", "Choose"),
        ({"kind": "resolution", "resolution": "±0,01"}, "error", "resolution", "whole step"),
        ({"kind": "resolution", "resolution": "fine"}, "error", "resolution", "not a parameter"),
        ({"kind": "readings", "readings": "100 101 102"}, "error", "readings", "line of its own"),
        ({"kind": "readings", "readings": "1.5,1.6,1.7"}, "error", "readings", "line of its own"),
        ({"kind": "limits", "half_width": "= 1,000 [mV]"}, "error", "half_width", "with a point"),
        ({"kind": "certificate", "expanded_uncertainty": "1"}, "missing", "k", "certificate's k"),
        ({"kind": "limits", "half_width": "1 kg"}, "error", "half_width", "kg"),
        ({"kind": "limits", "half_width": "1", "distribution": "trapezoidal"}, "missing", "beta", "top over"),
        ({"kind": "range", "low": "2", "high": "1"}, "error", "low", "lower one first"),
        ({"kind": "range", "low": "2", "high": "abc"}, "error", "high", "abc"),
        ({"kind": "resolution", "resolution": "abc"}, "error", "resolution", "abc"),
        ({"kind": "readings", "readings": "1\n2\nOVLD"}, "error", "readings", "Reading 3"),
        ({"kind": "readings", "readings": "1\t10.1\n2\t10.2"}, "error", "readings", "Reading 1"),
        ({"kind": "readings", "readings": "1\n1"}, "error", "", "zero"),
        ({"kind": "specification"}, "missing", "percent_of_reading", "data sheet"),
        (SPECIFICATION | {"reading": ""}, "missing", "reading", "percentage is of"),
        (SPECIFICATION | {"reading": "nominal"}, "error", "reading", "nominal"),
        (SPECIFICATION | {"floor": "1 kg"}, "error", "floor", "kg"),
        (SPECIFICATION | {"range": "10"}, "missing", "percent_of_range", "Half of this term"),
        (SPECIFICATION | {"digits": "-2", "digit": "1"}, "error", "digits", "minus"),
        (SPECIFICATION | {"percent_of_reading": "5 V"}, "error", "percent_of_reading", "%"),
    ],
)
def test_an_error_is_placed_at_its_field(typed, level, field, words):
    (error,) = validate(typed_draft(**typed)).errors
    assert (error.level, error.place) == (level, f"inputs.x.{field}" if field else "inputs")
    assert words in error.message


def test_every_faulty_row_is_reported_at_once_and_a_sound_one_still_shows_its_u():
    draft = typed_draft(kind="limits", half_width="3").with_settings(model="y = x + (")
    draft.inputs.extend(
        [new_row(), new_row(key="a", symbol="a"), new_row(key="b", symbol="b", kind="exact", value="?")]
    )
    validation = validate(draft)
    assert [error.place for error in validation.errors] == ["model", "inputs.a.kind", "inputs.b.value"]
    assert float(validation.quantities["x"].u) == pytest.approx(sqrt(3))


def test_a_warning_finds_its_row_behind_an_empty_one():
    draft = typed_draft(kind="limits", half_width="3")
    draft.inputs.extend([new_row(), new_row(key="a", symbol="a", kind="exact")])
    assert [(each.level, each.place) for each in validate(draft).messages] == [("warning", "inputs.a.symbol")]


def test_a_row_that_holds_only_a_unit_is_not_dropped_in_silence():
    draft = typed_draft(kind="limits", half_width="3")
    draft.inputs.append(new_row(key="a", unit="mm"))
    assert [error.place for error in validate(draft).errors] == ["inputs.a.symbol"]


def test_a_parameter_given_twice_is_a_fault_and_not_a_silent_choice():
    draft = typed_draft(kind="limits", half_width="= L", parameters=[("L", "1 V"), ("", ""), ("L", "2 V")])
    assert [error.place for error in validate(draft).errors] == ["parameters.2.name"]


def test_a_faulty_correlation_is_placed_at_its_row():
    draft = typed_draft(kind="limits", half_width="1")
    draft.correlations.extend(
        [{"first": "", "second": "", "coefficient": ""}, {"first": "x", "second": "z", "coefficient": "0,5"}]
    )
    assert [error.place for error in validate(draft).errors] == ["correlations.1.coefficient"]


@pytest.mark.parametrize("typed", ["95,45 %", "95.45", "0,9545"])
def test_a_coverage_probability_may_be_a_percentage_or_a_fraction(typed):
    draft = typed_draft(kind="limits", half_width="1").with_settings(coverage_probability=typed)
    assert validate(draft).evaluation.coverage_probability == 0.9545


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("1,5\r\n\r\n2,5\n", ["1,5", "2,5"]),
        ("1,5\t2,5\t", ["1,5", "2,5"]),
        ("1.5, 2.5, 3", ["1.5", "2.5", "3"]),
        ("20,001 20,002", ["20,001", "20,002"]),
        ("10 000,005", ["10 000,005"]),
        ("10 100,1 10 100,2", ["10 100,1 10 100,2"]),
        ("0.123 45 0.123 46", ["0.123 45 0.123 46"]),
        ("1;10,1\n2;10,2", ["1;10,1", "2;10,2"]),
    ],
)
def test_readings_are_split_only_where_that_cannot_be_a_misreading(text, readings):
    assert split_readings(text) == readings


def test_an_error_has_a_code_and_names_its_input_once():
    draft = typed_draft(kind="limits", half_width="3 kg")
    (error,) = validate(draft).errors
    assert (error.code, error.subject) == ("dimension_mismatch", "x")
    assert "Input x" not in error.sentence

    draft = typed_draft(kind="limits", half_width="3")
    draft.inputs.append(new_row(symbol="x", kind="exact", value="1"))
    (error,) = validate(draft).errors
    assert (error.code, error.sentence) == ("duplicate_symbol", error.message)
