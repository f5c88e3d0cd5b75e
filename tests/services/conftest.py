import pytest

from tests.support.processes import Installation


@pytest.fixture
def installation(tmp_path):
    """An empty installation."""
    with Installation(tmp_path / "data") as installation:
        yield installation


@pytest.fixture
def laboratory(transactional_db, installation):
    """An installation on the test's own database. Its processes end before that is emptied."""
    installation.share_test_database()
    with installation:
        yield installation
