import pytest

from calculations.engine import evaluate
from calculations.engine.methods import ANALYTICAL
from calculations.engine.units.numbers import split_amount
from calculations.examples import STARTER_IDS, starter
from calculations.examples.validation import cases

# The validation case that each published starter follows, and the starter's unit in that case's.
FOLLOWS = {
    "micrometer": ("micrometer", 1),
    "calliper": ("ea402-s10", 1),
    "gauge-block": ("ea402-s4", 1),
    "weight": ("ea402-s2", 1e-3),
    "multimeter": ("ea402-s9", 1),
    "resistor": ("ea402-s3", 1e-3),
    "temperature-block": ("ea402-s11", 1),
    "attenuator": ("ea402-s7", 1),
}


def test_the_micrometer_gives_the_published_statement():
    reported = evaluate(starter("micrometer").budget, ANALYTICAL).reported
    assert (reported.text, reported.k) == ("e = (0.8 ± 1.2) µm", "2.26")


@pytest.mark.parametrize("name", STARTER_IDS)
def test_a_starter_is_ready_for_a_many_point_calibration(name):
    budget = starter(name).budget
    evaluation = evaluate(budget, ANALYTICAL)
    assert {warning.code for warning in evaluation.warnings} <= {"nonlinear"}
    assert all(row.description for row in evaluation.contributions)
    assert "nominal" in budget["parameters"]
    assert {"point", "standard"} <= {entry.get("source") for entry in budget["inputs"]}
    assert abs(evaluation.estimate) < 25 * evaluation.u  # an error, not the value itself
    assert starter(name).is_illustrative == (name not in FOLLOWS)


@pytest.mark.parametrize("name", FOLLOWS)
def test_a_published_starter_has_the_uncertainty_of_its_example(name):
    case_id, unit = FOLLOWS[name]
    expected = next(case["expect"] for case in cases() if case["id"] == case_id)
    U = evaluate(starter(name).budget, ["convolution"]).methods["convolution"].U
    assert U * unit == pytest.approx(expected["methods.convolution.U"][0], rel=2e-4)  # the calliper's block differs


@pytest.mark.parametrize("name", sorted(set(STARTER_IDS) - {"temperature-block", "attenuator"}))
def test_the_uncertainty_grows_with_the_nominal_value(name):
    budget = starter(name).budget
    before = evaluate(budget, ["gum"]).u
    value, unit = split_amount(budget["parameters"]["nominal"])
    budget["parameters"]["nominal"] = f"{2 * value} {unit}"
    assert evaluate(budget, ["gum"]).u > 1.001 * before
