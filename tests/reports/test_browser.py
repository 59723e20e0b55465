import html
import re
import subprocess
import sys
import urllib.request
import zipfile
from pathlib import Path

import pytest

from ppneo import PpneoError
from ppneo.bundled import CYPHER
from ppneo.server.browser import install_browser
from ppneo.server.configuration import free_port
from ppneo.server.local import LocalServer
from tests.support.plans import shops


def test_the_favourites_are_the_saved_queries(graph, cli):
    with zipfile.ZipFile(cli("browser", "--json").json["favourites"]) as favourites:
        found = {name: favourites.read(name).decode() for name in favourites.namelist()}
    assert found == {f"ppneo/{file.name}": file.read_text() for file in (CYPHER / "queries").iterdir()}


def test_the_style_colours_every_label_in_the_graph_and_the_warnings_last(synced, graph, cli):
    synced(shops())
    coloured = re.findall(r"node\.(\w+) \{ color", Path(cli("browser", "--json").json["style"]).read_text())
    labels = graph.one("MATCH (n) UNWIND labels(n) AS label RETURN collect(DISTINCT label)")
    assert {label for label in labels if not label.startswith("Ppneo")} <= set(coloured)
    assert coloured[-3:] == ["Critical", "Late", "Problem"]


def test_the_guide_runs_on_the_shops_and_its_last_step_saves_the_deadline(synced, graph, cli, ask):
    synced(shops())
    guide = Path(cli("browser", "--json").json["guide"]).read_text()
    style, parameters, *queries, edit = map(html.unescape, re.findall(r"<pre.*?>(.*?)</pre>", guide, re.DOTALL))
    values = graph.one(parameters.replace(":param", "RETURN"))
    assert style.startswith(":style node {")
    assert [bool(graph.run(query, **values)) for query in queries] == [True] * 5
    assert ask("late", "id") == ["bakery"]
    graph.run(edit)
    graph.sync()
    assert "bakery" not in ask("late", "id")


@pytest.mark.parametrize(
    ("uri", "words"),
    [
        ("bolt://localhost:7687", ["http://localhost:7474/browser/?dbms=bolt://localhost:7687"]),
        ("bolt://localhost:7999", ["https://browser.neo4j.io/?dbms=bolt://localhost:7999", "Desktop", "--browser"]),
    ],
)
def test_the_link_leads_to_a_browser_and_holds_no_password(cli, monkeypatch, uri, words):
    monkeypatch.setenv("NEO4J_URI", uri)
    monkeypatch.setenv("NEO4J_PASSWORD", "never-shown")
    told = cli("browser").out
    assert [word for word in [*words, "never-shown"] if word not in told] == ["never-shown"]


def test_the_guide_is_served_to_a_browser_from_elsewhere(graph):
    command = [sys.executable, "-m", "ppneo", "browser", "--serve", str(free_port())]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            url = next(line for line in process.stdout if ":play" in line).split()[-1]
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=30) as response:
                assert response.headers["Access-Control-Allow-Origin"] == "*"
                assert b"<carousel" in response.read()
        finally:
            process.terminate()


@pytest.mark.parametrize("source", ["browser.jar", "unpacked", "unpacked/browser"])
def test_a_browser_is_copied_from_a_jar_or_a_folder(tmp_path, source):
    with zipfile.ZipFile(tmp_path / "browser.jar", "w") as jar:
        for name in ("browser/index.html", "browser/assets/app.js", "org/Other.class"):
            jar.writestr(name, name)
        jar.extractall(tmp_path / "unpacked")
    server = LocalServer()
    with pytest.raises(PpneoError, match="holds no Neo4j Browser"):
        install_browser(tmp_path, server)
    install_browser(tmp_path / source, server)
    assert (server.browser / "index.html").read_text() == "browser/index.html"
    assert {file.name for file in server.browser.parent.rglob("*.*")} == {"index.html", "app.js"}
