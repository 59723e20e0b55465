"""What a sync does with more than a batch. Small batches stand in for large plans."""

import re
import signal
import subprocess
import sys

import pytest

from ppneo import threads
from ppneo.plan.generator import generate
from ppneo.store.components import OverlapError
from ppneo.store.differences import Differences
from ppneo.store.errors import StoppedError
from ppneo.sync import component_sync, pulling
from ppneo.sync.writer import Writer
from tests.support.plans import NOW, activity, at, plan
from tests.support.processes import eventually

# A process that a script starts in the background inherits a deafness to Ctrl-C.
AS_IN_A_TERMINAL = """
import runpy, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
runpy.run_module("ppneo", run_name="__main__")
"""


@pytest.mark.parametrize("component_size", [8, 1500])
def test_ctrl_c_loses_nothing(graph, monkeypatch, tmp_path, component_size):
    graph.load(generate(1500, 1, component_size))
    before, written = graph.plan(), "MATCH (n:Activity|Deliverable) RETURN count(n.finish)"
    monkeypatch.setenv("PPNEO_BATCH_SIZE", "10")
    command = [sys.executable, "-c", AS_IN_A_TERMINAL, "sync", "--now", NOW]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        eventually(lambda: graph.one(written), every=0.01)
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate()[1]
    assert process.returncode == 130
    assert 0 < graph.one(written) < 1500
    assert graph.database.read("sync/read_lease") == []
    assert graph.one("RETURN EXISTS { (s:Schedule) WHERE s.writing }") or component_size < 10

    monkeypatch.delenv("PPNEO_BATCH_SIZE")
    assert graph.sync()["jobs"] == 1500
    assert (graph.results(), graph.plan(), graph.is_whole()) == (graph.fresh(tmp_path), before, True)


def test_a_stop_before_the_first_write_leaves_the_schedule_whole(graph, monkeypatch):
    graph.load(generate(100, 1, 100))
    graph.sync()
    header, write = "MATCH (s:Schedule) RETURN s.writing, s.version", Writer.write
    before = graph.run(header)
    monkeypatch.setenv("PPNEO_BATCH_SIZE", "10")
    monkeypatch.setattr(Writer, "write", lambda self, *rest: self._stopping.set() or write(self, *rest))
    with pytest.raises(StoppedError):
        graph.sync(now=at(1))
    assert graph.run(header) == before


@pytest.mark.parametrize(
    ("component_size", "line"),
    [(5, r"\d+ jobs in \d+ components: \d+ written, 0 problems so far"), (200, r"Writing the schedule: \d\d%")],
)
def test_long_work_shows_progress(graph, cli, monkeypatch, component_size, line):
    graph.load(generate(200, 1, component_size))
    monkeypatch.setenv("PPNEO_BATCH_SIZE", "40")
    monkeypatch.setattr(threads, "PROGRESS_SECONDS", 0.005)
    result = cli("sync", "--now", NOW, "--json")
    assert result.json["written"] == 200
    assert re.search(rf"(?m)^{line} \(\d+ s\)$", result.err)


def test_a_component_is_rewritten_on_two_connections_without_waiting_for_itself(graph, monkeypatch, tmp_path):
    graph.load(generate(600, 5, 600))
    monkeypatch.setenv("PPNEO_BATCH_SIZE", "40")
    monkeypatch.setattr(threads, "WORTH_A_THREAD", 0)
    for hour in (0, 500):
        graph.run("MATCH (n:Activity) SET n.priority = id(n) * $hour % 7", hour=hour)
        assert graph.sync(now=at(hour))["stalled"] == 0
        assert graph.results() == graph.fresh(tmp_path, at(hour))


def test_batches_that_a_new_job_joins_are_not_run_at_once(graph, monkeypatch, tmp_path):
    graph.load(plan(*(activity(id, 5, None) for id in "abcd")) | {"roles": []})
    graph.sync()
    graph.run(
        "MATCH (a {id: 'a'}), (d {id: 'd'}) "
        "CREATE (a)-[:DEPENDS_ON]->(:Activity {id: 'new', work_hours: 1})-[:DEPENDS_ON]->(d)"
    )
    put_off = []

    def pull(read, task, *rest):
        try:
            return pulling.pull(read, task, *rest)
        except OverlapError:
            put_off.append(task)
            raise

    monkeypatch.setenv("PPNEO_BATCH_SIZE", "1")
    monkeypatch.setattr(component_sync, "pull", pull)
    report = graph.sync()
    assert (len(put_off), report["jobs"], report["components"]) == (2, 5, 3)
    assert graph.results() == graph.fresh(tmp_path)


@pytest.mark.parametrize("component_size", [5, 60])
def test_a_job_is_labelled_as_ours_before_its_first_results_are_written(graph, monkeypatch, component_size):
    """Neo4j shows a commit's properties before its labels, and an export would lose the jobs that it caught so."""
    graph.load(generate(60, 1, component_size))
    monkeypatch.setenv("PPNEO_BATCH_SIZE", "20")
    write_nodes, unlabelled = Differences.write_nodes, []
    count = "MATCH (n:(Activity|Deliverable)&!PpneoWritten) WHERE id(n) IN $handles AND n.done IS NULL RETURN count(n)"

    def look_first(differences, run, rows):
        unlabelled.append(graph.one(count, handles=differences._draft.handle[rows].tolist()))
        write_nodes(differences, run, rows)

    monkeypatch.setattr(Differences, "write_nodes", look_first)
    graph.sync()
    assert set(unlabelled) == {0}
