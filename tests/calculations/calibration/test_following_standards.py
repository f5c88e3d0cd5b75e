from datetime import date
from decimal import Decimal as D

import pytest

from calculations.calibration.standards import changes_since, histories_of, read_certificate, span_from, value_from


def table(*lines, **more):
    return read_certificate(
        {"corrections": [{"at": at, "correction": c, "U": "10 mK", "k": 2} for at, c in lines], **more}
    )


def sheet(*lines):
    return read_certificate({"specification": [{"up_to": up_to, "limits": limits} for up_to, limits in lines]})


def curve(*coefficients):
    fields = {"coefficients": coefficients, "from": "0 °C", "up_to": "100 °C", "U": "10 mK", "k": 2}
    return read_certificate({"curve": fields})


A, B, C = ("0 °C", "0.01 K"), ("50 °C", "0.03 K"), ("100 °C", "0.02 K")
LOW, HIGH = ("1 V", "10 ppm + 2 µV"), ("10 V", "10 ppm + 20 µV")


@pytest.mark.parametrize(
    ("frozen", "used", "current", "changed"),
    [
        (table(A, B, C), ("0 °C", "50 °C"), table(("273.15 K", "10 mK"), B, ("100 °C", "1 K")), []),
        (table(A, B, C), ("0 °C", "50 °C"), table(A, ("50 °C", "-0.03 K"), C), ["50 °C"]),
        (table(A, B, C), ("0 °C", "50 °C"), table(A, ("20 °C", "0 K"), B, C), ["0 °C … 50 °C"]),
        (table(A, B, C), ("0 °C", "50 °C"), table(B, C), ["0 °C"]),
        (table(A, B), ("0 °C",), table(A, B, drift="5 mK"), ["0 °C"]),
        (sheet(LOW, HIGH), ("≤ 10 V",), sheet(("1 V", "1 mV"), ("10000 mV", "0.001 % + 0.02 mV")), []),
        (sheet(LOW, HIGH), ("≤ 10 V",), sheet(LOW, ("10 V", "11 ppm + 10 µV")), ["≤ 10 V"]),
        (sheet(LOW, HIGH), ("≤ 10 V",), sheet(("1.1 V", LOW[1]), HIGH), ["≤ 10 V"]),
        (sheet(LOW, HIGH), ("≤ 10 V",), table(A, B), ["≤ 10 V"]),
        (curve(0, 0), ("0 °C … 100 °C",), curve(0, "1e-2", "-1e-4"), ["0 °C … 100 °C"]),
        (curve(0, 1), ("0 °C … 100 °C",), curve("0,0", "1.0", 0), []),
    ],
)
def test_only_a_change_to_what_was_used_counts(frozen, used, current, changed):
    assert [change.line for change in changes_since(frozen, used, current)] == changed


def test_the_suggested_drift_is_the_largest_change_between_successive_certificates():
    certificates = {
        date(2023, 1, 1): table(("0.2 °C", "0.0223 K"), ("100 °C", "0.1 K")),
        date(2024, 1, 1): table(("0 °C", "0 K"), ("100 °C", "0.1 K")),
        date(2025, 1, 1): table(A, B, ("200 °C", "0 K")),
    }
    at_zero, between, new = histories_of(certificates)
    assert (at_zero.suggested_drift, at_zero.unit) == (23, "mK")
    assert [one.deviation for one in between.certifications][1:] == [D(50), D(30)]
    assert (len(new.certifications), new.suggested_drift) == (1, None)


@pytest.mark.parametrize(
    ("figure", "stated_as", "value"),
    [
        ("+0,03 mg", "deviation", "20.00003 g"),
        ("0.03 mg", "error", "19.99997 g"),
        ("20 g − 0,03 mg", "value", "19.99997 g"),
    ],
)
def test_a_value_from_the_figure_that_is_printed(figure, stated_as, value):
    assert value_from("20 g*", figure, stated_as) == value


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("0 to 329.9999 mV", ("0 mV", "329.9999 mV")),
        ("45 Hz – 10 kHz", ("45 Hz", "10 kHz")),
        ("10-20 kHz", ("10 kHz", "20 kHz")),
        ("(-50 ÷ 200) °C", ("-50 °C", "200 °C")),
        ("-50 to -10 °C", ("-50 °C", "-10 °C")),
        ("±1e-3 V", ("", "1e-3 V")),
    ],
)
def test_the_ends_of_a_range(text, ends):
    assert span_from(text) == ends
