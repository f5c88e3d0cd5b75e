"""Numbers and units as the SI Brochure writes them (5.4.3 and 5.4.4)."""

from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import translation

from calculations.engine import Notation
from tests.support.certificates import at, issue, one_input, ready_laboratory, submitted_with, text_of
from uncertainty_app.presentation import numbers

pytestmark = pytest.mark.one_database


@pytest.mark.parametrize(
    ("unit", "text"),
    [
        ("°", "5°"),
        ("″", "5″"),
        ("°C", "5 °C"),
        ("%", "5 %"),
        ("1", "5"),
        ("1/K", "5 K⁻¹"),
        ("1/K⁴", "5 K⁻⁴"),
        ("1/°C", "5 °C⁻¹"),
        ("1/m²", "5 m⁻²"),
        ("1/s^2", "5 s⁻²"),
        ("1/(m·K)", "5 (m·K)⁻¹"),
        ("m²/s", "5 m²/s"),
        (Notation("1/K", -6, "10⁻⁶"), "5 × 10⁻⁶ K⁻¹"),
    ],
)
def test_a_unit_follows_its_number(unit, text):
    assert numbers.with_unit("5", unit) == text.replace(" ", numbers.SPACE)


def test_every_kind_of_number_takes_the_decimal_mark_of_the_language():
    with translation.override("pl"):
        texts = [numbers.decimal_text(Decimal("-1.5e-7")), numbers.percentage(0.125), numbers.degrees_of_freedom(12.5)]
    assert [text.replace(numbers.SPACE, " ") for text in texts] == ["−1,5 × 10⁻⁷", "12,5 %", "12,5"]


def test_a_page_and_the_certificate_write_awkward_units_alike(client, technician, reviewer):
    ready_laboratory()
    tables = [(one_input(unit=unit), [at("5", "5")]) for unit in ("°", "1/K", "1/m²")]
    calibration = submitted_with(technician, reviewer, tables)
    printed = text_of(issue(reviewer, calibration).pdf)
    client.force_login(technician)
    page = client.get(reverse("calibrations:detail", args=[calibration.pk])).text
    for text in (page, printed):
        text = " ".join(text.split())
        for written in ("°", " K⁻¹", " m⁻²"):
            assert any(number + written in text for number in ("5", "(5.0 ± 2.0)"))


@pytest.mark.parametrize(
    ("result", "quantity", "sensitivity"),
    [("mΩ", "1", "mΩ"), ("-", "", ""), ("1", "K", "1/K"), ("µm", "mm", "µm/mm"), ("nm", "1/K", "nm·K")],
)
def test_a_sensitivity_is_in_the_results_unit_per_the_inputs(result, quantity, sensitivity):
    assert numbers.unit_ratio(result, quantity) == sensitivity
