import pytest
from django.urls import reverse

from tests.support.registry import make_customer, make_instrument
from tests.support.users import make_user
from uncertainty_app.common.downloads import download


@pytest.fixture
def listed(client_of, administrator):
    def names(**query):
        table = client_of(administrator).get(reverse("accounts:users"), query).context["table"]
        return [row.record.username for row in table.paginated_rows]

    return names


def test_every_word_must_match_in_any_case_also_outside_ascii(listed):
    make_user("viewer", "Łódź_north")
    make_user("viewer", "Łódź_south")

    assert listed(q="łódź NORTH") == ["Łódź_north"]


def test_a_wildcard_is_searched_as_text(listed):
    assert listed(q="%") == []


def test_rows_are_sorted_and_paged(listed):
    for number in range(30):
        make_user("viewer", f"viewer_{number:02}")

    assert listed(sort="-username", role="viewer", page=2) == [f"viewer_{number:02}" for number in (4, 3, 2, 1, 0)]


@pytest.mark.parametrize("query", [{"page": "999"}, {"page": "x"}, {"sort": "password"}, {"export": "exe"}])
def test_an_odd_address_still_shows_the_list(listed, query):
    assert listed(**query) == ["administrator"]


def test_the_export_holds_the_matching_rows(client_of, administrator, viewer):
    response = client_of(administrator).get(reverse("accounts:users"), {"export": "csv", "role": "viewer"})

    assert "Sample viewer" in response.text
    assert "Sample administrator" not in response.text


def test_users_text_cannot_break_out_of_a_file_name():
    response = download(b"", '../a"b\r\nSet-Cookie: x', "pdf")

    assert response["Content-Disposition"] == 'attachment; filename="a-b-Set-Cookie-x.pdf"'


@pytest.mark.parametrize("words", ["ŚRUBA mikro", "sn4711", "łÓdź", "Maker 47"])
def test_an_instrument_is_found_by_its_own_and_its_owners_words_in_any_capitals(client_of, technician, words):
    owner = make_customer(technician, "Works in Łódź")
    wanted = make_instrument(
        technician, "Śruba mikrometryczna", serial_number="SN 4711", manufacturer="Maker", customer=owner
    )
    make_instrument(technician, serial_number="other")

    table = client_of(technician).get(reverse("registry:instruments"), {"q": words}).context["table"]

    assert [row.record for row in table.paginated_rows] == [wanted]
