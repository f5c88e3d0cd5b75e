import gc

import pytest
from django.conf import settings
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.test import Client

from tests.support.releases import upgraded_from, upgraded_installation  # noqa: F401
from tests.support.runs import runs_behind_a_live_server  # noqa: F401
from tests.support.services import RedisServer, running_postgres
from tests.support.users import make_user
from uncertainty_app.backups.schema import Schema
from uncertainty_app.certificates import workflow as certificates
from uncertainty_app.ledger import outside


def pytest_itemcollected(item):
    """A test that uses no database would only be repeated on PostgreSQL."""
    if not ({"db", "transactional_db", "live_server"} & set(item.fixturenames) or item.get_closest_marker("django_db")):
        item.add_marker("one_database")


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """Quickest last, so that the workers end together. pytest-django then moves the database's tests to the front."""
    items.sort(key=lambda item: item.nodeid.startswith("tests/calculations/"))
    return (yield)


def pytest_collection_finish():
    """Thousands of tests and their modules live to the end, and every full collection would walk them."""
    gc.freeze()


@pytest.fixture(scope="session")
def postgres_server():
    with running_postgres() as server:
        yield server


@pytest.fixture
def redis_server():
    server = RedisServer()
    server.start()
    yield server
    server.stop()


@pytest.fixture(scope="session")
def django_db_modify_db_settings(request):
    database = settings.DATABASES["default"]
    if "postgresql" in database["ENGINE"]:
        database["PORT"] = request.getfixturevalue("postgres_server").port


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    """The tables were made without the migrations, which backups and commands must still find recorded."""
    with django_db_blocker.unblock():
        recorder = MigrationRecorder(connection)
        for app, name in Schema().known:
            recorder.record_applied(app, name)


@pytest.fixture(autouse=True)
def no_earlier_chain():
    """Each test's database starts empty, which a copy of the last test's chain would take for a loss."""
    for copy in settings.DATA_DIR.glob(f"**/{outside.NAME}"):
        copy.unlink()


@pytest.fixture
def unprinted(monkeypatch):
    """For tests that never open the PDF, whose typesetting takes most of their time. Each file still differs."""
    monkeypatch.setattr(certificates, "certificate_pdf", lambda content, xml: b"%PDF-1.7 " + xml)


@pytest.fixture
def viewer(db):
    return make_user("viewer")


@pytest.fixture
def technician(db):
    return make_user("technician")


@pytest.fixture
def reviewer(db):
    return make_user("reviewer")


@pytest.fixture
def administrator(db):
    return make_user("administrator")


@pytest.fixture
def client_of():
    """client_of(technician) is a test client signed in as that user."""

    def signed_in(user):
        client = Client()
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return client

    return signed_in
