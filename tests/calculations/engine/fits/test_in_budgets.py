"""Fits in a model: forwards, inversely, and through every method."""

import json

import GTC
import numpy as np
import pytest
from scipy import stats

from calculations.engine import ANALYTICAL, Budget, BudgetError, Evaluation, evaluate, fit_callendar_van_dusen
from tests.calculations.engine.fits.test_curves import CHECKS, LINE, PT100, fit_of, pt100_fields

H3 = fit_of(CHECKS["gum-h3"]["inputs"]) | {"name": "cal", "x_unit": "°C", "y_unit": "°C"}
PONTIUS = fit_of(CHECKS["strd-pontius"]["inputs"]) | {"name": "cal"}


def budget(model, fit, unit="", inputs=(), **parameters):
    fields = {"model": model, "unit": unit, "fits": [fit], "inputs": list(inputs), "parameters": parameters}
    return fields | {"monte_carlo": {"trials": 200_000}}


def quickly(*arguments, **parameters):
    return evaluate(budget(*arguments, **parameters), ANALYTICAL)


def codes(result):
    return [warning.code for warning in result.all_warnings]


@pytest.mark.parametrize("model", ["c = cal(t)", "c = a + b*(t - 20 [°C])"])
def test_gum_h3_forwards(model):
    result = quickly(model, H3, "°C", t="30 °C")
    (expected,) = CHECKS["gum-h3"]["computed"]["at"]
    assert (result.estimate, result.u, result.dof) == pytest.approx((expected["y"], expected["u"], 9))
    assert result.reported.k == "2.26"
    assert codes(result) == ["outside_fitted_range"]
    assert codes(quickly(model, H3, "°C", t="26.52 °C")) == []


@pytest.mark.parametrize(
    ("unit", "expected"),
    [("°C", ["°C", "", "1/°C"]), ("mV/V", ["mV/V", "", "1/(mV/V)"]), ("dBm", ["dBm", "dBm/dBm", "dBm/dBm²"])],
)
def test_a_unit_that_x_and_y_share_cancels_unless_it_is_a_level(unit, expected):
    fit = H3 | {"coefficients": ["a", "b", "c"], "x_unit": unit, "y_unit": unit}
    result = quickly("y = cal(t)", fit, unit, t=f"25 {unit}")
    assert result.fits[0].units == [row.unit for row in result.contributions] == expected
    assert result.estimate == pytest.approx(np.polyval(np.polyfit(H3["x"], H3["y"], 2), 25))


@pytest.mark.parametrize("model", ["x = cal_inverse(y)", "x = (y - a)/b"])
@pytest.mark.parametrize("name", ["iso28037-equal", "iso28037-unequal"])
def test_a_line_inversely(name, model):
    case = CHECKS[name]
    ((y, u),), (expected,) = case["inputs"]["inverse"], case["computed"]["inverse"]
    fit, reading = (
        fit_of(case["inputs"]) | {"name": "cal"},
        {"symbol": "y", "value": y, "distribution": "normal", "standard_uncertainty": u},
    )
    result = quickly(model, fit, "", [reading])
    assert (result.estimate, result.u) == pytest.approx((expected["x"], expected["u"]))
    assert set(codes(result)) <= {"nonlinear"}
    assert "outside_fitted_range" in codes(quickly(model, fit, "", [reading | {"value": 20}]))


@pytest.mark.parametrize("use", PT100["computed"]["use"])
def test_a_platinum_thermometer_both_ways(use):
    fit = fit_callendar_van_dusen(pt100_fields()).fit | {"name": "prt"}
    result = evaluate(budget("t = prt_inverse(R)", fit, "°C", R=f"{use['R']} Ω"))
    assert (result.estimate, result.u) == pytest.approx((use["t"], use["u"]), rel=1e-4)
    assert result.estimate == pytest.approx(use["t"], abs=1e-8)
    assert result.methods["monte_carlo"].u == pytest.approx(use["u"], rel=0.01)
    forward = quickly("R = prt(t)", fit, "Ω", t=f"{use['t']} °C")
    assert forward.estimate == pytest.approx(use["R"], abs=1e-8)
    assert codes(result) == codes(forward) == []


def test_the_ice_point_is_no_corner_of_a_platinum_curve():
    fit = fit_callendar_van_dusen(pt100_fields()).fit | {"name": "prt"}
    ice = {"symbol": "t", "unit": "°C", "value": 0, "distribution": "normal", "standard_uncertainty": 0.01}
    assert codes(quickly("R = prt(t)", fit, "Ω", [ice])) == []


def test_the_inverse_of_a_quadratic_is_its_root():
    reading = [{"symbol": "y", "value": 1.5, "distribution": "normal", "standard_uncertainty": 2e-4}]
    called = evaluate(budget("x = cal_inverse(y)", PONTIUS, "", reading))
    written = evaluate(budget("x = 2*(y - a)/(b + sqrt(b^2 + 4*c*(y - a)))", PONTIUS, "", reading))
    for name in ("estimate", "u", "dof", "u_second_order"):
        assert getattr(called, name) == pytest.approx(getattr(written, name), rel=1e-12)
    assert pytest.approx(written.methods["monte_carlo"].U, rel=1e-4) == called.methods["monte_carlo"].U
    assert codes(called) == codes(written) == []


