import re
from pathlib import Path

import pytest
from django.core.exceptions import ImproperlyConfigured

from uncertainty_app import environment

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("typed", "origin", "host"),
    [
        ("HTTPS://Plateau.Example.org:443/", "https://plateau.example.org", "plateau.example.org"),
        ("http://lab-pc:8000", "http://lab-pc:8000", "lab-pc"),
        ("http://[fd00::7]:80", "http://[fd00::7]", "[fd00::7]"),
    ],
)
def test_the_address_is_written_as_a_browser_sends_it(typed, origin, host):
    assert (environment.origin(typed), environment.host_of(origin)) == (origin, host)


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("PLATEAU_URL", "plateau.example.org", lambda: environment.origin("plateau.example.org")),
        ("PLATEAU_URL", "", lambda: environment.origin("https://example.org/plateau")),
        ("PLATEAU_RUN_TIME_LIMIT", "ten", lambda: environment.number("PLATEAU_RUN_TIME_LIMIT", 600, least=1)),
        ("PLATEAU_RUN_TIME_LIMIT", "0", lambda: environment.number("PLATEAU_RUN_TIME_LIMIT", 600, least=1)),
        ("PLATEAU_TIME_ZONE", "Warsaw", environment.time_zone),
        ("DATABASE_URL", "mysql://plateau:hidden@database/plateau", environment.postgresql),
        ("DATABASE_URL", "postgresql://plateau:hidden@database:port/plateau", environment.postgresql),
        ("REDIS_URL", "redis:6379", environment.redis_url),
    ],
)
def test_a_value_that_cannot_be_meant_is_refused_by_name(monkeypatch, name, value, read):
    monkeypatch.setenv(name, value)

    with pytest.raises(ImproperlyConfigured, match=name) as refusal:
        read()

    assert "hidden" not in str(refusal.value)


def test_the_manual_lists_every_variable():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "uncertainty_app").glob("*.py"))
    read = set(re.findall(r'"(PLATEAU_[A-Z_]+|[A-Z]+_URL)"', source))
    manual = (ROOT / "docs" / "administrator/server.md").read_text(encoding="utf-8")

    assert "PLATEAU_DATA_DIR" in read
    assert read - set(re.findall(r"^\| `(\w+)`", manual, re.MULTILINE)) == set()
