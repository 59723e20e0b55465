"""With the listener, the service follows plain Cypher without sweeping, and sweeps when the listener says so."""

import pytest

from ppneo.plan.generator import generate
from ppneo.store.listener import read_listener
from ppneo.sync import lanes, service, sweeper
from tests.support.editing import Editor
from tests.support.plans import activity, plan
from tests.support.processes import eventually


@pytest.mark.parametrize(("seed", "large_nodes"), [(0, lanes.LARGE_NODES), (1, 40)])
def test_any_sequence_of_plain_edits_ends_in_the_schedule_of_a_fresh_start(
    graph, serve, monkeypatch, tmp_path, seed, large_nodes
):
    monkeypatch.setattr(service, "WORTH_CACHING", 0)
    monkeypatch.setattr(lanes, "LARGE_NODES", large_nodes)
    graph.load(generate(200, seed, 50))
    serve()
    monkeypatch.setattr(sweeper.Sweeper, "_sweep", lambda _: None)
    editor = Editor(graph, seed)
    for _ in range(5):
        for _ in range(12):
            editor.plain()
        graph.converges(tmp_path)


def test_an_edit_starts_no_sweep_until_the_net_is_due(built, serve, tmp_path):
    running = serve()
    sweeps = running.metric("sweeps_total")
    built.run("MATCH (n {id: 'walls'}) SET n.work_hours = 3")
    built.converges(tmp_path)
    built.run("MATCH (n {id: 'roof'}) CREATE (:Activity {id: 'new', work_hours: 2})-[:DEPENDS_ON]->(n)")
    built.converges(tmp_path)
    assert running.metric("sweeps_total") == sweeps
    running._passes.sweeper._net_due_at = 0
    eventually(lambda: running.metric("sweeps_total") == sweeps + 1)


def test_an_id_that_is_used_twice_is_a_problem_of_both_jobs_until_one_is_renamed(graph, serve, monkeypatch, tmp_path):
    graph.load(plan(activity("a"), activity("b", 1, "s")))
    serve()
    monkeypatch.setattr(sweeper.Sweeper, "_sweep", lambda _: None)
    problems = "MATCH (n:Problem) RETURN count(n)"
    graph.run("MATCH (n {id: 'b'}) SET n.id = 'a', n.was = 'b'")
    eventually(lambda: graph.one(problems) == 2)
    graph.run("MATCH (n {was: 'b'}) SET n.id = 'c'")
    graph.converges(tmp_path)
    assert graph.one(problems) == 0


def test_a_commit_that_is_too_large_for_a_mark_is_found_by_a_sweep(built, serve, tmp_path):
    serve()
    built.run("UNWIND range(1, 1001) AS n CREATE (:Activity {id: 'j' + n, work_hours: 1})")
    built.converges(tmp_path)


def test_a_listener_of_another_version_is_not_relied_on(built, serve, monkeypatch):
    monkeypatch.setattr("ppneo.plugin.source.version", lambda: "newer")
    running = serve()
    sweeps = running.metric("sweeps_total")
    built.run("CREATE (:Invoice)")
    eventually(lambda: running.metric("sweeps_total") > sweeps)


def test_a_fault_of_the_listener_fails_no_commit_and_loses_no_edit(built, serve, tmp_path):
    built.run("CREATE CONSTRAINT in_the_way FOR (mark:PpneoEdit) REQUIRE mark.components IS UNIQUE")
    try:
        # The second edit's mark would have the same keys as the first's, so the listener's own write is refused.
        before = read_listener(built.database.read).lapses
        for id in ("walls", "roof"):
            built.run("MATCH (n {id: $id}) SET n.work_hours = 3", id=id)
        assert built.one("MATCH (n {work_hours: 3}) RETURN count(n)") == 2
        assert built.one("MATCH (mark:PpneoEdit) RETURN count(mark)") == 1
        assert read_listener(built.database.read).lapses == before + 1
    finally:
        built.run("DROP CONSTRAINT in_the_way")
    serve()
    built.converges(tmp_path)
