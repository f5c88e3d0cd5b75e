"""A draft's fits: to and from the file, their messages, and their comparison."""

from dataclasses import replace

import pytest

from calculations.engine import ANALYTICAL, evaluate
from tests.calculations.engine.fits.test_curves import CHECKS, LINE, PT100, fit_of, pt100_fields
from uncertainty_app.budgets.budget_file import from_document, to_document
from uncertainty_app.budgets.differences import differences
from uncertainty_app.budgets.draft import LISTS, Draft
from uncertainty_app.budgets.feedback import feedback
from uncertainty_app.budgets.validation import validate

POINTS = "F [kN]\tS [mV/V]\n10\t0,4012\n20\t0,7995\n30\t1,2021\n40\t1,5988"


def draft_of(model="S = cal(25 [kN])", unit="mV/V", **typed):
    row = dict.fromkeys(LISTS["fits"], "") | {"name": "cal", "points": POINTS} | typed
    return replace(Draft().with_settings(model=model, unit=unit), fits=[row])


@pytest.mark.parametrize(
    "fit",
    [
        *(fit_of(case["inputs"]) for case in CHECKS.values()),
        pt100_fields() | {"coefficients": ["a", "b", "c"], "basis": ["1", "x", "min(x,0)^2"]},
        LINE | {"x": ["= p", 2, "3,0", "400 %"], "u_y": "2 %", "origin": "= p"},
    ],
)
def test_a_file_gives_the_same_fit_after_the_editor(fit):
    document = {"model": "y = a + b*p", "parameters": {"p": 1}, "fits": [fit]}
    again = to_document(from_document(document))
    assert evaluate(again, ANALYTICAL).fits == evaluate(document, ANALYTICAL).fits


def test_a_platinum_thermometer_from_four_columns():
    given = PT100["inputs"]
    lines = [f"{t};{R};3;0,4".replace(".", ",") for t, R in zip(given["t"], given["R"], strict=True)]
    points = "\n".join(["t [°C];R [Ω];u(t) [mK];u(R) [mΩ]", *lines])
    common = {"u_x_common": "6 mK", "u_y_common_relative": "10 ppm"}
    found = validate(draft_of("t = cal_inverse(110 [Ω])", "°C", degree="platinum", points=points, **common))
    expected = PT100["computed"]["use"][1]
    assert found.messages == []
    assert (found.evaluation.estimate, found.evaluation.u) == pytest.approx((expected["t"], expected["u"]), rel=1e-3)


def test_a_heading_in_another_unit_than_the_fit_is_converted():
    assert validate(draft_of(x_unit="N")).evaluation.fits[0].x == [10_000, 20_000, 30_000, 40_000]


@pytest.mark.parametrize(
    ("typed", "place", "level"),
    [
        ({"name": ""}, "name", "missing"),
        ({"points": " "}, "points", "missing"),
        ({"points": POINTS + "\n50\t"}, "points", "error"),
        ({"degree": "3"}, "points", "error"),
        ({"degree": "basis"}, "basis", "missing"),
        ({"coefficients": "a, b, c"}, "coefficients", "error"),
        ({"u_y": "1 kg"}, "u_y", "error"),
        ({"u_y": "0,00001"}, "points", "warning"),
    ],
)
def test_one_message_stands_beside_its_cause(typed, place, level):
    assert [(each.place, each.level) for each in validate(draft_of(**typed)).messages] == [(f"fits.0.{place}", level)]


def test_the_curve_shows_before_the_budget_is_complete_and_coefficients_need_no_rows():
    draft = draft_of("S = cal_0 + cal_1*F", description="<b>cell</b>")
    shown = feedback(draft, validate(draft))
    assert shown["symbols"]["missing"] == ["F"]
    assert shown["parts"]["fitted"].count('class="chart"') == 2
    assert "&lt;b&gt;cell" in shown["parts"]["fitted"]


def test_a_call_of_a_fit_is_typeset():
    draft = draft_of("F = cal_inverse(1 [mV/V])", "kN")
    assert "cal_inverse" in feedback(draft, validate(draft))["parts"]["typeset"]


def test_a_comparison_shows_what_changed_in_a_fit():
    changes = differences(draft_of(), draft_of(degree="2", points=POINTS.replace("1,2021", "1,2012"))).settings
    assert [change.label for change in changes] == ["Fit cal, curve", "Fit cal, points"]
