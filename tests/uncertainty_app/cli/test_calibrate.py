import json
import re
from pathlib import Path

import pytest

from uncertainty_app.cli import main

MANUAL = Path(__file__).parents[3] / "docs" / "programmer/procedure-format.md"


@pytest.fixture
def example(tmp_path):
    path = tmp_path / "job.json"
    path.write_text(re.search(r"```json\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)[1], "utf-8")
    return path


def test_the_manuals_example_is_printed_as_a_table(example, capsys):
    assert main(["calibrate", str(example)]) == 0
    text = capsys.readouterr().out
    assert "149.9998" in text
    assert re.search(r"14 ± 1\d .*±30: pass", text)  # 150.01333 mm − 149.9998 mm
    assert text.endswith("Outcome: pass\n")


def test_it_goes_on_after_a_faulty_file(example, tmp_path, capsys):
    wrong, unknown = tmp_path / "wrong.json", tmp_path / "unknown.json"
    wrong.write_text(example.read_text("utf-8").replace("150.02", '"15O.02"'), "utf-8")
    unknown.write_text('{"procedure": "../balance"}')
    assert main(["calibrate", "--json", *map(str, (wrong, unknown, example))]) == 2
    first, second, third = map(json.loads, capsys.readouterr().out.splitlines())
    assert (first["error"]["field"], second["error"]["field"]) == ("tables.points.0.readings.1", "procedure")
    assert third["tables"]["points"][0]["E"]["value"] == pytest.approx(13.5333, abs=1e-4)
