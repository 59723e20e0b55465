"""The fixtures that tests in every folder may use. Those that a test uses decide its level: see support/levels.py."""

import json
import os
from typing import Any, NamedTuple

import pytest

from ppneo import settings
from ppneo.cli import main
from ppneo.server.jars import jars
from tests.support.chromium import launched
from tests.support.containers import docker_answers, in_docker
from tests.support.graph import Graph
from tests.support.plans import house
from tests.support.processes import need
from tests.support.servers import on_this_machine


@pytest.fixture(autouse=True)
def own_environment(monkeypatch, tmp_path):
    """Whatever database the environment names, no test can reach it."""
    for name in list(os.environ):
        if name.startswith(("NEO4J_", "PPNEO_")) and name != "PPNEO_CACHE":
            monkeypatch.delenv(name)
    monkeypatch.setenv("PPNEO_HOME", str(tmp_path / "home"))


@pytest.fixture(autouse=True)
def no_progress_lines(monkeypatch):
    """What a command prints must not depend on the speed of the machine."""
    monkeypatch.setattr("ppneo.threads.PROGRESS_SECONDS", 3600)


@pytest.fixture(scope="session")
def neo4j_address(tmp_path_factory):
    """The one Neo4j that the tests share: in Docker if an engine answers, and else a local server."""
    server = in_docker() if docker_answers() else on_this_machine(tmp_path_factory.mktemp("shared"))
    with server as address:
        yield address


@pytest.fixture
def graph(neo4j_address, monkeypatch):
    """The shared Neo4j, emptied, and named by the environment."""
    with Graph.emptied(neo4j_address, monkeypatch) as graph:
        yield graph


@pytest.fixture
def built(graph):
    """`graph`, with the house stored and scheduled."""
    graph.load(house())
    graph.sync()
    return graph


@pytest.fixture
def graph_without_schema(graph):
    """`graph`, with none of the indexes and constraints that earlier tests left behind."""
    graph.drop_schema()
    return graph


@pytest.fixture(scope="session")
def neo4j_jars():
    """The local server's class path, downloaded if need be. A test that starts a server of its own asks for this."""
    return jars(settings.cache())


@pytest.fixture(scope="module")
def chromium():
    with launched() as browser:
        yield browser


@pytest.fixture
def full_java():
    """For a test that uses MPXJ, which needs more of Java than the local server brings along."""
    need("java", "JAVA_HOME")


class Outcome(NamedTuple):
    """How a command ended and what it printed. `json` is its parsed output, if it was given `--json`."""

    code: int
    out: str
    err: str
    json: Any


@pytest.fixture
def cli(capsys):
    """Runs a `ppneo` command in this process."""

    def run(*arguments):
        capsys.readouterr()  # Whatever was printed earlier is not this command's.
        code = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        parsed = json.loads(out) if "--json" in arguments and out else None
        return Outcome(code, out, err, parsed)

    return run
