import json
import os
import subprocess

from tests.support.budgets import micrometer
from tests.support.processes import PROGRAMS


def test_a_reader_that_has_gone_away_causes_no_traceback(tmp_path):
    budget = tmp_path / "budget.json"
    budget.write_text(json.dumps(micrometer()), encoding="utf-8")
    reading_end, writing_end = os.pipe()
    os.close(reading_end)

    finished = subprocess.run([PROGRAMS / "plateau", "evaluate", budget], stdout=writing_end, stderr=subprocess.PIPE)
    os.close(writing_end)

    assert (finished.returncode, finished.stderr) == (1, b"")
