"""Starting, setting up and submitting many drafts."""

from datetime import date, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from tests.support.batches import CONSTANTS, callipers, gauge_blocks, measure, outside_rows, started, submitted
from tests.support.certificates import issue, ready_laboratory, visible
from tests.support.jobs import make_job
from tests.support.procedures import approved_procedure
from tests.support.registry import make_instrument
from uncertainty_app.batches import workflow
from uncertainty_app.batches.candidates import of_instruments
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.jobs import workflow as jobs


def address(route, records):
    return reverse(f"batches:{route}", query={"id": [record.pk for record in records]})


def send(client, url, **fields):
    """With every item that the page has ticked."""
    return client.post(url, {"item": client.get(url).context["ticked"], **fields}, follow=True)


def constants(draft):
    return draft.points.get(key="constants").cells


def test_a_job_starts_from_its_models_and_names_what_cannot_start(procedure, technician, client_of):
    first, unknown, second = *callipers(technician, 1), make_instrument(technician), *callipers(technician, 1)
    received = timezone.localdate() - timedelta(days=3)
    job = make_job(technician, [first, unknown, second], received_on=received)
    jobs.set_condition(technician, job.items.last(), "Jaw bent")

    page = send(client_of(technician), f"/batches/start/?job={job.pk}", temperature="20.2 °C", item_condition="Clean")

    drafts = [item.calibration for item in job.items.exclude(calibration=None)]
    assert [(one.instrument, one.item_condition) for one in drafts] == [(first, "Clean"), (second, "Jaw bent")]
    assert {(one.temperature, one.received_on) for one in drafts} == {("20.2 °C", received)}
    assert constants(drafts[1]) == CONSTANTS
    assert outside_rows(drafts[1]) == [{"nominal": "20 mm", "standard": "GB"}]
    assert f"Not started: {unknown}. It has no model" in visible(page)
    assert page.context["calibration"] == drafts[0]
    assert f"/calibrations/{drafts[1].pk}/edit/?job={job.pk}" in page.text


def test_a_double_click_starts_each_once_but_older_work_is_in_the_way(procedure, technician, client_of):
    instruments = callipers(technician, 2)
    client, url = client_of(technician), address("start", instruments)
    fields = {"item": client.get(url).context["ticked"]}

    pages = [client.post(url, fields, follow=True) for _ in range(2)]

    assert Calibration.objects.count() == 2
    assert "Not started" not in visible(pages[1])
    Calibration.objects.update(created_at=timezone.now() - timedelta(hours=1))
    assert "is still open (draft)" in visible(client.post(url, fields, follow=True))
    assert Calibration.objects.count() == 2


def test_what_the_model_lacks_is_asked_once_and_what_it_has_is_kept(procedure, technician, client_of):
    gauge_blocks(technician, "GB-2")
    known, unknown = *callipers(technician, 1), make_instrument(technician)
    client, url = client_of(technician), address("start", [known, unknown])
    assert client.get(url).context["form"].cells == []

    asked = client.post(url, {"procedure": procedure.pk}, headers={"HX-Request": "true"}).context["form"].cells
    assert not Calibration.objects.exists()
    keys = {cell.column.name: cell.key for cell in asked}
    assert keys.keys() == {*CONSTANTS, "standard"}
    send(client, url, procedure=procedure.pk, **{keys["resolution"]: "0.05", keys["standard"]: "GB-2"})

    with_model, without = Calibration.objects.order_by("pk")
    assert (constants(with_model), outside_rows(with_model)[0]["standard"]) == (CONSTANTS, "GB")
    assert constants(without) == {"resolution": "0.05"}
    assert [row["standard"] for row in outside_rows(without)] == ["GB-2"] * 4


def test_an_instrument_with_no_model_repeats_its_last_calibration(procedure, technician, reviewer):
    [instrument] = callipers(technician, 1)
    issue(reviewer, *submitted(technician, [instrument]))
    instrument.model = "Another"
    instrument.save_as(technician)

    # The procedure that was chosen for others would bring its own four points.
    [draft] = workflow.start(technician, of_instruments([instrument], procedure), {"temperature": "19.9 °C"}).done

    assert (draft.temperature, outside_rows(draft)) == ("19.9 °C", [{"nominal": "20 mm", "standard": "GB"}])


