import pytest

from calculations.engine import Evaluation
from tests.calculations.engine.builders import analyse, codes, normal, rectangle, sample


def note_of(result):
    (note,) = result.notes
    assert note.code == "far_from_gum"
    return note.message


def test_few_readings_are_named_with_the_choices():
    result = analyse("a + b", {"symbol": "a", "readings": [-1, 1]}, normal("b", 0, 2))
    message = note_of(result)  # ν_eff = 25, so the GUM gives 2.06 × √5
    assert "larger than the GUM method's 4.6, because the uncertainty of a rests on only 2 readings" in message
    assert "more readings" in message
    assert "GUM method" in message
    assert codes(result) == []
    assert Evaluation.from_dict(result.to_dict()) == result


@pytest.mark.parametrize(
    ("model", "inputs", "fields", "words"),
    [
        (
            "a",
            [rectangle("a")],
            {},
            "16 % smaller than the GUM method's 1.1, because the rectangular distribution of a",
        ),
        ("a + b", [rectangle("a"), normal("b", 0, 0.01, dof=2)], {}, "rectangular distribution of a"),
        ("a + b", [rectangle("a"), normal("b", 0, 0.5, dof=1)], {}, "b rests on only 1 degree of freedom"),
        ("a", [normal("a", dof=1.9)], {}, "rounds the effective degrees of freedom, 1.90, down"),
        ("a", [normal("a", dof=2)], {"method": "fixed_k"}, "k is fixed at 2, where the GUM's is 4.30"),
        ("exp(a)", [normal("a")], {}, "not linear"),
        ("a + b", [rectangle("a"), rectangle("b")], {"correlations": [["a", "b", 1]]}, "correlated inputs a and b"),
        ("a", [normal("a", 0, 1e-9, "V", dof=2)], {"method": "fixed_k", "unit": "V"}, "GUM method's 4.3 nV"),
    ],
)
def test_the_cause_is_the_one_that_makes_the_difference(model, inputs, fields, words):
    assert words in note_of(sample(model, *inputs, trials=50_000, **fields))


@pytest.mark.parametrize(("entry", "method"), [(normal("a", dof=2), "auto"), (rectangle("a"), "gum")])
def test_a_result_near_the_gums_has_no_note(entry, method):
    assert analyse("a", entry, method=method).notes == ()
