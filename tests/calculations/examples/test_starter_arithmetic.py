"""Each starter on seeded readings of another instrument, against the guideline's formulas in plain Python."""

import random
from math import hypot, sqrt
from statistics import mean, stdev

import numpy as np
import pytest
from scipy import stats

from calculations.calibration import calibration_json, first_error, read_calibration_file
from calculations.examples.procedures import starter_procedure

ROOT_3, ROOT_12 = sqrt(3), sqrt(12)


@pytest.fixture
def read():
    source = random.Random(17025)
    return lambda centre, spread, places, n=1: [round(source.gauss(centre, spread), places) for _ in range(n)]


def calibrated(name, constants, standards, **tables):
    file = {"procedure": name, "constants": constants, "standards": standards, "tables": tables}
    results = read_calibration_file(file, starter_procedure).evaluate()
    assert first_error(results) is None
    assert results.warnings == []
    return calibration_json(results)


def specified(up_to, U, **fields):
    return {"specification": [{"up_to": up_to, "U": U, "k": 2, **fields}]}


def assert_result(figure, unit, value, *components):
    assert figure["unit"] == unit
    assert figure["value"] == pytest.approx(value, abs=1e-6 * hypot(*components))
    assert figure["u"] == pytest.approx(hypot(*components), rel=1e-6)


def test_a_platform_scale_in_kilograms(read):
    repeats, corners, (shown,) = read(20, 0.002, 3, 6), read(10, 0.003, 3, 4), read(30.004, 0.002, 3)
    pieces = [{"nominal": f"{m} kg", "value": f"{m}.0001 kg", "U": "0.16 g", "k": 2, "mpe": "0.5 g"} for m in (10, 20)]
    result = calibrated(
        "balance",
        {"max": "30 kg", "d": "1 g", "drift_factor": 2},
        {"W": {"values": pieces}},
        repeatability=[{"load": 20, "I": repeats}],
        eccentricity=[{"load": 10, "centre": "10.001", "off_centre": corners}],
        errors=[{"nominal": 30, "standard": "W @ 20 kg + 10 kg", "I": shown}],
    )
    eccentricity = 1000 * shown * max(abs(corner - 10.001) for corner in corners) / (2 * 10 * ROOT_3)
    buoyancy = (0.1 * 30000 * 1.2 / 8000 + 1 / 4) / ROOT_3
    components = 1 / ROOT_12, 1 / ROOT_12, 1000 * stdev(repeats), eccentricity, 0.16, 2 * 0.32 / ROOT_3, buoyancy
    assert_result(result["tables"]["errors"][0]["E"], "g", 1000 * shown - 30000.2, *components)


@pytest.mark.parametrize("mode", ["gauge", "absolute"])
@pytest.mark.parametrize(("name", "n"), [("c", 2), ("b", 3), ("a", 4), ("a-remounted", 6)])
def test_a_pointer_gauge_in_psi_whose_reference_is_read(read, name, n, mode):
    zeros, shown, references = read(0.2, 0.2, 1, n), read(300.5, 0.4, 1, n), read(300, 0.3, 2, n)
    rows = [{"nominal": 0, "standard": "P"}, {"nominal": 300, "standard": "P"}]
    for m in range(n):
        rows[0] |= {f"M{m + 1}": zeros[m], f"reference{m + 1}": 0}
        rows[1] |= {f"M{m + 1}": shown[m], f"reference{m + 1}": references[m]}
    constants = {"full_scale": "300 psi", "resolution": "0.1", "readout": "pointer", "mode": mode}
    result = calibrated(f"pressure-{name}", constants, {"P": specified("70 bar", "0.02 %")}, points=rows)

    if mode == "absolute":
        zeros = [0] * n
    errors = [shown[m] - zeros[m - m % 2] - references[m] for m in range(n)]
    f0 = max(abs(zeros[m] - zeros[m - 1]) for m in range(1, n, 2))
    h = mean(abs(errors[m] - errors[m - 1]) for m in range(1, n, 2))
    repeatability = max((abs(errors[m] - errors[m - 2]) for m in range(2, min(n, 4))), default=0)
    remounting = max((abs(errors[m] - errors[m - 4]) for m in range(4, n)), default=0)
    components = 1e-4 * references[0], 0.1 / ROOT_3, hypot(f0, h, repeatability, remounting) / ROOT_12
    up, down = mean(errors[::2]), mean(errors[1::2])
    for column, error in (("E", (up + down) / 2), ("E_up", up), ("E_down", down)):
        assert_result(result["tables"]["points"][1][column], "psi", error, *components)


