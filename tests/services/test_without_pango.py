"""Commands on a computer where Pango cannot be loaded, and a sample laboratory that fails half-way."""

import pytest

from uncertainty_app.accounts.models import User
from uncertainty_app.common.errors import Refused
from uncertainty_app.home import sample

# Loading fails where it does on such a computer: in cffi, called by the real WeasyPrint.
HIDE_PANGO = """
import cffi
load = cffi.FFI.dlopen
cffi.FFI.dlopen = lambda self, name, *flags: load(self, str(name).replace("pango", "absent"), *flags)
"""


@pytest.fixture
def without_pango(installation, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(HIDE_PANGO)
    installation.environment["PYTHONPATH"] = str(tmp_path)
    return installation


@pytest.mark.parametrize("command", ["demo", "validate"])
def test_a_command_that_needs_pdf_files_says_what_to_install_and_does_nothing(without_pango, command):
    assert "apt-get install libpango-1.0-0" in without_pango.refuse("plateau", command)
    assert not list(without_pango.folder.iterdir())


def test_a_sample_laboratory_that_fails_leaves_no_record(db, monkeypatch):
    def fail(staff):
        assert not sample.is_empty()
        raise Refused("No PDF.")

    monkeypatch.setattr(sample, "do_the_work", fail)
    with pytest.raises(Refused):
        sample.create_sample_laboratory()

    assert sample.is_empty()
    assert not User.objects.exists()
