"""Which Python scripts/bootstrap takes. The interpreters are stand-ins that report a version and install nothing."""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.specifiers import SpecifierSet

ROOT = Path(__file__).parent.parent
STAND_IN = """#!/bin/sh
case "$1 $2" in
"-c import sys"*) exec {python} -S -c "import sys; sys.version_info = (3, {minor}, 0); $2" ;;
"-m venv") rm -rf .venv; mkdir -p .venv/bin; cp "$0" .venv/bin/python ;;
esac
"""


def add_python(path, minor):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(STAND_IN.format(python=sys.executable, minor=minor))
    path.chmod(0o755)


@pytest.fixture
def bootstrap(tmp_path):
    for folder in ("scripts", "bin"):
        (tmp_path / folder).mkdir()
    for name in ("scripts/bootstrap", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path / name)
    for tool in ("dirname", "cat", "cksum", "tee", "rm", "mkdir", "cp"):
        (tmp_path / "bin" / tool).symlink_to(shutil.which(tool))
    options = {"env": {"PATH": str(tmp_path / "bin")}, "capture_output": True, "text": True}
    return lambda: subprocess.run([tmp_path / "scripts/bootstrap"], check=False, **options)


@pytest.mark.parametrize("minor", [10, 11, 14, 15])
def test_it_accepts_the_versions_that_the_package_does(bootstrap, tmp_path, minor):
    supported = SpecifierSet(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["requires-python"])
    add_python(tmp_path / "bin/python3", minor)

    finished = bootstrap()

    assert (finished.returncode == 0) == (f"3.{minor}" in supported) == (minor in (11, 14))
    assert ("needs Python 3.11, 3.12, 3.13 or 3.14" in finished.stderr) == (minor in (10, 15))


def test_an_environment_on_too_new_a_python_is_made_again_once(bootstrap, tmp_path):
    for path, minor in {"bin/python3": 15, ".venv/bin/python": 15, "bin/python3.13": 13}.items():
        add_python(tmp_path / path, minor)

    assert "Installing Python packages" in bootstrap().stdout
    assert "(3, 13, 0)" in (tmp_path / ".venv/bin/python").read_text()
    assert ".venv" not in bootstrap().stdout
