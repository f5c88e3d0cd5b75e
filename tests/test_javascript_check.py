import os
import subprocess
from pathlib import Path

import pytest

from tests.support.processes import PROGRAMS

CHECK = Path(__file__).parents[1] / "scripts" / "check-javascript"
UNTYPED = "export function twice(number) {\n  return 2 * number;\n}\n"
TYPED = f"/** @param {{number}} number */\n{UNTYPED}"


def check(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    environment = os.environ | {"DENO": str(PROGRAMS / "deno")}
    return subprocess.run([CHECK, folder], env=environment, capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    ("text", "finding"),
    [
        (UNTYPED, "implicitly has an 'any' type"),
        (f'{TYPED}twice("2");\n', "not assignable to parameter of type 'number'"),
        (f"{TYPED}const unused = 1;\n", "no-unused-vars"),
    ],
)
def test_a_new_file_is_checked_without_being_listed(tmp_path, text, finding):
    checked = check(tmp_path, {"jobs/new.js": text})
    assert checked.returncode != 0
    assert finding in checked.stderr


def test_an_exempt_file_is_left_out_even_when_a_new_one_imports_it(tmp_path):
    new = f'import "../common/plateau.js";\n{TYPED}'
    checked = check(tmp_path, {"common/plateau.js": f"{UNTYPED}const unused = 1;\n", "jobs/new.js": new})
    assert checked.returncode == 0, checked.stderr
