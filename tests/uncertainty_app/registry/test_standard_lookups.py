from datetime import date

import pytest

from calculations.calibration.standards.values import lines_called
from tests.support.registry import certify, make_standard
from uncertainty_app.registry.standards import certificate_on, certified

VALUES = [
    ("20.000", "20,00012", "mm", "0,05 µm", "2"),
    ("0.05 m", "-0.08", "µm", "0.06", "2"),
    ("200 g", "200.0001", "g", "0.1 mg", "2"),
    ("200 g*", "199.9998", "g", "0.1 mg", "2"),
    ("20 °C", "20.013", "°C", "8 mK", "2"),
]


def certified_value(certificate, nominal, unit=""):
    """The stored line that a cell with this nominal takes, at a point in `unit`."""
    found = lines_called(certified(certificate), nominal, unit)
    lines = [line for line in certificate.values.all() if line.certified() in found]
    return lines[0] if len(lines) == 1 else None


@pytest.mark.parametrize(
    ("nominal", "value"),
    [
        ("20 mm", "20,00012 mm"),
        ("0,02 m", "20,00012 mm"),
        ("20", "20,00012 mm"),
        ("50mm", "-0.08 µm"),
        ("0.2 kg", "200.0001 g"),
        ("200 g*", "199.9998 g"),
        ("293.15 K", "20.013 °C"),
        ("68 °F", "20.013 °C"),
        ("20 K", None),
        ("20 m", None),
        ("20.0001 mm", None),
        ("0.05", None),
        ("", None),
    ],
)
def test_a_value_is_found_by_what_its_nominal_means(technician, nominal, value):
    found = certified_value(make_standard(technician, VALUES).standard_certificates.get(), nominal, "mm")
    assert (found and found.value_text) == value


def test_a_bare_number_that_fits_two_lines_finds_neither(technician):
    standard = make_standard(technician, [("10", "10.1", "mV", "0.1", "2"), ("10", "10.2", "V", "0.1", "2")])
    assert certified_value(standard.standard_certificates.get(), "10") is None


def test_the_newest_certificate_begun_is_in_force_through_its_last_day(technician):
    standard = make_standard(technician, number="old", valid_from=date(2024, 1, 1), valid_until=date(2026, 12, 31))
    certify(technician, standard, [], number="new", valid_from=date(2025, 6, 1), valid_until=date(2026, 5, 31))
    days = ["2023-12-31", "2024-01-01", "2025-05-31", "2025-06-01", "2026-05-31", "2026-06-01"]
    found = [str(certificate_on(standard, date.fromisoformat(day))) for day in days]
    assert found == ["None", "old", "old", "new", "new", "None"]
    standard.refresh_from_db()
    assert standard.due_on == date(2026, 5, 31)
