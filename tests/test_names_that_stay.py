"""Names that released migrations, stored messages and operators' configurations hold as text."""

from importlib.util import find_spec

import pytest
from django.utils.module_loading import import_string

from calculations.tasks import take_runs
from uncertainty_app.renderings.tasks import take_rendering


@pytest.mark.parametrize(
    "name",
    [
        "calculations.fields.DocumentField",
        "uncertainty_app.common.forms.validate_printable",
        "uncertainty_app.registry.numbering.validate_pattern",
        "uncertainty_app.registry.addresses.validate_addresses",
        "uncertainty_app.calibrations.models.validate_guard_factor",
        "uncertainty_app.calibrations.models.new_key",
        "uncertainty_app.renderings.models.new_token",
        "uncertainty_app.ledger.upgrading.join",
    ],
)
def test_what_migrations_import_is_still_there(name):
    assert callable(import_string(name))


def test_servers_still_find_the_application_and_the_tasks():
    assert find_spec("uncertainty_app.wsgi")  # importing it would start its threads
    assert take_runs.name == "plateau.take_runs"
    assert take_rendering.name == "plateau.take_rendering"
