"""`plateau serve` as a laboratory starts it."""

import re
import socket
import sqlite3
from contextlib import closing

import ifaddr

from tests.support.processes import Visitor
from tests.support.services import free_port
from uncertainty_app.cli.serve import addresses_for


def test_a_first_start_prints_a_working_link_logs_faults_and_stops_cleanly(installation):
    server = installation.serve()
    visitor = Visitor(server.port)
    link = re.search(rf"http://127.0.0.1:{server.port}(/set-up/\S+)", server.output)[1]
    password = "a password for tests only"
    account = {"full_name": "Sample administrator", "username": "admin", "password1": password, "password2": password}

    assert visitor.get("/healthz").status == 200
    assert visitor.get("/static/common/plateau.css").status == 200
    assert visitor.get("/healthz", {"Host": "elsewhere.example"}).status == 400
    assert visitor.post(link, account, {"Origin": "http://elsewhere.example"}).status == 403
    assert visitor.post(link, account, {"Origin": f"http://127.0.0.1:{server.port}"}).status == 302
    assert not (installation.folder / "backups").exists()
    assert f"Port {server.port} is in use" in installation.refuse("plateau", "serve", "--port", server.port)

    with closing(sqlite3.connect(installation.database)) as database:
        database.execute("ALTER TABLE registry_customer RENAME TO mislaid")
    assert visitor.get("/nowhere/").status == 404
    page = visitor.get("/customers/")
    assert (page.status, "Something went wrong" in page.text, "registry_customer" in page.text) == (500, True, False)
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    log = (installation.folder / "plateau.log").read_text(encoding="utf-8")
    assert re.search(r"ERROR django.request .*/customers/\nTraceback.*no such table: registry_customer", log, re.DOTALL)
    assert ("/nowhere/" in log, "/nowhere/" in server.output, "no such table" in server.output) == (True, False, True)
    assert server.stop() == 0


def test_serving_the_network_answers_to_this_computers_names_only(installation, monkeypatch):
    cards = [ifaddr.Adapter("", "", [ifaddr.IP(ip, 24, "") for ip in ("127.0.0.1", ("fd00::7", 0, 0), "192.0.2.7")])]
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: cards)
    monkeypatch.setattr(socket, "gethostname", lambda: "LAB-PC")
    variables = addresses_for("0.0.0.0", 8123)
    assert variables["PLATEAU_URL"] == "http://lab-pc:8123"
    monkeypatch.setattr(socket, "gethostname", lambda: "LAB_PC")
    assert addresses_for("0.0.0.0", 8123)["PLATEAU_URL"] == "http://192.0.2.7:8123"

    # The names are those of a network; the socket stays on loopback.
    server = installation.start("plateau", "serve", "--port", str(port := free_port()), **variables)
    server.wait_for("open http://lab-pc:8123/set-up/")

    def sign_in(host, origin):
        return Visitor(port).post("/accounts/sign-in/", headers={"Host": host, "Origin": f"http://{origin}"}).status

    for host in ("lab-pc:8123", "lab-pc.local:8123", "192.0.2.7:8123", "[fd00::7]:8123", "localhost:8123"):
        assert (sign_in(host, host), sign_in(host, "elsewhere.example")) == (200, 403)
    assert sign_in("elsewhere.example", "elsewhere.example") == 400


def test_a_data_folder_that_cannot_be_written_is_named(installation):
    (blocked := installation.folder / "a file").touch()

    message = installation.refuse("plateau", "serve", "--port", 0, PLATEAU_DATA_DIR=str(blocked / "data"))

    assert f"Cannot write to the data folder {blocked / 'data'}" in message


def test_a_file_that_is_no_database_is_named_and_left_alone(installation):
    installation.database.write_bytes(b"not a database" * 100)

    assert f"Cannot use the database {installation.database}" in installation.refuse("plateau", "serve", "--port", 0)
    assert installation.database.read_bytes() == b"not a database" * 100