def test_a_pipette_with_two_channels_on_a_named_balance(read):
    channels = [read(298.5, 0.3, 2, 10), read(299.4, 0.3, 2, 10)]
    conditions = {"t_water": 23, "t_air": 23, "pressure": 1000, "humidity": 50, "evaporation": "0.03", "gamma": 0}
    rows = [{"channel": n, "nominal": 300, "balance": "B", "masses": masses} for n, masses in enumerate(channels, 1)]
    result = calibrated("pipette", conditions, {"B": specified("20 g", "0.2 mg")}, volumes=rows)

    air = (0.34848 * 1000 - 0.009 * 50 * np.exp(0.061 * 23)) / 296.15
    Z = 1000 * (1 - air / 8000) / (997.5408 - air)  # the water's density is from Tanaka's table
    for masses, row in zip(channels, result["tables"]["volumes"], strict=True):
        assert row["V"]["value"] == pytest.approx(Z * (mean(masses) + 0.03), rel=5e-7)
        assert row["systematic"]["value"] == pytest.approx(row["V"]["value"] - 300, abs=1e-9)
        assert row["s"]["value"] == pytest.approx(Z * stdev(masses), rel=1e-6)
        weighing = hypot(0.1, 0.1, 0.01 / sqrt(6), 0.006, stdev(masses) / sqrt(10))
        water = 300 * 2.37e-4 * 0.06
        assert row["systematic"]["u"] == pytest.approx(
            hypot(Z * weighing, 0.3 / ROOT_12, 0.06, 0.3 / ROOT_3, water), 1e-3
        )


def test_a_thermometer_in_fahrenheit_against_a_certificate_in_celsius(read):
    reference, shown = read(-4, 0.01, 3, 5), read(-3.6, 0.1, 1, 5)
    lines = [
        {"at": "-40 °C", "correction": "0.05 K", "U": "0.04 K", "k": 2},
        {"at": "0 °C", "correction": "0.01 K", "U": "0.02 K", "k": 2},
    ]
    constants = {"resolution": "0.1 °F", "reference_resolution": "0.001 °F"}
    constants |= {"stability": "0.02", "uniformity": "0.03", "immersion": 0}
    row = {"nominal": "-4 °F", "standard": "PRT", "reference": reference, "indicated": shown}
    result = calibrated("thermometer", constants, {"PRT": {"corrections": lines}}, points=[row])

    differences = [one - other for one, other in zip(shown, reference, strict=True)]
    correction = 0.01 - 0.001 * (mean(reference) - 32) / 1.8
    in_kelvins = hypot(0.02, 0.02 / ROOT_12, 0.03 / ROOT_3)
    components = stdev(differences) / 5**0.5, 0.1 / ROOT_12, 0.001 / ROOT_12, 1.8 * in_kelvins
    assert_result(result["tables"]["points"][0]["E"], "°F", mean(differences) - 1.8 * correction, *components)


@pytest.mark.parametrize(
    ("table", "function", "unit"),
    [
        ("dc_voltage", "DCV", "mV"),
        ("ac_voltage", "ACV", "kV"),
        ("dc_current", "DCI", "µA"),
        ("ac_current", "ACI", "mA"),
        ("resistance", "Resistance", "MΩ"),
    ],
)
def test_each_function_of_a_meter_alone(read, table, function, unit):
    readings = read(0.9, 0.0003, 4, 3)
    row = {"range": f"1 {unit}", "resolution": "0.0001", "nominal": "0.9", "standard": "CAL"}
    if table.startswith("ac"):
        row["frequency"] = "1 kHz"
    rows = [row | {"readings": readings, "zero": "0.0002"}, row | {"readings": ["0.9004"]}]
    calibrator = specified(f"2 {unit}", "100 ppm", function=function)
    varying, steady = calibrated("multimeter", {}, {"CAL": calibrator}, **{table: rows})["tables"][table]
    digit = 0.0001 / ROOT_12
    assert_result(varying["E"], unit, mean(readings) - 0.9002, stdev(readings) / ROOT_3, digit, digit, 45e-6)
    assert_result(steady["E"], unit, 0.0004, digit, 45e-6)


@pytest.mark.parametrize(("name", "table"), [("calliper", "inside"), ("calliper", "depth"), ("micrometer", "outside")])
def test_a_length_gauge_in_inches_on_wrung_blocks(read, name, table):
    readings = read(3.0004, 0.0002, 4, 4)
    blocks = [{"nominal": f"{n} in", "value": f"{n}.00001 in", "U": "20 µin", "k": 2} for n in (1, 2)]
    constants = {"resolution": "0.0001 in", "mechanical": "0.0002 in", "temperature_difference": "1"}
    constants |= {"expansion_difference": "2e-6", "room_offset": "3"}
    rows = [{"nominal": "3 in", "standard": "GB @ 2 in + 1 in", "readings": readings}]
    result = calibrated(name, constants, {"GB": {"values": blocks}}, **{"outside": rows, table: rows})
    components = stdev(readings) / 2, 1e-4 / ROOT_12, 2e-4 / ROOT_3, 2e-5, 3 * 11.5e-6 / ROOT_3, 3 * 2e-6
    assert_result(result["tables"][table][0]["E"], "in", mean(readings) - 3.00002, *components)


