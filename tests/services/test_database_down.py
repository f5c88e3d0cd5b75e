"""Pages and the API of a real server whose PostgreSQL database stops taking connections."""

import json

from tests.support.processes import Visitor


def test_pages_and_the_api_say_so_and_recover(installation, postgres_server):
    url = postgres_server.new_database()
    name = url.rsplit("/", 1)[1]
    visitor = Visitor(installation.serve(DATABASE_URL=url).port, headers={"Authorization": "Bearer plateau_0"})
    visitor.cookies["sessionid"] = "0" * 32

    with postgres_server.connect() as postgres:
        postgres.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        postgres.execute("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = %s", [name])
        for path in ("/", "/accounts/sign-in/", "/no-such-page/"):
            page = visitor.get(path)
            assert (page.status, "cannot use its database" in page.text) == (503, True), path
        for answer in (visitor.get("/api/v1/instruments"), visitor.post_json("/api/v1/instruments", {})):
            assert (answer.status, answer.headers["Content-Type"]) == (503, "application/json")
            assert "cannot use its database" in json.loads(answer.text)["errors"][0]["message"]
        postgres.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")

    assert visitor.get("/api/v1/instruments").status == 401
    assert visitor.get("/accounts/sign-in/").status == 200
