import pytest

from calculations.engine import evaluate
from calculations.engine.methods import ANALYTICAL
from calculations.engine.units.numbers import split_amount
from calculations.examples import COMPARISON_IDS, starter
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


def test_the_pipette_gives_the_figures_of_an_independent_calculation():
    budget = starter("pipette").budget
    budget["model"] = budget["model"].replace("air_density", "air_density_simple")  # as that one has it
    evaluation = evaluate(budget, ANALYTICAL)
    assert (evaluation.estimate, evaluation.results["V"].estimate) == pytest.approx((-0.1427186, 99.8572814), abs=1e-6)
    assert evaluation.u == pytest.approx(0.07288, rel=5e-3)  # that one rounds 0.1/√3 and 0.1/√12
    assert (evaluation.all_warnings, evaluation.correlations) == ((), {"V": pytest.approx(1)})


def test_the_impedance_gives_the_figures_of_the_gum():
    results = evaluate(starter("impedance").budget, ANALYTICAL).results
    figures = [figure for each in results.values() for figure in (each.estimate, each.u)]
    assert figures == pytest.approx([127.732, 0.071, 219.847, 0.295, 254.260, 0.236], abs=1e-3)
    assert results["R"].correlations == pytest.approx({"X": -0.588, "Z": -0.485}, abs=1e-3)


@pytest.mark.parametrize("name", COMPARISON_IDS)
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


@pytest.mark.parametrize("name", sorted(set(COMPARISON_IDS) - {"temperature-block", "attenuator"}))
def test_the_uncertainty_grows_with_the_nominal_value(name):
    budget = starter(name).budget
    before = evaluate(budget, ["gum"]).u
    value, unit = split_amount(budget["parameters"]["nominal"])
    budget["parameters"]["nominal"] = f"{2 * value} {unit}"
    assert evaluate(budget, ["gum"]).u > 1.001 * before