def test_a_pt1000_whose_ice_point_is_just_below_zero_gets_no_c(read):
    t = np.array([-0.004, 30.012, 60.005, 89.991, 120.02])
    R = np.array([read(1000.3 * (1 + 3.91e-3 * one - 5.8e-7 * one**2), 0.01, 3)[0] for one in t])
    lines = [{"at": f"{at} °C", "correction": "0 K", "U": "0.02 K", "k": 2} for at in (-10, 200)]
    rows = [
        {"nominal": round(one), "standard": "T", "meter": "M", "reference": [one], "readings": [other]}
        for one, other in zip(t.tolist(), R.tolist(), strict=True)
    ]
    constants = {"nominal_resistance": 1000, "u_temperature": 4, "u_resistance": 5}
    standards = {"T": {"corrections": lines}, "M": specified("10 kΩ", "30 ppm")}
    result = calibrated("pt100", constants, standards, points=rows, use=[{"nominal": 75}])

    slope = 1000.3 * (3.91e-3 - 2 * 5.8e-7 * t)
    V = np.diag((0.004 * slope) ** 2 + 0.005**2) + np.outer(slope, slope) * 0.01**2 + np.outer(R, R) * 15e-6**2
    X = np.vander(t, 3, increasing=True)
    covariance = np.linalg.inv(X.T @ np.linalg.solve(V, X))
    b = covariance @ X.T @ np.linalg.solve(V, R)
    g = np.array([1, 75, 75**2])
    assert "C" not in result["constants"]
    assert result["constants"]["R0"]["value"] == pytest.approx(b[0], abs=1e-4)
    assert result["constants"]["B"]["value"] == pytest.approx(1e7 * b[2] / b[0], rel=1e-5)
    assert result["tables"]["use"][0]["resistance"]["value"] == pytest.approx(g @ b, abs=1e-4)
    assert result["tables"]["use"][0]["t"]["u"] == pytest.approx(
        sqrt(g @ covariance @ g) / (b[1] + 150 * b[2]), rel=1e-3
    )


def test_an_indicating_wrench_in_pound_feet_with_its_models_variations(read):
    readings = read(50.6, 0.2, 2, 5)
    constants = {"tool": "indicating", "resolution": "0.5 lbf·ft", "device_error": "-0.2"}
    constants |= {"b_rep": "0.3", "b_od": "0.2", "b_int": "0.1", "b_l": "0.4"}
    rows = [{"direction": "anticlockwise", "nominal": 50, "standard": "D", "readings": readings}]
    row = calibrated("torque", constants, {"D": specified("200 N·m", "0.4 %")}, points=rows)["tables"]["points"][0]
    error = mean(100 * (50 - reading) / reading for reading in readings)
    spread = hypot(hypot(0.5, 0.5, 0.3, 0.2, 0.1, 0.4) / ROOT_12, stdev(readings) / sqrt(5))
    w = hypot(0.2, 100 * spread / mean(readings))
    assert_result(row["E"], "%", error, w)
    assert row["interval"]["value"] == pytest.approx(abs(error) + 2 * w + 0.2)


def test_a_weight_whose_variance_from_buoyancy_is_negative(read):
    A1, B1, B2, A2 = (read(200 + offset, 0.00002, 5, 3) for offset in (0, 0.0001, 0.0001, 0))
    constants = {"class": "E2", "t_air": 20, "pressure": 950, "humidity": 50, "u_air": "0.001", "reference_air": "1.1"}
    constants |= {"density": 7950, "u_density": 5, "reference_density": 8000, "u_reference_density": 30}
    reference = {"values": [{"nominal": "200 g", "value": "200.00002 g", "U": "0.03 mg", "k": 2}]}
    rows = [{"nominal": "200 g", "standard": "R", "d": "0.01", "A1": A1, "B1": B1, "B2": B2, "A2": A2}]
    result = calibrated("weight", constants, {"R": reference}, weights=rows)

    excess, mass, volumes = result["constants"]["air"]["value"] - 1.2, 200000.02, 1 / 7950 - 1 / 8000
    assert excess + 1.2 == pytest.approx((0.34848 * 950 - 0.009 * 50 * np.exp(0.061 * 20)) / 293.15, rel=3e-4)
    differences = [500 * (b1 + b2 - a1 - a2) for a1, b1, b2, a2 in zip(A1, B1, B2, A2, strict=True)]
    buoyancy = (volumes * 0.001) ** 2 + (excess * 5) ** 2 / 7950**4 + excess * (excess + 0.2) * 30**2 / 8000**4
    assert buoyancy < 0
    scatter = stdev(differences) / ROOT_3
    u = sqrt(scatter**2 + 0.015**2 + 0.03**2 / 3 + 0.01**2 / 6 + mass**2 * buoyancy)
    row = result["tables"]["weights"][0]
    assert_result(row["deviation"], "mg", 0.02 + mass * excess * volumes + mean(differences), u)
    assert row["deviation"]["k"] == pytest.approx(stats.t.ppf(0.97725, int(2 * (u / scatter) ** 4)))
    assert row["mpe"]["value"] == 0.3