def test_shared_details_change_only_what_was_filled_in(procedure, technician, client_of):
    gauge_blocks(technician, "GB-2")
    [frozen] = submitted(technician, callipers(technician, 1))
    own = {"calibrated_on": date(2025, 3, 4), "language": "pl", "budget_annex": True, "guard_factor": "2"}
    [draft] = started(technician, callipers(technician, 1), remarks="Its own", **own)
    rows = [
        {"nominal": "0 mm", "readings": ["0.00"]},
        {"nominal": "70 mm", "standard": "GB @ 50 mm + 20 mm", "readings": ["70.01"]},
        {"nominal": "120 mm", "standard": "GB @ 100 mm + GB-2 @ 20 mm"},
    ]
    calibrations.save_tables(technician, draft, tables={"outside": rows})
    client, url = client_of(technician), address("details", [frozen, draft])
    assert f"{frozen.instrument} : It is no longer a draft" in visible(client.get(url))
    assert "Fill in at least one field." in visible(send(client, url))
    assert "temperature" in send(client, url, temperature="warm").context["form"].errors

    page = send(client, url, humidity="45 %", **{f"cell-{procedure.pk}-outside-standard": "GB-2"})

    draft.refresh_from_db()
    assert {name: getattr(draft, name) for name in own} == own
    assert (draft.humidity, draft.temperature, draft.remarks) == ("45 %", "20.1 °C", "Its own")
    assert (draft.history.latest().history_user, constants(draft)) == (technician, CONSTANTS)
    assert outside_rows(draft) == [
        {"nominal": "0 mm", "readings.0": "0.00"},
        {"nominal": "70 mm", "standard": "GB-2 @ 50 mm + 20 mm", "readings.0": "70.01"},
        rows[2],
    ]
    assert draft.cell_changes.last().changes == [["Reference length", "GB @ 50 mm + 20 mm", "GB-2 @ 50 mm + 20 mm"]]
    assert "which names several standards" in visible(page)


def test_an_ambient_reading_is_replaced_only_on_request(technician, reviewer, client_of):
    pipette = approved_procedure(technician, reviewer, "pipette")
    drafts = [calibrations.create_calibration(technician, make_instrument(technician), procedure=pipette) for _ in "ab"]
    calibrations.save_tables(technician, drafts[0], constants={"t_air": "21.3"})
    client, url, typed = client_of(technician), address("details", drafts), {f"cell-{pipette.pk}--t_air": "20.0"}

    page = send(client, url, **typed)

    assert [constants(draft)["t_air"] for draft in drafts] == ["21.3", "20.0"]
    assert f"{drafts[0].instrument}: “Air temperature” keeps its reading, 21.3." in visible(page)
    send(client, url, replaces_observations="on", **typed)
    assert constants(drafts[0])["t_air"] == "20.0"


def test_another_decision_rule_needs_a_reason_where_there_are_readings(procedure, technician, client_of):
    measured, empty = started(technician, callipers(technician, 2))
    measure(technician, measured)

    page = send(client_of(technician), address("details", [measured, empty]), decision_rule="guard_band")

    assert [one.decision_rule for one in Calibration.objects.order_by("pk")] == ["simple", "guard_band"]
    assert f"Not changed: {measured.instrument}. The decision rule is chosen before" in visible(page)


def test_submitting_names_each_refusal_and_goes_on(procedure, technician, client_of):
    empty, retyped, good = drafts = started(technician, callipers(technician, 3), item_condition="")
    for draft in (retyped, good):
        measure(technician, draft)
    client, url = client_of(technician), address("submit", drafts)
    shown = client.get(url)
    assert [item.instrument for item in shown.context["blocked"]] == [empty.instrument]
    assert "The condition of the item is not recorded." in visible(shown)
    assert client.get(address("readings", drafts)).url.startswith(f"/calibrations/{empty.pk}/edit/?id=")
    measure(technician, retyped, error=0.02)

    for _click in range(2):
        page = client.post(url, {"item": shown.context["ticked"]}, follow=True)
        assert "1 calibration was submitted." in visible(page)
        assert f"Not submitted: {retyped.instrument}. This calibration has changed" in visible(page)
    assert [one.state for one in Calibration.objects.order_by("pk")] == ["draft", "draft", "in_review"]
    assert not good.acknowledgements.exists()


@pytest.mark.parametrize(("chosen", "expected"), [({}, "pl"), ({"language": "en"}, "en")])
def test_a_chosen_language_goes_before_the_jobs(procedure, technician, chosen, expected):
    instruments = callipers(technician, 1)
    make_job(technician, instruments, language="pl")
    [draft] = started(technician, instruments, **chosen)
    draft.refresh_from_db()
    assert draft.language == expected


def test_whoever_works_alone_goes_from_submitting_to_the_review(procedure, reviewer, client_of):
    ready_laboratory(requires_second_person=False)
    drafts = [measure(reviewer, draft) for draft in started(reviewer, callipers(reviewer, 2))]
    page = send(client_of(reviewer), address("submit", drafts))
    assert page.redirect_chain[-1][0] == address("review", drafts)
