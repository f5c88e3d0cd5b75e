import pytest

from tests.support.calibrations import draft_calibration
from tests.support.certificates import ready_laboratory
from tests.support.registry import make_instrument
from tests.support.runs import finish_runs


@pytest.fixture
def instrument(technician):
    return make_instrument(technician)


@pytest.fixture
def draft(technician, reviewer):
    """Ready to be submitted and issued."""
    ready_laboratory()
    calibration = draft_calibration(technician, reviewer)
    finish_runs()
    return calibration
