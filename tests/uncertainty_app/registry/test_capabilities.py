from decimal import Decimal

import pytest
from django.urls import reverse

from calculations.calibration import largest_cmc
from calculations.engine import BudgetError
from tests.support.registry import make_capability
from uncertainty_app.registry.capabilities import Scope
from uncertainty_app.registry.forms.laboratory import CapabilityForm
from uncertainty_app.registry.models import Capability


def cmc_at(quantity, *point):
    return largest_cmc(Scope().of_quantity(quantity), *point)


@pytest.mark.parametrize(
    ("cmc", "nominal", "nominal_unit", "unit", "expected"),
    [
        ("0,8 µm", "20", "mm", "mm", "0.0008"),
        ("= 0.5 [µm] + 2e-6*nominal", "0.05", "m", "µm", "0.6"),
        ("= sqrt((0.3 [µm])^2 + (4e-6*nominal)^2)", "100", "mm", "nm", "500"),
        ("0.02 %", "50", "mm", "µm", "10"),
        ("0.02 %", "50", "mm", "ppm", "200"),
        ("10 µm", "50", "mm", "%", "0.02"),
        ("= 0.5 [µm] + 2e-6*nominal", "-50", "mm", "µm", "0.6"),
    ],
)
def test_the_cmc_comes_in_the_unit_of_the_result(administrator, cmc, nominal, nominal_unit, unit, expected):
    make_capability(administrator, cmc, lower="-100")
    assert cmc_at(" length", Decimal(nominal), nominal_unit, unit) == Decimal(expected)


def test_a_percentage_of_a_plain_number_is_taken_of_the_nominal(administrator):
    make_capability(administrator, "1 %", unit="")
    assert cmc_at("Length", Decimal(40), "", "") == Decimal("0.4")


def test_ends_are_included_and_the_largest_cmc_applies_where_ranges_meet(administrator, django_assert_num_queries):
    make_capability(administrator, "1 µm", lower="0", upper="25")
    make_capability(administrator, "2 µm", lower="0,025", upper="0.1", unit="m")
    make_capability(administrator, "1.5 µm", lower="20", upper="30")
    with django_assert_num_queries(1):
        scope = Scope()
        found = [
            largest_cmc(scope.of_quantity("Length"), Decimal(at), "mm", "µm")
            for at in ("-0.1", "0", "20", "25", "100", "100.001")
        ]
    assert found == [None, 1, Decimal("1.5"), 2, 2, None]


def test_another_quantity_or_kind_of_nominal_is_outside_the_scope(administrator):
    make_capability(administrator)
    assert cmc_at("Mass", Decimal(20), "mm", "µm") is None
    assert cmc_at("Length", Decimal(20), "kg", "µm") is None
    assert cmc_at("Length", None, "", "µm") is None


def test_a_capability_without_a_range_covers_every_point(administrator):
    make_capability(administrator, "0.1 µm", lower="", upper="", unit="")
    assert cmc_at("Length", None, "", "nm") == cmc_at("Length", Decimal(5), "m", "nm") == 100


def test_a_temperature_range_is_a_place_on_its_scale(administrator):
    make_capability(administrator, "30 mK", quantity="Temperature", unit="°C")
    assert cmc_at("Temperature", Decimal(50), "K", "K") is None
    assert cmc_at("Temperature", Decimal("373.15"), "K", "°C") == Decimal("0.03")
    assert cmc_at("Temperature", Decimal(212), "°F", "°F") == Decimal("0.054")
    assert cmc_at("Temperature", Decimal(31), "°F", "°F") is None


@pytest.mark.parametrize(("cmc", "nominal", "unit"), [("1 µm", 20, "V"), ("0.5", 20, "µm"), ("1 µm", 0, "%")])
def test_a_cmc_that_does_not_fit_the_result_is_an_error_and_not_a_gap(administrator, cmc, nominal, unit):
    make_capability(administrator, cmc)
    with pytest.raises(BudgetError, match="Length, 0 mm to 100 mm"):
        cmc_at("Length", Decimal(nominal), "mm", unit)


@pytest.mark.parametrize(
    ("field", "typed", "cause"),
    [
        ("lower", "ten", "not a number"),
        ("upper", "-1", "ends below"),
        ("unit", "mm/(", "cannot be read"),
        ("uncertainty", "0.5", "its unit"),
        ("uncertainty", "0 µm", "above zero"),
        ("uncertainty", "= 1 [µm] - 1e-4*nominal", "at 100 mm"),
        ("uncertainty", "= 1 [µm] + 2e-6*L", "L"),
    ],
)
def test_a_mistake_is_shown_beside_its_field(db, field, typed, cause):
    sound = {"quantity": "Length", "lower": "0", "upper": "100", "unit": "mm", "uncertainty": "0.02 %"}
    assert CapabilityForm(sound).is_valid()
    errors = CapabilityForm(sound | {field: typed}).errors
    assert list(errors) == [field]
    assert cause in errors[field][0]


def test_a_deleted_capability_stays_in_the_history(administrator, client_of):
    capability = make_capability(administrator, "0.77 µm")
    page = client_of(administrator).post(reverse("registry:capability_delete", args=[capability.pk]), follow=True)
    assert not Capability.objects.exists()
    assert "Capability Length removed" in page.text
    assert "0.77 µm" in page.text
