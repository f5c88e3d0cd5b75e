import json
from datetime import date

import pytest
from django.urls import reverse
from django.utils import timezone

from tests.support.budgets import draft_budget, edit_draft
from tests.support.calibrations import micrometer_point
from tests.support.registry import make_instrument
from tests.support.runs import finish_runs
from tests.support.users import make_user
from uncertainty_app.budgets import workflow as budgets
from uncertainty_app.calibrations import workflow
from uncertainty_app.calibrations.models import Calibration, Point
from uncertainty_app.calibrations.results import results_of
from uncertainty_app.common.errors import Refused
from uncertainty_app.procedures import workflow as procedures
from uncertainty_app.procedures.starters import copy_starter


def approve_next(technician, reviewer, revision, inputs):
    following = budgets.new_revision(technician, revision.budget)
    edit_draft(technician, following, inputs)
    budgets.submit(technician, following)
    finish_runs()
    budgets.approve(reviewer, following)
    return following


def as_opened(client, url):
    """What a browser would send if the form were saved unchanged."""
    form = client.get(url).context["form"]
    return {field.name: field.value() for field in form if field.value() not in (None, False)}


def test_only_an_approved_revision_can_be_chosen(technician, reviewer, revision, client_of):
    instrument, unapproved = make_instrument(technician), draft_budget(technician)
    url = reverse("calibrations:new")
    typed = as_opened(client_of(technician), f"{url}?instrument={instrument.pk}") | {"revisions": [revision.pk]}
    assert client_of(technician).post(url, typed).url == reverse(
        "calibrations:edit", args=[Calibration.objects.get().pk]
    )
    budgets.retire(reviewer, revision)
    for unusable in (unapproved, revision):
        assert (
            "revisions" in client_of(technician).post(url, typed | {"revisions": [unusable.pk]}).context["form"].errors
        )
        with pytest.raises(Refused, match="not approved"):
            workflow.create_calibration(technician, instrument, [unusable])
    assert Calibration.objects.count() == 1


def test_a_starters_budget_is_not_offered_without_its_procedure(technician, reviewer, revision, client_of):
    starter = copy_starter(technician, "thermometer")
    procedures.submit(technician, starter)
    finish_runs()
    procedures.approve(reviewer, starter, procedures.versions(starter))

    form = client_of(technician).get(reverse("calibrations:new")).context["form"]

    assert list(form.fields["procedure"].queryset) == [starter]
    assert list(form.fields["revisions"].queryset) == [revision]


@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("guard_factor", "-1"),
        ("guard_factor", "one"),
        ("received_on", "2999-01-01"),
        ("recalibration_due", "2001-01-01"),
        ("calibrated_on", "9999-12-31"),
        ("remarks", "a\x01b"),
        ("instrument", "9" * 30),
    ],
)
@pytest.mark.one_database
def test_a_mistake_stands_beside_its_field_and_keeps_the_text(technician, revision, client_of, field, text):
    client, url = client_of(technician), reverse("calibrations:new")
    typed = as_opened(client, f"{url}?instrument={make_instrument(technician).pk}")
    response = client.post(url, typed | {"revisions": [revision.pk], "conditions": "20,1 °C", field: text})
    assert list(response.context["form"].errors) == [field]
    assert "20,1 °C" in response.text


def test_another_decision_rule_after_measuring_needs_a_reason(technician, draft):
    with pytest.raises(Refused, match="before measuring"):
        workflow.update_details(technician, draft, decision_rule="guard_band")
    workflow.update_details(technician, draft, decision_rule="guard_band", guard_factor="1,5", reason="Customer's wish")
    assert (results_of(draft)[0].verdict, draft.history.latest().history_change_reason) == ("fail", "Customer's wish")


def test_two_people_editing_the_details_lose_nothing(technician, reviewer, draft, client_of):
    client, url = client_of(technician), reverse("calibrations:details", args=[draft.pk])
    typed = as_opened(client, url) | {"remarks": "Mine", "conditions": "20 °C"}
    workflow.update_details(reviewer, draft, remarks="Theirs", place="On site")
    form = client.post(url, typed).context["form"]
    assert list(form.errors) == ["remarks"]
    assert "Theirs" in form.errors["remarks"][0]
    client.post(url, typed | {"seen": form["seen"].value()})
    draft.refresh_from_db()
    assert (draft.remarks, draft.conditions, draft.place) == ("Mine", "20 °C", "On site")
    assert client.post(url, typed | {"seen": json.dumps([])}).context["form"].errors


