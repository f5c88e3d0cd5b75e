from datetime import date

import pytest

from calculations.tables import MAX_DIGITAL_BYTES, TableError, read_digital
from calculations.tables.digital.units import unit_from_dsi
from tests.support.digital import GRAM, MILLIGRAM, THERMOMETER, certificate, measurement, quantity, real, result, tag


def test_lists_hybrids_and_one_uncertainty_for_many_values():
    document = read_digital(THERMOMETER)
    assert (document.number, document.issuer) == ("DCC-7", "Sample institute, Łódź")
    assert (document.calibrated_on, document.recalibrate_on) == (date(2026, 2, 3), date(2099, 2, 2))
    before, after = document.results
    assert (before.stage, after.stage, after.evident_sign) == ("before", "after", "error")
    assert after.rows("corrections", "error") == [
        {"at": "0.02 °C", "correction": "0.020 K", "U": "0.015 K", "k": "2"},
        {"at": "99.95 °C", "correction": "-0.050 K", "U": "0.015 K", "k": "2"},
    ]


def test_figures_that_are_called_errors_but_have_the_sign_of_corrections_show_it():
    document = read_digital(THERMOMETER.replace(b"0.020 -0.050", b"-0.020 0.050"))
    assert document.results[1].evident_sign == "correction"


def test_one_list_for_each_point_and_a_unit_outside_the_si():
    def point(psi, pascals, error):
        reference = quantity("referenceValue", real(pascals, r"\pascal"), real(psi, "|psi"))
        return tag("dcc:list", reference, quantity("measurementError", real(error, "|psi", U="0.02")))

    points = result(point("10.00", "68947.6", "0.03"), point("20.00", "137895", "-1e-2"))
    (found,) = read_digital(certificate(measurement(points, status="afterAdjustment"))).results
    assert found.stage == "after"
    rows = found.rows("corrections", "error")
    assert [(row["at"], row["correction"]) for row in rows] == [("10.03 psi", "0.03 psi"), ("19.99 psi", "-0.01 psi")]


def test_a_set_of_weights_with_one_measurement_for_each_piece():
    def weight(nominal, mass):
        nominal, mass = real(nominal, GRAM), real(mass, GRAM, U="0.00003")
        return measurement(result(quantity("nominalValue", nominal)), result(quantity("measuredValue", mass)))

    (found,) = read_digital(certificate(weight("20", "20.00001"), weight("50", "49.99998"))).results
    assert found.meanings == ["values.value"]
    assert found.rows("values", "value")[1] == {"nominal": "50 g", "value": "49.99998 g", "U": "0.00003 g", "k": "2"}


@pytest.mark.parametrize(
    ("dsi", "unit"),
    [(MILLIGRAM, "mg"), (r"\micro\metre\per\metre", "µm·m^-1"), (r"\metre\second\tothe{-2}", "m·s^-2"), (r"\one", "")],
)
def test_units(dsi, unit):
    assert unit_from_dsi(dsi) == unit


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"%PDF-1.7", "not_xml"),
        (b"", "not_xml"),
        (b"<other/>", "not_a_certificate"),
        (b'<!DOCTYPE d [<!ENTITY e "x">]>' + THERMOMETER.replace(b"DCC-7", b"&e;"), "doctype"),
        (THERMOMETER + b" " * MAX_DIGITAL_BYTES, "too_large"),
        (THERMOMETER.replace(b"0.020 -0.050", b"0.020 -0.050 0.1"), "uneven_lists"),
        (THERMOMETER.replace(b"0.020 -0.050", b"0,020 -0,050"), "invalid_number"),
        (THERMOMETER.replace(b"kelvin", b"smoot"), "unknown_unit"),
        (certificate(), "no_results"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_rightly_is_refused(content, code):
    with pytest.raises(TableError) as refused:
        read_digital(content)
    assert refused.value.code == code
