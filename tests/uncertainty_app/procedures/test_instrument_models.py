import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from calculations.calibration import AS_LEFT, TypedCalibration, TypedRow
from tests.support.procedures import approved_procedure, column, draft_procedure, one_table, save_draft
from tests.support.registry import make_instrument
from uncertainty_app.common.errors import Refused
from uncertainty_app.procedures import workflow
from uncertainty_app.procedures.instrument_models import keep_set_up, model_of, starting_cells
from uncertainty_app.procedures.models import InstrumentModel
from uncertainty_app.review.editing import Save

POINT = {"nominal": "100 g", "W": "W @ 100 g", "tolerance": "1 mg"}
TYPED = TypedCalibration(
    {"d": "0.1 mg", "buoyancy": "adjusted"},
    {
        "repeatability": [TypedRow("a", {"I": ["100.0001", "100.0002"]})],
        "errors": [TypedRow("b", POINT | {"I": "100.0006"}), TypedRow("c", POINT | {"I": "100"}, AS_LEFT)],
    },
)


@pytest.fixture
def revision(technician, reviewer):
    return approved_procedure(technician, reviewer)


@pytest.fixture
def model(technician, revision):
    return keep_set_up(technician, balance(technician), revision, TYPED)


def balance(user, manufacturer="Łódź Scales", model="AS 220"):
    return make_instrument(user, "Balance", manufacturer=manufacturer, model=model)


def cells(start, table):
    return [row.cells for row in start.typed.tables[table]]


def opened(client, model):
    """What the browser would post from the model's form."""
    form = client.get(reverse("procedures:instrument_model_edit", args=[model.pk])).context["form"]
    counts = {f"{name}-rows": count for name, count in form.row_counts.items()}
    return {field.name: field.value() for field in form if field.value()} | counts


def post(client, model, data):
    return client.post(reverse("procedures:instrument_model_edit", args=[model.pk]), data)


def test_the_second_of_a_type_starts_with_the_set_up_and_no_observation(technician, revision, model):
    second = balance(technician, "ŁÓDŹ SCALES", "as220")

    start = starting_cells(second)

    assert (start.revision, start.model) == (revision, model)
    assert start.typed.constants == {"d": "0.1 mg", "buoyancy": "adjusted"}
    assert (cells(start, "errors"), cells(start, "repeatability")) == ([POINT], [{}])
    assert second in model.instruments()
    assert "100.000" not in str(model.tables)


def test_other_types_and_other_procedures_do_not_get_it(technician, reviewer, model):
    others = [balance(technician, model="AS 2200"), balance(technician, "New Łódź Scales"), balance(technician, "", "")]
    another_procedure = approved_procedure(technician, reviewer)

    assert [starting_cells(other) for other in others] == [None] * 3
    assert model.instruments().count() == 1
    assert starting_cells(balance(technician), another_procedure).typed.constants == {}


def test_an_instrument_with_no_type_gives_no_model(technician, revision):
    with pytest.raises(Refused, match="manufacturer and model"):
        keep_set_up(technician, balance(technician, model=" "), revision, TYPED)


def test_a_cell_that_a_later_revision_observes_is_not_filled_in(technician, reviewer):
    first = approved_procedure(technician, reviewer, one_table(column("nominal", "set"), column("t", "set")))
    instrument = balance(technician)
    keep_set_up(
        technician, instrument, first, TypedCalibration({}, {"points": [TypedRow("a", {"nominal": "1", "t": "20"})]})
    )
    second = workflow.new_revision(technician, first.procedure)
    content = one_table(column("nominal", "set"), column("t", "observed"), title="Observed")
    save_draft(technician, second, content, {}, Save(1, "page", 1))
    workflow.submit(technician, second)
    workflow.approve(reviewer, second)

    assert cells(starting_cells(instrument), "points") == [{"nominal": "1"}]
    workflow.retire(reviewer, second)
    assert starting_cells(instrument) is None


def test_its_form_changes_adds_and_removes_points_with_history(technician, client_of, model):
    client = client_of(technician)
    changes = {"constant--d": "0.01 mg", "errors-0": "on", "errors-2-nominal": "50 g"}

    assert post(client, model, opened(client, model) | changes).status_code == 302

    model.refresh_from_db()
    assert model.tables == {"repeatability": [{}], "eccentricity": [], "errors": [{"nominal": "50 g"}]}
    page = client.get(model.get_absolute_url()).text
    assert '<del class="typed">0.1 mg</del> → <ins class="typed">0.01 mg</ins>' in page


@pytest.mark.parametrize(
    ("field", "slip"), [("constant--d", "0.1 mm"), ("errors-1-nominal", "5o"), ("errors-0-tolerance", "tight")]
)
def test_a_slip_is_marked_at_its_cell_and_nothing_is_saved(technician, client_of, model, field, slip):
    client = client_of(technician)

    form = post(client, model, opened(client, model) | {field: slip}).context["form"]

    assert (list(form.errors), form[field].value()) == ([field], slip)
    assert model.history.count() == 1


def test_a_stale_form_and_a_second_model_of_one_type_are_refused(technician, client_of, revision, model):
    client = client_of(technician)
    stale = opened(client, model)
    post(client, model, stale | {"constant--d": "1 mg"})
    twin = {"manufacturer": "łódź scales", "model": "AS220", "procedure": revision.procedure_id}

    assert "While you had this form open" in post(client, model, stale).text
    assert "There is already a model" in client.post(reverse("procedures:instrument_model_new"), twin).text
    assert InstrumentModel.objects.get().constants["d"] == "1 mg"


def test_a_deleted_model_stays_on_record(technician, client_of, model):
    client = client_of(technician)

    client.post(reverse("procedures:instrument_model_delete", args=[model.pk]))

    assert model_of(balance(technician)) is None
    assert "W @ 100 g" in client.get(reverse("home:deleted_record", args=["instrument-models", model.pk])).text


@pytest.mark.parametrize("route", ["procedures:list", "procedures:instrument_models"])
def test_the_lists_export_and_their_queries_do_not_grow(technician, client_of, revision, model, route):
    client, counts = client_of(technician), []
    for batch in (range(0), range(3)):
        for number in batch:
            draft_procedure(technician)
            keep_set_up(technician, balance(technician, model=f"B{number}"), revision, TYPED)
        with CaptureQueriesContext(connection) as queries:
            client.get(reverse(route))
            rows = client.get(reverse(route), {"export": "csv"}).text.splitlines()
        counts.append(len(queries))

    assert counts[0] == counts[1]
    assert ["Balance" in row for row in rows] == [False, True, True, True, True]
