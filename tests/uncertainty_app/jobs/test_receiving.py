import pytest
from lxml import html

from calculations.calibration import TypedCalibration
from tests.support.jobs import make_job
from tests.support.procedures import approved_procedure
from tests.support.registry import make_customer, make_instrument
from uncertainty_app.jobs.models import Job
from uncertainty_app.jobs.pasted import UnreadableList, read_list
from uncertainty_app.procedures.instrument_models import keep_set_up
from uncertainty_app.registry.models import Customer, Instrument

CALLIPER = {"name": "Calliper", "manufacturer": "Sample maker", "model": "C150"}


@pytest.fixture
def receive(client_of, technician):
    client, customer = client_of(technician), make_customer(technician)

    def send(numbers, **typed):
        usual = {"customer": customer.pk, "received_on": "2025-03-04", "numbers": numbers}
        return client.post("/jobs/new/", usual | typed, follow=True)

    return send


def questions_in(response):
    return {line.number.text: line.question.code for line in response.context["form"].matches.asked}


def answers_in(response):
    """What the page's selects would send, untouched."""
    return {select.name: select.value for select in html.fromstring(response.text).xpath("//*[@id='matches']//select")}


def received():
    return [item.instrument for item in Job.objects.latest("pk").items.all()]


@pytest.mark.parametrize(
    "text",
    [
        "A1\r\nB 2\r\n",
        "\n Serial No.\nA1\n\n\t\nB\u00a02 \t\n",
        "Name\tS/N\tRange\nCalliper\tA1\t150 mm\n\tB 2",
        "Nr fabryczny:\nA1\rB 2",
        "- A1\n• B 2",
        "1.\tS/N: A1\n2) Serial number: B 2",
        "A1, B 2,",
        "A1;B 2",
    ],
)
def test_a_list_is_read_as_people_paste_it(text):
    assert [number.text for number in read_list(text).numbers] == ["A1", "B 2"]


def test_a_number_is_kept_as_it_is_engraved():
    engraved = ["007", "SN 12", "SN-13", "1.5", "-4", "12E45", "1,23E+11", "10/2019"]
    assert [number.text for number in read_list("\n".join(engraved)).numbers] == engraved


@pytest.mark.parametrize("text", ["A1\n2\tB2", "Name\tSerial\nCalliper\t"])
def test_columns_are_not_guessed_at(text):
    with pytest.raises(UnreadableList, match="Line 2"):
        read_list(text)


def test_known_and_new_instruments_arrive_in_one_step(receive, technician, reviewer):
    known = make_instrument(technician, **CALLIPER, serial_number="K 1", measuring_range="150 mm", resolution="0.01 mm")
    by_asset = make_instrument(technician, **CALLIPER, asset_number="INV-7", resolution="0.02 mm")
    model = keep_set_up(technician, known, approved_procedure(technician, reviewer), TypedCalibration())

    page = receive("Serial number\nk1\n\ninv-7\nN1\n", instrument_model=model.pk, condition="Dusty")

    first, second, new = received()
    assert (first, second) == (known, by_asset)
    assert (str(new), new.model, new.customer) == ("Calliper (N1)", "C150", known.customer)
    assert (new.measuring_range, new.resolution) == ("150 mm", "")  # the others disagree on the resolution
    for words in ("2 known and 1 new", "passed over as a heading", "1 blank line", "Dusty"):
        assert words in page.text


def test_each_slip_is_told_and_nothing_is_saved_until_it_is_answered(receive, technician):
    def owned(number, **details):
        return make_instrument(technician, **CALLIPER | details, serial_number=number)

    similar, zeros, retired = owned("AB10"), owned("00451"), owned("R1", retired=True)
    micrometer = owned("M1", name="Micrometer", model="M25")
    owned("T1", asset_number="A-1"), owned("T1", asset_number="A-2")
    owned("X1", customer=make_customer(technician, "Sample works"))
    owned("Y1", customer=make_customer(technician, "Sample works"), model="Other")
    make_job(technician, [owned("J1")])
    numbers = "N10\nn 10\nN1O\nAB1O\n451\n1.23E+11\nM1\nT1\nX1\nY1\nJ1\nR1\nKind regards\n<b>7"
    before = Instrument.objects.count()

    page = receive(numbers, **CALLIPER)

    assert questions_in(page) == {
        "n 10": "double",
        "N1O": "look_alike",
        "AB1O": "look_alike",
        "451": "look_alike",
        "1.23E+11": "exponent",
        "M1": "another_model",
        "T1": "several0",
        "X1": "another_customer",
        "J1": "in_a_job",
        "R1": "retired",
        "Kind regards": "odd",
    }
    assert html.fromstring(page.text).xpath("//textarea[@name='numbers']")[0].text.strip() == numbers
    answers = answers_in(page)
    assert "6 numbers need your answer" in receive(numbers, **CALLIPER, **answers).text
    assert (Job.objects.count(), Instrument.objects.count()) == (1, before)

    answers = {name: value or "leave_out" for name, value in answers.items()}
    answers |= {"answer-look_alike-ab1o": similar.pk, "answer-look_alike-451": zeros.pk}
    receive(numbers, **CALLIPER, **answers)

    assert [one.serial_number for one in received()] == ["N10", "AB10", "00451", "M1", "X1", "Y1", "R1", "<b>7"]
    assert {similar, zeros, micrometer, retired} < set(received())
    assert Instrument.objects.count() == before + 4
    assert not Instrument.objects.filter(retired=True).exists()


def test_new_numbers_need_a_kind_and_known_ones_do_not(receive, technician):
    known = make_instrument(technician, serial_number="K1")
    assert "1 number is new for this customer" in receive("K1\nN1").text
    receive("K1")
    assert received() == [known]


def test_a_new_customer_needs_an_address_and_no_detour(receive):
    typed = {"customer": "", "customer_search": "Sample dairy", **CALLIPER}
    assert "No customer has this name yet" in receive("N1", **typed).text
    assert not Job.objects.exists()

    receive("N1", **typed, **{"new_customer-address": "3 Sample Meadow", "new_customer-country": "Poland"})
    customer = Customer.objects.get(name="Sample dairy", address="3 Sample Meadow", country="PL")
    assert received()[0].customer == customer

    assert "has another address" in receive("N2", **typed, **{"new_customer-address": "9 Other Road"}).text
    receive("N2", **typed | {"customer_search": "sample DAIRY"})
    assert [job.customer for job in Job.objects.all()] == [customer, customer]


def test_instruments_are_added_later(client_of, technician):
    job = make_job(technician, [make_instrument(technician, serial_number="K1")])
    client, address = client_of(technician), f"/jobs/{job.pk}/add/"
    assert questions_in(client.post(address, {"numbers": "K1\nN1", "name": "Gauge"})) == {"K1": "in_a_job"}
    client.post(address, {"numbers": "K1\nN1", "name": "Gauge", "answer-in_a_job-k1": "leave_out"})
    assert [one.serial_number for one in received()] == ["K1", "N1"]
