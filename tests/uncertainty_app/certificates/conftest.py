import pytest

from uncertainty_app.certificates import workflow


@pytest.fixture
def unprinted(monkeypatch):
    """For tests that never open the PDF, whose typesetting takes most of their time. Each file still differs."""
    monkeypatch.setattr(workflow, "certificate_pdf", lambda content, xml: b"%PDF-1.7 " + xml)
