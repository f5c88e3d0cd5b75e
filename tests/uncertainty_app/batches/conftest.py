import pytest

from tests.support.batches import calliper_laboratory
from uncertainty_app.certificates import workflow


@pytest.fixture
def procedure(technician, reviewer):
    return calliper_laboratory(technician, reviewer, sizes=[20])


@pytest.fixture(autouse=True)
def without_typesetting(monkeypatch):
    """The browser's and the services' tests of batches make real PDFs."""
    monkeypatch.setattr(workflow, "certificate_pdf", lambda content, xml: f"%PDF {content.number}".encode())
