"""The services of docker-compose.yml, run as plain processes with its commands and environment. No container runs."""

import json
import re
import secrets
from pathlib import Path

import psycopg
import yaml

from tests.support.processes import Visitor
from tests.support.services import free_port, wait_until

ROOT = Path(__file__).parents[2]
SITE = "plateau.example.org"
DOT_ENV = {
    "PLATEAU_URL": f"https://{SITE}",
    "PLATEAU_SECRET_KEY": secrets.token_urlsafe(48),
    "PLATEAU_TIME_ZONE": "Europe/Warsaw",
    "POSTGRES_PASSWORD": secrets.token_urlsafe(12),
}


def services(addresses=None):
    """With the variables filled in as Compose does, and the containers' addresses moved to ports on loopback."""

    def fill_in(match):
        if match[0] == "$$":
            return "$"
        return DOT_ENV[match["name"]] if match["sign"] == "?" else DOT_ENV.get(match["name"], match["rest"])

    text = (ROOT / "docker-compose.yml").read_text(encoding="utf-8")
    text = re.sub(r"\$\$|\$\{(?P<name>\w+):(?P<sign>[-?])(?P<rest>[^}]*)\}", fill_in, text)
    for inside, outside in (addresses or {}).items():
        assert inside in text
        text = text.replace(inside, outside)
    found = yaml.safe_load(text)["services"]
    for service in found.values():
        service["environment"] = {name: value or "" for name, value in service.get("environment", {}).items()}
    return found


def health_check(service):
    kind, *command = service["healthcheck"]["test"]
    return ["sh", "-c", *command] if kind == "CMD-SHELL" else command


def test_the_file_publishes_one_port_keeps_its_data_and_migrates_once():
    found = services()

    assert {name: service["ports"] for name, service in found.items() if "ports" in service} == {
        "web": ["127.0.0.1:8000:8000"]
    }
    assert {name for name, service in found.items() if "healthcheck" not in service} == {"migrate"}
    assert found["postgres"]["volumes"] == ["database:/var/lib/postgresql/data"]
    for name in ("web", "worker"):
        assert found[name]["depends_on"]["migrate"] == {"condition": "service_completed_successfully"}
        assert "container_name" not in found[name]  # which would forbid --scale
    assert re.findall(r"^USER (\w+)", (ROOT / "Dockerfile").read_text(encoding="utf-8"), re.MULTILINE) == ["plateau"]


def test_the_services_work_together_behind_a_proxy(installation, postgres_server, redis_server):
    port, database_url = free_port(), postgres_server.new_database()
    found = services(
        {
            "postgresql://plateau@postgres:5432/plateau": database_url,
            "redis://redis:6379/0": redis_server.url,
            "127.0.0.1:8000/": f"127.0.0.1:{port}/",
            "0.0.0.0:8000": f"127.0.0.1:{port}",
            "--port=5432": f"--port={postgres_server.port}",
            '"6379"': f'"{redis_server.port}"',
        }
    )
    migrate, web, worker = found["migrate"], found["web"], found["worker"]
    assert migrate["environment"] == web["environment"] == worker["environment"]
    installation.environment |= web["environment"] | {"HOME": str(installation.folder)}
    installation.environment.pop("XDG_RUNTIME_DIR", None)
    installation.succeed(*health_check(found["postgres"]))
    installation.succeed(*health_check(found["redis"]))

    assert "Run plateau migrate first" in installation.refuse(*worker["command"])
    link = re.search(rf"https://{SITE}(/set-up/\S+)", installation.succeed(*migrate["command"]))[1]
    installation.start(*web["command"])
    working = installation.start(*worker["command"])
    checked = installation.succeed(
        "django-admin", "check", "--deploy", "--fail-level=WARNING", "--settings=uncertainty_app.settings"
    )
    assert "no issues (0 silenced)" in checked
    working.wait_for("ready for runs")
    installation.succeed(*health_check(worker))
    wait_until(lambda: Visitor(port).get("/healthz"), "gunicorn", ignoring=ConnectionError)
    installation.succeed(*health_check(web))

    assert Visitor(port).get(link, {"Host": SITE}).headers["Location"] == f"https://{SITE}{link}"
    proxied = {"Host": SITE, "X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.1", "Origin": f"https://{SITE}"}
    visitor = Visitor(port, headers=proxied)
    password = "a password for tests only"
    account = {"full_name": "Sample administrator", "username": "admin", "password1": password, "password2": password}
    answer = visitor.post(link, account)
    assert answer.status == 302
    assert all(
        "Secure" in cookie for cookie in answer.headers.get_all("Set-Cookie") if not cookie.startswith("messages")
    )
    assert "max-age" in visitor.get("/").headers["Strict-Transport-Security"]
    assert visitor.get("/static/common/plateau.css").status == 200

    draft = visitor.post("/budgets/library/micrometer/").headers["Location"]
    assert visitor.post(draft.replace("edit/", "") + "check/").status == 302
    with psycopg.connect(database_url, autocommit=True) as database:
        finished = "SELECT result FROM calculations_run WHERE state = 'finished'"
        (result,) = wait_until(lambda: database.execute(finished).fetchone(), "the worker to finish the run")
    assert json.loads(result)["methods"]["monte_carlo"]["trials"] == 1_000_000
