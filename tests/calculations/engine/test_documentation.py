import ast
import doctest
import re
from pathlib import Path

import pytest

from calculations.engine.methods import METHODS
from calculations.engine.units.unit_parser import parse_unit

ROOT = Path(__file__).parents[3]


def page(name):
    (path,) = (ROOT / "docs").glob(f"*/{name}")
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["budget-format.md", "methods.md"])
def test_the_examples_give_what_the_page_shows(name, tmp_path, monkeypatch):
    budget = re.search(r"```json\n(.*?)```", page("budget-format.md"), re.DOTALL)[1]
    (tmp_path / "micrometer.json").write_text(budget, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(page(name), {}, name, name, 0))
    assert (failed, attempted > 0) == (0, True)


def test_every_listed_unit_is_interpreted():
    table = page("budget-format.md").partition("| kind | units |")[2].partition("\n\n")[0]
    units = " ".join(re.findall(r"`(.*?)`", table)).split()
    assert len(units) > 50
    assert [unit for unit in units if parse_unit(unit).labels] == []


def engine_source():
    return "".join(path.read_text(encoding="utf-8") for path in (ROOT / "calculations" / "engine").rglob("*.py"))


def codes_under(heading):
    section = page("budget-format.md").partition(f"### {heading}")[2].partition("\n#")[0]
    return set(re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| (`.*?) \|", section, re.MULTILINE))))


def test_every_method_and_warning_is_described():
    assert set(re.findall(r'(?:BudgetWarning|\.warn)\(\s*"(\w+)"', engine_source())) == codes_under("Warnings")
    assert [name for name in METHODS if f"| `{name}` |" not in page("methods.md")] == []


def test_every_error_has_a_code_that_is_described():
    calls = (node for node in ast.walk(ast.parse(engine_source())) if isinstance(node, ast.Call))
    errors = [call for call in calls if getattr(call.func, "id", "") == "BudgetError"]
    assert [ast.unparse(call) for call in errors if "code" not in [keyword.arg for keyword in call.keywords]] == []
    assert set(re.findall(r'code(?:=|: str = )"(\w+)"', engine_source())) == codes_under("Errors")
