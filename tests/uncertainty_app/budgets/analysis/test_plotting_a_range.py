import pytest
from django.urls import reverse

from calculations.examples import starter
from tests.support.budgets import draft_budget, submitted_budget
from uncertainty_app.budgets.analysis import ranges

pytestmark = pytest.mark.one_database

# A lone rectangle: U is 0.95 of its half-width.
SCALE = {
    "model": "e = x",
    "unit": "µm",
    "parameters": {"t": "20 °C", "L": "100 mm"},
    "inputs": [{"symbol": "x", "unit": "µm", "distribution": "rectangular", "half_width": "= 1 [µm] + 1e-5 * L"}],
}


@pytest.fixture
def plot(client_of, technician):
    def get(document=SCALE, **query):
        url = reverse("budgets:range", args=[draft_budget(technician, document).pk])
        return client_of(technician).get(url, {"parameter": "L"} | query)

    return get


def pairs(response):
    return [(float(point.value), point.U) for point in response.context["sweep"].points]


def test_u_follows_the_parameter_in_any_unit(plot):
    found = pairs(plot(start="0", end="0,2 m", count=3))
    assert found == [(0, pytest.approx(0.95)), (100, pytest.approx(1.9)), (200, pytest.approx(2.85))]


def test_points_can_be_spaced_logarithmically(plot):
    assert [at for at, _ in pairs(plot(start="1000", end="1", count=4, spacing="log"))] == [1, 10, 100, 1000]


def test_the_table_can_be_downloaded(plot):
    assert "1.9" in plot(export="csv").content.decode("utf-8-sig").splitlines()[-1]


def test_a_point_that_cannot_be_evaluated_says_why_and_the_rest_are_shown(plot):
    response = plot(start="-500", end="500", count=3)
    assert "cannot be negative" in response.text
    assert pairs(response)[-1] == (500, pytest.approx(5.7))


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"start": "3 V"}, "does not convert"),
        ({"start": "100"}, "two different ends"),
        ({"start": "0", "spacing": "log"}, "above zero"),
        ({"count": "5000"}, "less than or equal to 50"),
        ({"parameter": "t", "start": "300 K"}, "no offset"),
    ],
)
def test_a_wrong_range_is_explained(plot, query, message):
    assert message in plot(**query).text


def test_figures_that_monte_carlo_has_not_confirmed_are_marked(plot):
    assert "first-order figures" in plot(starter("gauge-block").budget).text
    assert "first-order figures" not in plot().text
    assert "provisional U" in plot(starter("gauge-block").budget, export="csv").content.decode("utf-8-sig")


def test_first_order_figures_are_set_beside_the_one_that_monte_carlo_checked(client_of, technician):
    # For x³ with x uniform on [0, 2], U is (1.95³ − 0.05³)/2 = 3.71, and to first order 3 × 0.95.
    cube = {"symbol": "x", "distribution": "rectangular", "value": "= L", "half_width": 1}
    revision = submitted_budget(technician, {"model": "y = x^3", "parameters": {"L": "1"}, "inputs": [cube]})
    page = client_of(technician).get(reverse("budgets:range", args=[revision.pk]))
    assert "the checked U is 3.71 where first order gives 2.85" in page.text
    assert all(point.shown["U"].startswith("≈") for point in page.context["sweep"].points)


def test_a_slow_budget_stops_and_says_so(plot, monkeypatch):
    monkeypatch.setattr(ranges, "PATIENCE_SECONDS", 0)
    assert "Ask for fewer points" in plot().text


def test_a_budget_without_parameters_is_told_how_to_add_one(plot):
    assert "no parameter to vary" in plot(None).text


def test_the_result_can_be_chosen_where_there_are_several(plot):
    two = SCALE | {"model": "e = x\nd = 2*x", "results": [{"symbol": "e", "unit": "µm"}, {"symbol": "d", "unit": "nm"}]}
    response = plot(two, start="0", end="200", count=2, result="d")
    assert pairs(response) == [(0, pytest.approx(1900)), (200, pytest.approx(5700))]
    assert "U(d) / nm" in response.text
    assert "result" in plot(two, result="gone").context["form"].errors
