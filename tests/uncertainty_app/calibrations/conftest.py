import pytest

from tests.support.budgets import approved_budget
from tests.support.calibrations import draft_calibration, micrometer_on_a_standard, micrometer_point
from tests.support.registry import make_standard


@pytest.fixture
def standard(technician):
    values = [("20", "20.0002", "mm", "0.1 µm", "2"), ("10", "9.9999", "mm", "0.08 µm", "2")]
    return make_standard(technician, values)


@pytest.fixture
def revision(technician, reviewer):
    return approved_budget(technician, reviewer, micrometer_on_a_standard(), "Length")


@pytest.fixture
def draft(technician, reviewer, revision, standard):
    """The micrometer at 20 mm, against its standard and a tolerance of ±2 µm."""
    return draft_calibration(technician, reviewer, [micrometer_point(standard, tolerance="2")], revision=revision)


@pytest.fixture
def draft_of(technician, reviewer):
    """draft_of(document, row, ...) is a draft with those rows on that budget."""

    def made(document, *rows, **details):
        revision = approved_budget(
            technician, reviewer, {"title": "Test", "monte_carlo": {"trials": 10_000}} | document, "Length"
        )
        return draft_calibration(technician, reviewer, list(rows), revision=revision, **details)

    return made
