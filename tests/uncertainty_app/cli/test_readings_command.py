import json
from pathlib import Path

import pytest

from uncertainty_app.cli import main

LAB_FILES = Path(__file__).parents[2] / "calculations" / "tables" / "lab-files"


def test_json_holds_the_figures_and_the_rows_left_out(capsys):
    assert main(["readings", str(LAB_FILES / "overload.csv"), "--column", "dcv", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["n"], result["mean"], result["s"]) == pytest.approx((3, 1.00000476667, 4.04145188431e-07))
    assert [(line["row"], "overload" in line["reason"]) for line in result["skipped"]] == [(2, True)]


def test_the_plain_report_names_the_column_and_the_unit(capsys):
    assert main(["readings", str(LAB_FILES / "polish-excel.csv")]) == 0
    report = capsys.readouterr().out
    assert all(part in report for part in ("Długość [mm]", "20.001 mm", "row 9, a summary: “Średnia”"))


def test_a_question_names_the_flags_that_answer_it(capsys):
    assert main(["readings", str(LAB_FILES / "overload.csv"), "--json"]) == 2
    printed = capsys.readouterr()
    assert json.loads(printed.out)["error"]["choices"] == ["dcv", "ambient"]
    assert '--column "dcv"' in printed.err


def test_a_missing_file_is_an_error_without_a_traceback(capsys, tmp_path):
    assert main(["readings", str(tmp_path / "none.csv")]) == 2
    assert "cannot be opened" in capsys.readouterr().err


def test_evaluate_takes_an_answer_and_reports_what_differs_from_the_sheet(capsys, tmp_path):
    table = tmp_path / "budget.csv"
    table.write_text("Source;Value at 1 V;Value at 9 V;Divisor\nReference;2;8;2\nTotal;1;5", encoding="utf-8")
    assert main(["evaluate", str(table), "--json"]) == 2
    assert '--role "C=value"' in json.loads(capsys.readouterr().out)["error"]["message"]
    assert main(["evaluate", str(table), "--json", "--role", "C=value"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["u"], [warning["code"] for warning in result["warnings"]]) == (4, ["sheet_total"])


def test_json_gives_a_code_beside_each_message(capsys, tmp_path):
    def printed(command, text):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        main([command, str(tmp_path / "table.csv"), "--json"])
        return json.loads(capsys.readouterr().out)

    error = printed("readings", "20.1\n2O.2\n20.3")["error"]
    assert (error["code"], error["row"], error["values"]) == ("invalid_number", 2, {"cell": "2O.2"})
    error = printed("evaluate", "Source;Value;Divisor\nDrift;3;two\nProbe;4;2")["error"]
    assert (error["code"], error["values"]) == ("invalid_number", {"row": 2, "cell": "two"})
    result = printed("readings", "20.1\n20.2\n200.1\nOL\n20.1\n20.2")
    assert [line["code"] for line in result["skipped"]] == ["overload"]
    assert result["warning_details"] == [
        {"code": "outlier", "message": result["warnings"][0], "values": {"row": 3, "value": "200.1"}}
    ]


def test_evaluate_prints_each_choice_of_a_question_on_its_own_line(capsys, tmp_path):
    table = tmp_path / "budget.csv"
    table.write_text("Source;Value at 1 V;Value at 9 V;Divisor\nReference;2;8;2", encoding="utf-8")
    assert main(["evaluate", str(table)]) == 2
    _question, *choices = capsys.readouterr().err.splitlines()
    assert [line.split()[:2] for line in choices] == [["--role", '"B=value"'], ["--role", '"C=value"']]