@pytest.mark.parametrize("model", ["y = cal(z)", "y = exp(cal(z))"])
def test_a_badly_conditioned_fit_is_the_same_about_any_origin(model):
    x = [100_000 + step for step in range(12)]
    y = [0.01, 0.02, 0.05, 0.03, 0.06, 0.04, 0.08, 0.07, 0.07, 0.11, 0.09, 0.12]
    fit = {"name": "cal", "coefficients": ["a", "b", "c"], "x": x, "y": y}
    coefficients, covariance = np.polyfit(np.array(x) - 100_003, y, 2, cov=True)
    u = np.sqrt(covariance[2, 2]) * (np.exp(coefficients[2]) if "exp" in model else 1)
    result = evaluate(budget(model, fit, z=100_003))
    U = u * stats.t.ppf(0.975, 9)
    assert (result.u, result.methods["convolution"].U) == pytest.approx((u, U), rel=1e-6)
    assert pytest.approx(U, rel=0.01) == result.methods["monte_carlo"].U


def test_uncorrelated_coefficients_still_share_their_degrees_of_freedom():
    result = quickly("y = cal(z)", LINE | {"origin": 2.5}, z=4)
    line = GTC.type_a.line_fit(LINE["x"], LINE["y"])
    expected = line.intercept + line.slope * 4
    assert result.fits[0].correlations[0][1] == pytest.approx(0)
    assert (result.u, result.dof) == pytest.approx((expected.u, expected.df))


def test_two_results_of_one_fit_are_correlated_as_in_gtc():
    fields = budget("p = cal(1)\nq = cal(3.5)\nr = b/a", LINE) | {"results": [{"symbol": s} for s in "pqr"]}
    result = evaluate(fields, ANALYTICAL)
    a, b = GTC.type_a.line_fit(LINE["x"], LINE["y"]).a_b
    assert result.correlations["q"] == pytest.approx(GTC.get_correlation(a + b, a + 3.5 * b))
    assert "outside_fitted_range" not in codes(result)


def test_the_file_and_the_result_come_back_unchanged():
    read = Budget.from_dict(budget("c = cal(t)", H3, "°C", t="25 °C"))
    assert Budget.from_dict(json.loads(json.dumps(read.to_dict()))) == read
    assert read.format == 2
    result = evaluate(read, ANALYTICAL)
    assert Evaluation.from_dict(json.loads(json.dumps(result.to_stored()))) == result


ARCH = {"name": "cal", "coefficients": ["a", "b", "c"], "x": [-2, -1, 0, 1, 2], "y": [0.1, 3, 4.1, 2.9, 0]}


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        (budget("x = cal_inverse(2)", ARCH), "undefined"),
        (budget("x = cal_inverse(5)", ARCH), "undefined"),
        (budget("c = cal(T)", H3, "°C", T="298 K"), "mixed_references"),
        (budget("c = cal(m)", H3, "°C", m="2 kg"), "dimension_mismatch"),
        (budget("y = call(2)", LINE), "unknown_symbol"),
        (budget("y = cal(2)", LINE, a=1), "duplicate_symbol"),
        (budget("y = a", LINE | {"name": "sqrt"}), "duplicate_symbol"),
        (budget("", LINE), "missing"),
    ],
)
def test_a_wrong_use_is_refused(fields, code):
    with pytest.raises(BudgetError) as caught:
        Budget.from_dict(fields)
    assert caught.value.code == code


def test_a_written_offset_takes_kelvins_to_the_scale_of_the_fit():
    result = quickly("c = cal(T - 273.15 [K])", H3, "°C", T="298.15 K")
    assert (result.estimate, codes(result)) == (quickly("c = cal(25 [°C])", H3, "°C").estimate, [])


@pytest.mark.parametrize(("own", "other"), [("°C", "K"), ("K", "°C")])
def test_a_temperature_from_a_fit_does_not_change_its_scale_in_silence(own, other):
    t, R = [100, 150, 200, 250], [11.1, 16, 21.1, 25.9]
    inverse = LINE | {"x": t, "y": R, "x_unit": own, "y_unit": "Ω"}
    forward = LINE | {"x": R, "y": t, "x_unit": "Ω", "y_unit": own, "origin": 15}
    for model, fit in (("t = cal_inverse(12 [Ω])", inverse), ("t = cal(12 [Ω])", forward)):
        assert codes(quickly(model, fit, own)) == []
        assert codes(quickly(model, fit, other)) == ["temperature_scale"]


def test_trials_beyond_the_top_of_a_curve_have_no_value():
    rising = ARCH | {"x": [-4, -3, -2, -1, -0.2], "y": [-12, -5, 0, 3, 3.96], "u_y": 0.001}
    reading = {"symbol": "y", "value": 3.8, "distribution": "normal", "standard_uncertainty": 0.2}
    fields = budget("x = cal_inverse(y)", rising, "", [reading]) | {"method": "gum"}
    assert not evaluate(fields).methods["monte_carlo"].applies  # one trial in six is above 4
    assert evaluate(fields | {"inputs": [reading | {"value": 2}]}).methods["monte_carlo"].applies
