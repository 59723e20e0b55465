import json
import os
from contextlib import contextmanager
from types import SimpleNamespace

import pytest

from ppneo.cli import main
from ppneo.server.configuration import free_port
from ppneo.server.local import LocalServer
from tests.support.containers import docker_answers, in_docker
from tests.support.graph import Graph


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker takes every test of the shared Neo4j, and another takes the rest."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group("neo4j" if "neo4j_address" in item.fixturenames else "rest"))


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
    with in_docker() if docker_answers() else on_this_machine(tmp_path_factory.mktemp("shared")) as address:
        yield address


@pytest.fixture
def graph(neo4j_address, monkeypatch):
    """The shared Neo4j, emptied, and named by the environment."""
    with Graph.emptied(neo4j_address, monkeypatch) as graph:
        yield graph


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        capsys.readouterr()
        code = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(
            code=code, out=out, err=err, json=json.loads(out) if "--json" in arguments and out else None
        )

    return run


@contextmanager
def on_this_machine(home):
    server = LocalServer(home)
    try:
        server.start(free_port(), free_port())
        yield server.address()
    finally:
        server.stop()
