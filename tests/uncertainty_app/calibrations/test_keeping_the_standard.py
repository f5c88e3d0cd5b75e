"""A point names its standard by typed text, which must never come to mean another one unnoticed."""

from datetime import date

from tests.support.calibrations import micrometer_point
from tests.support.registry import make_standard
from uncertainty_app.calibrations import workflow
from uncertainty_app.calibrations.results import results_of
from uncertainty_app.registry.workflow import save_instrument

OTHER_VALUES = [("20", "20.0009", "mm", "0.1 µm", "2")]


def change(user, standard, **details):
    vars(standard).update(details)
    save_instrument(user, standard)


def test_a_retired_standard_does_not_hand_its_points_to_a_namesake(technician, draft, standard):
    workflow.save_points(technician, draft, [micrometer_point(standards={"lw": standard.name})])
    change(technician, standard, retired=True)
    assert "standard_retired" in [warning.code for warning in workflow.warnings_of(draft)]
    make_standard(technician, OTHER_VALUES, name=standard.name)
    assert "Several standards are called that" in results_of(draft)[0].obstacle


def test_a_retired_standard_that_was_out_of_date_yields_its_name(technician, draft):
    change(technician, make_standard(technician, name="Set", valid_until=date(2001, 1, 1)), retired=True)
    make_standard(technician, OTHER_VALUES, name="Set")
    workflow.save_points(technician, draft, [micrometer_point(standards={"lw": "Set"})])
    assert results_of(draft)[0].stated.estimate == "0.1"


def test_an_amendment_keeps_the_standard_whose_name_has_gone_to_another(technician, reviewer, draft, standard):
    name = standard.name
    workflow.save_points(technician, draft, [micrometer_point(nominal="21", standards={"lw": f"{name} @ 20"})])
    workflow.mark_issued(reviewer, workflow.submit(technician, draft))
    change(technician, standard, name="Former set")
    make_standard(technician, OTHER_VALUES, name=name)
    (result,) = results_of(workflow.start_amendment(technician, draft, "A slip"))
    assert (result.standards[0].standard_id, result.stated.estimate) == (standard.pk, "0.8")
