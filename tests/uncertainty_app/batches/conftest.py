import pytest

from tests.support.batches import calliper_laboratory


@pytest.fixture
def procedure(technician, reviewer, unprinted):
    return calliper_laboratory(technician, reviewer, sizes=[20])
