import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.registry import make_customer
from uncertainty_app.registry.addresses import read_addresses
from uncertainty_app.registry.models import Customer


@pytest.mark.parametrize(
    ("typed", "addresses"),
    [
        ("a@example.test; B@Example.Test,\nA@example.test;", ["a@example.test", "B@example.test"]),
        ('"Sample, Buyer" <a@example.test>; Sample, Desk <b@example.test>', ["a@example.test", "b@example.test"]),
        ("a@example.test, Desk <b@example.test>", ["a@example.test", "b@example.test"]),
        ("mailto:o'sample+lab@example.test", ["o'sample+lab@example.test"]),
        ("a@bücher.test", ["a@xn--bcher-kva.test"]),
    ],
)
def test_addresses_are_read_as_people_paste_them(typed, addresses):
    assert read_addresses(typed) == addresses


@pytest.mark.parametrize(
    "typed",
    [
        "a@example",
        "a@example,test",
        "ż@example.test",
        "a@straße.test",
        "=?utf-8?q?a?=@example.test",
        "a@b.test\r\nBcc:",
    ],
)
def test_what_is_no_address_is_refused(typed):
    with pytest.raises(ValidationError, match="is not an email address"):
        read_addresses(typed)


def test_reminders_are_off_by_default_and_need_an_address(client_of, technician):
    assert not make_customer(technician).wants_reminders
    response = client_of(technician).post("/customers/new/", {"name": "Other", "wants_reminders": "on"})
    assert response.context["form"].errors == {"mail_to": ["Give an address for the reminders."]}


def test_the_choices_for_mail_are_imported_and_survive_an_export(client_of, technician):
    client = client_of(technician)

    def imported(content):
        def post(**fields):
            return client.post("/files/customers/", {"file": SimpleUploadedFile("list.csv", content), **fields})

        assert post(save=post().context["upload"].token).status_code == 302
        return list(Customer.objects.values_list("name", "email", "mail_to", "mail_language", "wants_reminders"))

    expected = [("A", "a@example.test", "a@example.test, b@example.test", "pl", True), ("B", "", "", "", False)]
    text = "Nazwa;E-mail;Język;Przypomnienia\nA;a@example.test, b@example.test;polski;tak\nB;;;nie"
    assert imported(text.encode()) == expected
    export = client.get("/customers/?export=csv").content
    Customer.objects.all().delete()
    assert imported(export) == expected