def test_a_budget_with_readings_is_not_removed(technician, reviewer, draft, draft_of):
    other = draft_of({"model": "y = x", "inputs": [{"symbol": "x", "readings": [1, 2]}]}).budget_uses.get().revision
    with pytest.raises(Refused, match="has readings"):
        workflow.update_details(technician, draft, revisions=[other])
    assert draft.points.count() == 1


def test_repeating_copies_the_set_up_without_readings(technician, reviewer, draft, revision, standard):
    rows = [micrometer_point(standard, tolerance="2"), micrometer_point(standard, stage="as_left")]
    workflow.save_points(technician, draft, rows)
    workflow.update_details(technician, draft, language="pl", conditions="21 °C", calibrated_on=date(2020, 1, 1))
    workflow.mark_issued(reviewer, workflow.submit(technician, draft))
    following = approve_next(technician, reviewer, revision, {"dl": {"half_width": "2"}})
    again = workflow.repeat_last(reviewer, draft.instrument)
    point = again.points.get()
    assert (point.revision, point.nominal, point.tolerance, point.readings) == (following, "20", "2", {})
    assert point.standards == {"lw": standard.serial_number}
    assert (again.language, again.conditions, again.calibrated_on) == ("pl", "", timezone.localdate())


def test_there_is_nothing_to_repeat_before_the_first_calibration(technician, draft, client_of):
    response = client_of(technician).post(reverse("calibrations:repeat", args=[draft.instrument_id]), follow=True)
    assert "no earlier calibration" in response.text


def test_moving_to_the_next_revision_keeps_what_the_numbers_meant(technician, reviewer, draft, revision, client_of):
    approve_next(technician, reviewer, revision, {"l": {"unit": "µm", "readings": "20001\n20002"}})
    assert "retired" in workflow.obstacles(draft)[0]
    client_of(technician).post(reverse("calibrations:move", args=[draft.pk, revision.pk]))
    (result,) = results_of(draft)
    assert (result.revision_number, result.stated.estimate, result.stated.U, workflow.obstacles(draft)) == (
        2,
        "0.8",
        "1.2",
        [],
    )


def test_a_draft_is_deleted_by_its_author_and_leaves_its_history(technician, draft, client_of):
    with pytest.raises(Refused, match="Only the person"):
        workflow.delete_draft(make_user("technician", "other"), draft)
    client_of(technician).post(reverse("calibrations:delete", args=[draft.pk]))
    assert not Calibration.objects.exists()
    last = Point.history.latest()
    assert (last.history_type, last.history_user, last.readings["l"][1]) == ("-", technician, "20.002")


def test_a_submitted_calibration_is_not_deleted(technician, draft):
    with pytest.raises(Refused):
        workflow.delete_draft(technician, workflow.submit(technician, draft))


def test_the_person_who_measured_can_be_named_in_place_of_the_one_who_began(technician, viewer, draft, client_of):
    colleague = make_user("technician", "colleague")
    client, url = client_of(technician), reverse("calibrations:details", args=[draft.pk])
    assert "technician" in client.post(url, as_opened(client, url) | {"technician": viewer.pk}).context["form"].errors
    client.post(url, as_opened(client, url) | {"technician": colleague.pk})
    draft.refresh_from_db()
    assert (draft.technician, workflow.is_own_work(technician, draft)) == (colleague, True)


def test_repeating_asks_which_parameters_are_settings(technician, draft_of, client_of):
    inputs = [{"symbol": "x", "readings": [1, 2]}]
    document = {"model": "y = x + falling/span", "parameters": {"falling": 1, "span": 10}, "inputs": inputs}
    last = draft_of(document, {"nominal": 6, "parameters": {"falling": "6.016", "span": 16}, "readings": {"x": [1, 3]}})
    workflow.submit(technician, last)
    client, address = client_of(technician), reverse("calibrations:repeat", args=[last.instrument_id])
    assert "6.016" in client.post(address).text
    assert Calibration.objects.count() == 1
    client.post(address, {"asked": "yes", "parameters": ["span"]})
    point = Calibration.objects.latest("pk").points.get()
    assert (point.nominal, point.parameters, point.readings) == ("6", {"span": "16"}, {})
