import json
import subprocess
import sys

import pytest

from calculations.examples.validation import cases
from uncertainty_app.cli import main

pytestmark = pytest.mark.one_database


@pytest.fixture
def micrometer(tmp_path):
    path = tmp_path / "micrometer.json"
    budget = next(case["budget"] for case in cases() if case["id"] == "micrometer")
    path.write_text(json.dumps(budget, ensure_ascii=False), encoding="utf-16")
    return path


def test_it_prints_the_statement_and_the_budget_table(micrometer, capsys):
    assert main(["evaluate", str(micrometer)]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "e = (0.8 ± 1.2) µm" in lines
    assert "k = 2.26, coverage probability 95 %, method: P*N" in lines
    assert "dl 0 0.4082 µm triangular ∞ 1 0.4082 57.8 %" in lines
    assert "Exact convolution 1.1955 2.226 reference" in lines


def test_it_goes_on_after_each_faulty_file_and_exits_with_2(micrometer, tmp_path, capsys):
    entry = '{"model": "a", "inputs": [{"symbol": "a", "distribution": "normal", "standard_uncertainty": %s}]}'
    texts = ["{", "[1]", *(entry % number for number in ("NaN", "1e99999999999999999999", "9" * 5000))]
    paths = [tmp_path / f"{index}.json" for index in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    names = [str(path) for path in (tmp_path / "absent.json", tmp_path, *paths, micrometer)]

    assert main(["evaluate", "--json", *names]) == 2
    results = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [result["file"] for result in results] == names
    assert [r["error"]["field"] for r in results[:-1]] == ["file"] * 3 + [""] + ["inputs.0.standard_uncertainty"] * 3
    assert results[-1]["reported"]["U"] == "1.2"


def test_wildcards_are_expanded_where_the_shell_does_not(micrometer, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("uncertainty_app.cli.each_file.SHELL_EXPANDS_WILDCARDS", False)
    copies = [tmp_path / f"[old] {letter}.json" for letter in "ab"]
    for copy in copies:
        copy.write_bytes(micrometer.read_bytes())
    unmatched = str(tmp_path / "*.xlsx")

    assert main(["evaluate", "--json", str(tmp_path / "[old]*.json"), unmatched]) == 2
    results = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [result["file"] for result in results] == [*map(str, copies), unmatched]
    assert ["error" in result for result in results] == [False, False, True]


def test_a_readable_error_goes_to_standard_error(tmp_path, capsys):
    assert main(["evaluate", str(tmp_path / "absent.json")]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert "absent.json: The file cannot be read" in printed.err


def test_typed_text_cannot_steer_the_terminal(micrometer, capsys):
    budget = json.loads(micrometer.read_text(encoding="utf-16")) | {"title": "a\x1b[2Jb"}
    micrometer.write_text(json.dumps(budget), encoding="utf-8")
    main(["evaluate", str(micrometer)])
    assert "a [2Jb" in capsys.readouterr().out


def test_it_reads_a_budget_table_and_passes_on_its_warnings(tmp_path, capsys):
    path = tmp_path / "budget.csv"
    rows = ["Source,Value,Unit,Distribution,Divisor,ci", "Reference,6,mg,Normal,2,1", "Repeatability,4,mg,Normal,1,1"]
    path.write_text("\n".join([*rows, "Combined standard uncertainty,7.0,mg,,,"]), encoding="utf-8")
    assert main(["evaluate", "--json", str(path)]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["u"] == 5
    assert "sheet_total" in [warning["code"] for warning in result["warnings"]]


def test_it_needs_neither_django_nor_a_slow_import(micrometer):
    script = "import sys; from uncertainty_app.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, "evaluate", "--json", str(micrometer)]
    modules = set(subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout.split())
    assert "calculations.engine" in modules
    assert not modules & {"django", "scipy.stats", "sympy", "pint", "mpmath", "calculations.tables"}
