import re

import pytest
from django.urls import reverse

pytestmark = pytest.mark.one_database


@pytest.fixture
def explore(client_of, viewer):
    return lambda **query: client_of(viewer).get(reverse("presentation:explorer"), query).text


def test_it_opens_on_the_published_table_and_the_reference_factors(explore):
    page = explore()
    assert all(k in page for k in ("1.7438", "1.6443", "= 1.8102", "= 1.9863"))
    assert page.count('role="img"') == 6


def test_any_probability_can_be_typed_with_a_comma(explore):
    assert "= 2.0117" in explore(p="99,73 %", r="5")


def test_an_approximation_is_offered_only_where_its_author_offers_it(explore):
    assert "<td>Turzeniecka" in explore(p="95.45")
    assert "<td>Turzeniecka" not in explore(p="98")


@pytest.mark.parametrize("query", [{"p": "99.9999", "dof": "1", "second_dof": "1"}, {"p": "50", "dof": "1000"}])
def test_the_ends_of_the_ranges_can_be_drawn(explore, query):
    page = explore(**query)
    assert page.count('role="img"') == 6
    assert not re.search(r"[ML >]-?(nan|inf)\b", page)


@pytest.mark.parametrize(("p", "message"), [("100", "from 50 to 99.9999"), ("most", "is not a number")])
def test_a_wrong_number_is_kept_and_explained(explore, p, message):
    page = explore(p=p)
    assert message in page
    assert f'value="{p}"' in page
