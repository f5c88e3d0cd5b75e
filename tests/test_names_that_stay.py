"""Names that released migrations, stored messages and operators' configurations hold as text."""

from importlib.util import find_spec

import pytest
from django.utils.module_loading import import_string

from calculations.tasks import app


@pytest.mark.parametrize(
    "name",
    [
        "calculations.fields.DocumentField",
        "uncertainty_app.common.forms.validate_printable",
        "uncertainty_app.registry.numbering.validate_pattern",
        "uncertainty_app.calibrations.models.validate_guard_factor",
    ],
)
def test_what_migrations_import_is_still_there(name):
    assert callable(import_string(name))


def test_servers_still_find_the_application_and_the_task():
    assert find_spec("uncertainty_app.wsgi")  # importing it would start its threads
    assert "plateau.take_runs" in app.tasks
