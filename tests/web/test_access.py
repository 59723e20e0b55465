"""Who gets in, and with what."""

import json
import subprocess
import sys
from http.cookies import SimpleCookie
from urllib.parse import urlsplit

import psutil
import pytest

from ppneo.server.configuration import free_port
from ppneo.sync.options import Options
from ppneo.web.access import Access
from ppneo.web.app import MOST_BODY_BYTES, create_app
from ppneo.web.links import Links

CHANGE = {"edits": [["change_job", {"id": "walls", "work_hours": "60"}]], "seen": {}}
ELSEWHERE = "http://elsewhere.example"


def routes():
    app = create_app(Access([], None, Links()), None, None, Options(), read_only=False)
    rules = app.url_map.iter_rules()
    return [
        ("POST" if "POST" in rule.methods else "GET", rule.rule.replace("<path:filename>", "main.js")) for rule in rules
    ]


def token_of(link):
    return link.json["url"].partition("?token=")[2]


def test_every_route_needs_the_token_its_own_origin_and_its_own_host(built, web):
    site = web()
    right = {"Authorization": f"Bearer {site.token}", "Origin": site.origin, "Content-Type": "application/json"}

    def without(name):
        return {key: value for key, value in right.items() if key != name}

    refused = [
        (401, without("Authorization")),
        (401, right | {"Authorization": f"Bearer {site.token[:-1]}"}),
        (401, without("Authorization") | {"Cookie": f"ppneo_{site.port}=é"}),
        (403, right | {"Origin": ELSEWHERE}),
        (403, right | {"Origin": f"http://127.0.0.1:{site.port + 1}"}),
        (403, right | {"Origin": "null"}),
        (403, without("Origin") | {"Sec-Fetch-Site": "same-site"}),
        (403, right | {"Host": "elsewhere.example", "Origin": ELSEWHERE}),
        (403, without("Origin") | {"Host": f"elsewhere.example:{site.port}"}),
    ]
    assert len(routes()) > 10
    for method, path in routes():
        body = json.dumps(CHANGE) if method == "POST" else None
        assert site.request(method, f"{path}?id=walls", right, body).status in (200, 422), path
        for status, headers in refused:
            answer = site.request(method, path, headers, body)
            assert answer.status == status, (path, headers)
            assert "default-src 'none'; script-src 'self';" in answer.headers["Content-Security-Policy"]
            assert "Set-Cookie" not in answer.headers


def test_bad_bodies_and_read_only_pages_change_nothing(built, web):
    site, before = web(), built.plan()
    assert site.post("/api/save", CHANGE | {"padding": "x" * MOST_BODY_BYTES}).status == 413
    for edits in ([], "MATCH (n) DETACH DELETE n", [["delete_job", {"id": "walls"}]], [["change_job", {"id": ["a"]}]]):
        assert site.post("/api/save", {"edits": edits, "seen": {}}).status == 400
    assert site.get("/page/../app.py").status == 404
    assert "--read-only" in web(read_only=True).post("/api/save", CHANGE).json["error"]
    assert built.plan() == before


@pytest.mark.usefixtures("graph")
def test_a_team_gets_in_by_personal_links_only_until_they_are_revoked(web, cli):
    for flag in (["--host", "127.0.0.1"], ["--url", "https://plan.example"]):
        refused = cli("web", "--port", 0, *flag)
        assert (refused.code, "`ppneo web link NAME`" in refused.err) == (2, True)
    assert "no address" in cli("web", "link", "mason", "--url", "plan.example/x").err
    mason, roofer = (
        cli("web", "link", name, "--url", "https://plan.example", "--json") for name in ("mason", "roofer")
    )
    assert mason.json["url"].startswith("https://plan.example/?token=")
    assert "has a link already" in cli("web", "link", "mason").err
    assert token_of(mason) not in Links()._file.read_text()

    site = web(free_port(), url="https://plan.example")
    assert site.url == "https://plan.example/"
    opened = site.request("GET", f"/?token={token_of(mason)}", {"Host": "plan.example"})
    [cookie] = SimpleCookie(opened.headers["Set-Cookie"]).values()
    assert (cookie["httponly"], cookie["secure"], cookie["samesite"]) == (True, True, "Lax")

    def status(token):
        return site.request("GET", "/", {"Host": "plan.example", "Cookie": f"{cookie.key}={token}"}).status

    assert [status(cookie.value), status("")] == [200, 401]
    assert cli("web", "revoke", "mason").code == 0
    assert [status(cookie.value), status(token_of(roofer))] == [401, 200]
    assert [link["name"] for link in cli("web", "links", "--json").json["links"]] == ["roofer"]
    assert "has no link" in cli("web", "revoke", "mason").err


def test_the_command_serves_the_schedule_on_loopback(built, cli, site_at):
    command = [sys.executable, "-m", "ppneo", "web", "--port", "0", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            site = site_at(json.loads(process.stdout.readline())["url"])
            listening = [
                each.laddr for each in psutil.Process(process.pid).net_connections() if each.status == "LISTEN"
            ]
            assert listening == [("127.0.0.1", urlsplit(site.url).port)]
            assert site.get("/api/jobs").json == cli("show", "--json").json
            assert site.request("GET", "/api/jobs", {}).status == 401
            assert "choose another --port" in cli("web", "--port", site.port).err
        finally:
            process.terminate()
    assert process.returncode == 0


def test_a_wrong_password_is_reported_and_not_repeated(graph, web, monkeypatch):
    monkeypatch.setenv("NEO4J_PASSWORD", "not the password")
    answer = web().get("/api/state")
    assert (answer.status, answer.json) == (503, {"error": "Neo4j refuses the connection; `ppneo status` says why."})


def test_other_programs_nodes_are_neither_shown_nor_changed(built, graph, web):
    graph.run("CREATE (:Activity {id: 'theirs', start: 1}), (:Person {id: 'theirs'}), (:Role {id: 'theirs', start: 1})")
    site, before = web(), graph.plan()
    for route in ("jobs", "projects", "chart", "search?kind=job", "search?kind=role", "search?kind=person"):
        answer = site.get(f"/api/{route}")
        assert (answer.status, "theirs" in answer.text) == (200, False), route
    change = {"edits": [["change_job", {"id": "theirs", "priority": "1"}]], "seen": {"priority": None}}
    assert "There is no job" in site.post("/api/save", change).json["error"]
    assert graph.plan() == before
