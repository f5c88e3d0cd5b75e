import json
import os
import re
import subprocess
import tomllib
from pathlib import Path

import pytest

from tests.support.budgets import micrometer
from tests.support.processes import PROGRAMS
from uncertainty_app.cli import main


def test_a_reader_that_has_gone_away_causes_no_traceback(tmp_path):
    budget = tmp_path / "budget.json"
    budget.write_text(json.dumps(micrometer()), encoding="utf-8")
    reading_end, writing_end = os.pipe()
    os.close(reading_end)

    finished = subprocess.run([PROGRAMS / "plateau", "evaluate", budget], stdout=writing_end, stderr=subprocess.PIPE)
    os.close(writing_end)

    assert (finished.returncode, finished.stderr) == (1, b"")


def test_the_readme_evaluates_the_budget_that_the_manual_shows(settings, capsys):
    root = settings.PACKAGE_DIR.parent
    budget = root / re.search(r"plateau evaluate (\S+)", (root / "README.md").read_text(encoding="utf-8"))[1]
    assert budget.read_text(encoding="utf-8") in (root / "docs" / "programmer/budget-format.md").read_text(
        encoding="utf-8"
    )
    assert main(["evaluate", str(budget)]) == 0
    assert "e = (0.8 ± 1.2) µm" in capsys.readouterr().out


def test_the_version_is_the_projects(capsys):
    project = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text(encoding="utf-8"))["project"]

    with pytest.raises(SystemExit):
        main(["--version"])

    assert capsys.readouterr().out == f"Plateau {project['version']}\n"
