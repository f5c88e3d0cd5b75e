"""Fits alone, against the GUM, ISO/TS 28037, NIST's certified values and closed forms."""

import json
from pathlib import Path

import numpy as np
import pytest

from calculations.engine import BudgetError, fit_callendar_van_dusen, fit_curve, limits

CHECKS = {case["id"]: case for case in json.loads(Path(__file__).with_name("check_values.json").read_text("utf-8"))}
PT100 = CHECKS.pop("pt100-fit")
LINE = {"name": "cal", "coefficients": ["a", "b"], "x": [1, 2, 3, 4], "y": [2.1, 3.9, 6.2, 7.9]}


def fit_of(inputs):
    names = {"x": "x", "y": "y", "u_x": "u_x", "u_y": "u_y", "x0": "origin", "covariance": "covariance_y"}
    fit = {field: inputs[name] for name, field in names.items() if name in inputs}
    return fit | {"coefficients": list("abc")[: inputs.get("degree", 1) + 1]}


def pt100_fields(start=0):
    given = PT100["inputs"]
    columns = {"x": given["t"], "y": given["R"], "u_x": given["u_t"], "u_y": given["u_R"]}
    common = {"u_x_common": given["u_t_common"], "u_y_common_relative": given["u_R_common_relative"]}
    return {name: column[start:] for name, column in columns.items()} | common


@pytest.mark.parametrize("name", CHECKS)
def test_check_values(name):
    case = CHECKS[name]
    curve = fit_curve(fit_of(case["inputs"]))
    result = curve.result()
    found = {"b": result.estimates, "u": result.u, "s": result.s, "chi2": result.chi_squared, "dof": result.dof}
    found |= {"r01": result.correlations[0][1], "cov01": float(curve.covariance[0, 1])}
    for key in found.keys() & case["computed"].keys():
        assert found[key] == pytest.approx(case["computed"][key], rel=1e-9, abs=0), key
    for path, published in case["expected"].items():
        key, _, place = path.partition(".")
        if key in found:
            value = found[key][int(place)] if place else found[key]
            assert abs(value - published["value"]) <= published["tolerance"], path
    assert curve.warnings == []


def test_callendar_van_dusen():
    expected, fitted = PT100["computed"], fit_callendar_van_dusen(pt100_fields())
    for name in ("R0", "A", "B", "C"):
        assert float(fitted.estimates[name]) == pytest.approx(expected[name], rel=1e-6, abs=0)
        assert float(fitted.u[name]) == pytest.approx(expected["u"][name], rel=1e-6, abs=0)
    u = np.array(list(fitted.u.values()), dtype=float)
    assert np.array(fitted.covariance, dtype=float) / np.outer(u, u) == pytest.approx(np.array(expected["correlation"]))
    assert list(map(float, fitted.residuals)) == pytest.approx(expected["residuals_K"], rel=1e-6)
    result = fitted.curve.result()
    assert (result.chi_squared, result.dof) == (pytest.approx(expected["chi2"]), 4)
    assert result.units == ["Ω", "Ω/°C", "Ω/°C²", "Ω/°C⁴"]


def test_c_is_fitted_only_with_a_point_below_zero():
    fitted = fit_callendar_van_dusen(pt100_fields(start=2))
    assert (fitted.estimates["C"], fitted.u["C"], fitted.curve.dof) == (0, 0, 3)
    assert float(fitted.estimates["A"]) == pytest.approx(3.9083e-3, rel=1e-3)


def test_a_common_offset_adds_to_the_intercept_alone():
    alone = fit_curve(LINE | {"u_y": 0.2}).result()
    common = fit_curve(LINE | {"u_y": 0.2, "u_y_common": 3}).result()
    assert common.estimates == pytest.approx(alone.estimates)
    assert common.u == pytest.approx([np.hypot(alone.u[0], 3), alone.u[1]])


def test_amounts_have_units_and_may_be_formulas():
    plain = fit_curve(LINE | {"u_y": 0.2, "origin": 2}).result()
    typed = {"x": ["1", "2000 µm", "= 3 * step", "4,0"], "x_unit": "mm", "y_unit": "V", "u_y": "200 mV"}
    result = fit_curve(LINE | typed | {"origin": "= 2 * step"}, {"step": "0.1 cm"}).result()
    assert (result.estimates, result.u, result.units) == (plain.estimates, plain.u, ["V", "V/mm"])


def test_basis_functions_agree_with_powers():
    fit = LINE | {"x_unit": "kN", "y_unit": "mV/V", "coefficients": ["a", "b", "c"], "u_y": 0.1, "u_x": 0.05}
    powers, formulas = fit_curve(fit).result(), fit_curve(fit | {"basis": ["1", "x", "x^2"]}).result()
    assert (formulas.estimates, formulas.u) == (pytest.approx(powers.estimates), pytest.approx(powers.u))


def test_a_large_chi_squared_names_the_furthest_point():
    (warning,) = fit_curve(LINE | {"y": [2, 4, 7, 8], "u_y": 0.05}).warnings
    assert (warning.code, warning.values["point"]) == ("poor_fit", 3)


@pytest.mark.parametrize(
    ("change", "code", "point"),
    [
        ({"y": [1, 2, 3]}, "unequal_lengths", 4),
        ({"u_y": [1, 1]}, "unequal_lengths", 3),
        ({"x": [1, 2], "y": [1, 3]}, "too_few_points", None),
        ({"x": [], "y": []}, "too_few_points", None),
        ({"x": [5, 5, 5, 5]}, "too_few_points", 2),
        ({"y": [1, "n/a", 3, 5]}, "invalid_number", 2),
        ({"y": [1, 2, None, 5]}, "invalid_number", 3),
        ({"y": [1, 2, float("nan"), 5]}, "invalid_number", 3),
        ({"y": ["998.5", "1,000", "1001.5", "1004.1"]}, "ambiguous_number", 2),
        ({"y": [1, 2, "3 kg", 5]}, "dimension_mismatch", 3),
        ({"x_unit": "°C", "x": [1, 2, 3, "277 K"]}, "mixed_references", 4),
        ({"y": [2, 4, 6, 8]}, "zero_uncertainty", None),
        ({"y": [0.1 * n for n in (1, 2, 3, 4)]}, "zero_uncertainty", None),
        ({"y": [7, 7, 7, 7]}, "zero_uncertainty", None),
        ({"u_y": [1, 0, 1, 1]}, "zero_uncertainty", 2),
        ({"u_y": [1, 1, -1, 1]}, "out_of_range", 3),
        ({"u_y_common": 1}, "missing", None),
        ({"basis": ["x", "2*x"]}, "singular", None),
        ({"basis": ["1", "ln(x - 1)"]}, "undefined", 1),
        ({"covariance_y": np.ones((4, 4)).tolist()}, "out_of_range", 2),
        ({"x": [1] * (limits.FIT_POINTS + 1)}, "limit_exceeded", None),
        ({"coefficients": list("abcdefghijkl")}, "limit_exceeded", None),
    ],
)
def test_bad_input_names_the_fit_and_the_point(change, code, point):
    with pytest.raises(BudgetError) as caught:
        fit_curve(LINE | change)
    assert (caught.value.code, caught.value.values.get("point")) == (code, point)
    assert caught.value.message.startswith("Fit cal: ")
    assert caught.value.field.startswith("fits.0")
