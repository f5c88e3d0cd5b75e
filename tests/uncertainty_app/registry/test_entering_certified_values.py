import pytest
from django.urls import reverse

from tests.support.registry import make_standard
from uncertainty_app.registry.forms.standard_lines import LinesTable
from uncertainty_app.registry.models import CertifiedValue

COLUMNS = ("nominal", "value", "U", "k", "unit")
DETAILS = {"number": "R-2", "issuer": "Sample institute", "valid_from": "2026-01-01", "valid_until": "2027-12-31"}


def table_of(*lines):
    return LinesTable("values", (dict(zip(COLUMNS, line.split("|"), strict=True)) for line in lines))


def posted(*lines):
    return DETAILS | dict(zip(COLUMNS, zip(*(line.split("|") for line in lines), strict=True), strict=True))


@pytest.mark.parametrize(
    "line",
    ["20|20,000 12|0,05 µm|2,00|mm", "20 mm|−0.12 µm|50 nm|2|", "500 nm|0.512|0.4 %|2|1", "A|7.00|0.02|2|"],
)
def test_sound_lines_are_accepted(line):
    assert table_of(line).is_valid()


@pytest.mark.parametrize(
    ("line", "column", "cause"),
    [
        ("30||0.1|2|mm", "value", "Fill this in"),
        ("30|3o.1.|0.1|2|mm", "value", "is not a number"),
        ("30|30,0,1|0.1|2|mm", "value", "not one number"),
        ("30|30.1|0.1 V|2|mm", "U", "does not convert"),
        ("30|30.1|-0.1|2|mm", "U", "above zero"),
        ("30|30.1|= 1/0|2|mm", "U", "not a number"),
        ("30|30.1|0.1|0.95|mm", "k", "between 1 and 100"),
        ("30|30.1|0.1|2|0.1", "unit", "cannot be read"),
        ("0.02 m|20.1|0.1|2|mm", "nominal", "already in the table"),
        ("1,000|1000.1|0.1|2|mm", "nominal", "decimal mark"),
        ("3O.00|30.1|0.1|2|mm", "nominal", "letter O"),
        ("3\x000|30.1|0.1|2|mm", "nominal", "control character"),
        ("3" * 101 + "|30.1|0.1|2|mm", "nominal", "At most 100"),
    ],
)
def test_a_mistake_is_shown_in_its_cell(line, column, cause):
    table = table_of("20|20.0001|0.0001|2|mm", line)
    assert not table.is_valid()
    assert [list(row.errors) for row in table.rows] == [[], [column]]
    assert cause in table.rows[1].errors[column]


@pytest.mark.parametrize(("line", "column"), [("20 mm|0.12|0.05 µm|2|", "value"), ("20 mm|20.1 mm|0.05|2|", "U")])
def test_a_number_without_a_unit_beside_one_with_a_unit_is_refused(line, column):
    table = table_of(line)
    assert not table.is_valid()
    assert list(table.rows[0].errors) == [column]


def test_typed_digits_are_stored_and_k_and_unit_repeat_downwards(technician, client_of):
    url = reverse("registry:standard_certificate_new", args=[make_standard(technician).pk])
    client_of(technician).post(url, posted("1,50|1,500 10|0,050 µm|2|mm", "||||", "2|2,0000|0,06 µm||"))
    assert list(CertifiedValue.objects.filter(certificate__number="R-2").values_list(*COLUMNS)) == [
        ("1,50", "1,500 10", "0,050 µm", "2", "mm"),
        ("2", "2,0000", "0,06 µm", "2", "mm"),
    ]


def test_mistakes_in_the_details_and_the_table_come_back_together_with_all_that_was_typed(technician, client_of):
    url = reverse("registry:standard_certificate_new", args=[make_standard(technician).pk])
    page = client_of(technician).post(url, posted("5|5,0003|oops|2|mm") | {"valid_until": "2025-01-01"})
    for text in ("ends before it starts", "is not a number", 'value="5,0003"', 'value="oops"', 'value="R-2"'):
        assert text in page.text


def test_a_new_certificate_starts_from_the_last_nominals_and_never_its_values(technician, client_of):
    url = reverse("registry:standard_certificate_new", args=[make_standard(technician).pk])
    table = client_of(technician).get(url).context["table"]
    assert [[row[name] for name in COLUMNS] for row in table.values] == [["20", "", "", "", "mm"]]


def test_a_correction_shows_the_old_and_the_new_value_on_the_standards_page(technician, client_of):
    standard, client = make_standard(technician), client_of(technician)
    url = reverse("registry:standard_certificate_edit", args=[standard.standard_certificates.get().pk])
    client.post(url, posted("20|20.0003|0.1 µm|2|mm"))
    page = client.get(standard.get_absolute_url()).text
    assert "Certified value 20 changed" in page
    assert '<del class="typed">20.0002</del> → <ins class="typed">20.0003</ins>' in page


def test_sending_the_form_twice_adds_one_certificate(technician, client_of):
    standard, client = make_standard(technician), client_of(technician)
    url = reverse("registry:standard_certificate_new", args=[standard.pk])
    client.post(url, posted("5|5.1|0.1|2|mm"))
    assert "already has the certificate R-2" in client.post(url, posted("5|5.1|0.1|2|mm")).text
    assert standard.standard_certificates.count() == 2
