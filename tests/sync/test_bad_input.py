import socket

import pytest

from ppneo.server.configuration import free_port
from tests.support.plans import NOW, activity, plan, spans

SET = "MATCH (n {id: '%s'}) SET n.%s"
LINK = "MATCH (a {id: '%s'}), (b {id: '%s'}) CREATE (a)-[:%s {added: true}]->(b)"
UNDO = "MATCH ()-[link {added: true}]->() DELETE link"


@pytest.fixture
def small(graph):
    row = {"id": "d", "owner": "r", "activities": [activity("a", 1, None), activity("b", 1, None)]}
    graph.load(plan(activity("z", 1, "s"), deliverables=[row, {"id": "e"}]))
    graph.sync()
    return graph


@pytest.mark.parametrize(
    ("damage", "mend", "words"),
    [
        (LINK % ("a", "b", "DEPENDS_ON"), UNDO, "cycle: 'a' waits for 'b', which waits for 'a'"),
        (LINK % ("a", "d", "DEPENDS_ON"), UNDO, "cycle: 'a' waits for 'd', which waits for 'b', which waits for 'a'"),
        (LINK % ("a", "e", "PRODUCES"), UNDO, "more than one parent ('d', 'e')"),
        (LINK % ("s", "d", "OWNS"), UNDO, "more than one owner ('r', 's')"),
        (LINK % ("r", "a", "OWNS"), UNDO, "it must be (Role)-[:OWNS]->(Deliverable)"),
        (LINK % ("a", "e", "PART_OF"), UNDO, "it must be (Deliverable)-[:PART_OF]->(Deliverable)"),
        (SET % ("a", "work_hours = -3"), SET % ("a", "work_hours = 1"), "work_hours -3"),
        (SET % ("a", "work_hours = [1, 2]"), SET % ("a", "work_hours = 1"), "is not a number"),
        (SET % ("a", "work_hours = duration('PT2H')"), SET % ("a", "work_hours = 1"), "'PT2H', which is not a number"),
        (SET % ("a", "work_hours = 0.0 / 0.0"), SET % ("a", "work_hours = 1"), "is not a number"),
        (SET % ("r", "hours_per_week = 0"), SET % ("r", "hours_per_week = 168"), "Role 'r' has hours_per_week 0"),
        (SET % ("a", "deadline = 'Friday'"), SET % ("a", "deadline = null"), "'Friday', which is not a time"),
        (SET % ("a", "deadline = point({x: 1, y: 2})"), SET % ("a", "deadline = null"), "is not a time"),
        (SET % ("a", "release_at = date({year: 999999999})"), SET % ("a", "release_at = null"), "outside the years"),
        (
            "MATCH (n {id: 'a'}) SET n.id = null, n.name = 'Ask'",
            "MATCH (n {name: 'Ask'}) SET n.id = 'a'",
            "'Ask' has no id",
        ),
        (SET % ("a", "id = 7"), "MATCH (n {id: 7}) SET n.id = 'a'", "has id 7, which is no text"),
        ("CREATE (:Deliverable {id: 'a'})", "MATCH (n:Deliverable {id: 'a'}) DELETE n", "'a' shares its id"),
        ("MATCH (n {id: 'b'}) SET n:Role", "MATCH (n {id: 'b'}) REMOVE n:Role", "keep one"),
    ],
)
def test_a_problem_is_put_in_words_and_goes_once_mended(small, cli, damage, mend, words):
    expected = small.results()
    small.run(damage)
    broken = cli("sync", "--now", NOW)
    assert broken.code == 1
    assert words in broken.err
    assert words in small.one("MATCH (n:Problem {id: 'd'}) RETURN n.problem")
    assert spans(small.results()).keys() - {"a", "e"} == {"z"}
    assert small.violations() == []
    small.run(mend)
    assert cli("sync", "--now", NOW).code == 0
    assert small.results() == expected


@pytest.mark.usefixtures("graph_without_schema")
def test_repeated_ids_are_found_across_batches_until_they_are_mended(graph, cli, monkeypatch):
    monkeypatch.setenv("PPNEO_BATCH_SIZE", "1")
    graph.run("CREATE (:Activity {id: 'a'}), (:Activity {id: 'a', name: 'twin'}), (:Activity {id: 'z'})")
    init = cli("init")
    assert (init.code, init.err) == (1, "Job id 'a' is used more than once; give each its own.\n")
    assert graph.sync()["problems"] == 2
    graph.run("MATCH (n {name: 'twin'}) SET n.id = 'b'")
    assert graph.sync()["problems"] == 0
    assert cli("init").code == cli("init").code == 0


@pytest.mark.parametrize("command", ["sync", "init", "check", "show", "status", "serve"])
def test_a_newer_format_is_refused(small, cli, command):
    small.run("MATCH (graph:PpneoSingleton {name: 'graph'}) SET graph.format = 99")
    refused = cli(command)
    assert refused.code == 2
    assert "format 99" in refused.err


@pytest.mark.parametrize(
    ("variable", "value", "words"),
    [
        ("NEO4J_URI", "", "ppneo server start"),
        ("NEO4J_URI", "bolt://127.0.0.1:{port}", "No Neo4j answers"),
        ("NEO4J_URI", "neo4j://127.0.0.1:{port}", "No Neo4j answers"),
        ("NEO4J_URI", "http://127.0.0.1", "write it as bolt://"),
        ("NEO4J_PASSWORD", "wrong", "NEO4J_PASSWORD"),
        ("NEO4J_PASSWORD", "", "NEO4J_PASSWORD"),
        ("NEO4J_DATABASE", "elsewhere", "has no database 'elsewhere'"),
        ("PPNEO_TIMEZONE", "Mars/Olympus", "Europe/Amsterdam"),
        ("PPNEO_NOW_STEP", "0", "1 or more"),
    ],
)
def test_what_stops_everything_is_one_line(graph, cli, monkeypatch, variable, value, words):
    monkeypatch.setenv(variable, value.format(port=free_port()))
    failed = cli("sync")
    assert (failed.code, failed.out, failed.err.count("\n")) == (2, "", 1)
    assert words in failed.err


def test_a_port_that_never_answers_is_given_up(cli, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv("NEO4J_URI", f"bolt://127.0.0.1:{silent.getsockname()[1]}")
        failed = cli("sync")
    assert failed.code == 2
    assert "No Neo4j answers" in failed.err
