import threading
import time
from dataclasses import replace
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest

from ppneo.plan.generator import generate
from ppneo.store import journal
from ppneo.store.lease import Lease
from ppneo.store.results import Results
from ppneo.store.statements import statement
from ppneo.sync import backlog, passes, service, sweeper, updating
from ppneo.sync.component_sync import ComponentSync
from ppneo.sync.options import Options
from ppneo.sync.writer import Writer
from tests.support.editing import Editor
from tests.support.plans import NOW, activity, at, hours, house, plan, role, spans
from tests.support.processes import eventually, serving


@pytest.mark.parametrize("cached_from", [0, service.WORTH_CACHING])
def test_any_sequence_of_edits_ends_in_the_schedule_of_a_fresh_start(graph, serve, monkeypatch, tmp_path, cached_from):
    monkeypatch.setattr(service, "WORTH_CACHING", cached_from)
    graph.load(generate(200, cached_from, 50))
    serve()
    editor = Editor(graph, cached_from)
    for _ in range(6):
        for _ in range(12):
            editor.either()
        graph.converges(tmp_path)


def test_marked_edits_need_no_sweep_and_read_only_what_they_touched(graph, serve, monkeypatch, tmp_path):
    monkeypatch.setattr(service, "WORTH_CACHING", 0)
    graph.load(generate(300, 1, 300))
    running = serve()
    monkeypatch.setattr(sweeper.Sweeper, "_sweep", lambda _: None)
    editor = Editor(graph, 1)
    for _ in range(50):
        editor.marked()
    graph.converges(tmp_path)

    graph.run("MATCH (n:Activity) WITH n LIMIT 1 SET n.id = 'one', n.done = false")
    graph.edit("change_job", id="one", work_hours=98)
    graph.converges(tmp_path)
    read, original = [], Results.read
    monkeypatch.setattr(Results, "read", lambda run, nodes: read.append(len(nodes)) or original(run, nodes))
    graph.edit("change_job", id="one", work_hours=99)
    graph.converges(tmp_path)
    assert read[0] == 1 < running.metric("warm_nodes")


@pytest.mark.parametrize(
    ("unmarked", "short"),
    [
        ("RETURN 1", True),
        ("MATCH (n:Calendar) SET n.week = ['Mon-Fri 10:00-12:00']", False),
        ("MATCH (n {id: 'b'}) SET n.due = datetime()", False),
        ("MATCH ({id: 'b'})-[link:DEPENDS_ON]->() SET link.lag_hours = 3", True),
        ("MATCH (b {id: 'b'}) CREATE (b)-[:DEPENDS_ON]->(:Activity {id: 'c', work_hours: 1})", False),
    ],
)
def test_an_edit_of_values_amends_the_cached_plan_unless_more_has_changed(
    graph, serve, monkeypatch, tmp_path, unmarked, short
):
    monkeypatch.setattr(service, "WORTH_CACHING", 0)
    graph.load(plan(activity("a"), activity("b", depends_on="a"), roles=[{"id": "r"}]))
    graph.run("MATCH (role:Role) CREATE (role)-[:FOLLOWS]->(:Calendar {id: 'office'})")
    graph.sync()
    running = serve()
    eventually(lambda: running.metric("warm_nodes"))
    validated, validate = [], updating.validate
    monkeypatch.setattr(sweeper.Sweeper, "_sweep", lambda _: None)
    monkeypatch.setattr(updating, "validate", lambda *arguments: validated.append(1) or validate(*arguments))
    graph.run(unmarked)
    graph.edit("change_job", id="b", work_hours=30)
    graph.converges(tmp_path)
    assert (not validated) == short

    header = "MATCH (s:Schedule) RETURN s.ppneo_plan, s.ppneo_results"
    amended = graph.run(header)
    graph.run("MATCH (s:Schedule) REMOVE s.ppneo_plan, s.ppneo_results")
    graph.edit("change_job", id="b")
    eventually(lambda: validated and graph.is_whole())
    assert graph.run(header) == amended


NEW_JOB_AS_THE_LISTENER_MARKS_IT = """
MATCH (role:Role {id: 's'})
CREATE (job:Activity {id: 'plain', work_hours: 2})-[:ASSIGNED_TO]->(role)
CREATE (:PpneoEdit {at: datetime(), nodes: [id(job), id(role)], components: ['unsynced', role.component]})
"""


def test_new_jobs_and_links_are_patched_into_the_cached_plan(graph, serve, monkeypatch, tmp_path):
    monkeypatch.setattr(service, "WORTH_CACHING", 0)
    jobs = activity("a", 2, None, produces="d"), activity("b", 3, "s", depends_on="d")
    graph.load(plan(*jobs, deliverables=[{"id": "d", "owner": "r"}]))
    running = serve()
    validated, validate = [], updating.validate
    monkeypatch.setattr(sweeper.Sweeper, "_sweep", lambda _: None)
    monkeypatch.setattr(updating, "validate", lambda *arguments: validated.append(1) or validate(*arguments))
    for edit in (
        lambda: graph.edit("add_activity", id="new", deliverable="d", work_hours=4),
        lambda: graph.edit("add_deliverable", id="part", parent="d", owner="s"),
        lambda: graph.run(NEW_JOB_AS_THE_LISTENER_MARKS_IT),
        lambda: graph.edit("add_dependency", id="b", on="new", type="SS", lag_hours=9),
        lambda: graph.edit("remove_dependency", id="b", on="d"),
    ):
        edit()
        graph.converges(tmp_path)
    running.stop()
    graph.sync()
    assert not validated, "The sync too must find nothing to do, by the fingerprints that the service left."


@pytest.mark.parametrize(("owner", "step"), [(Results, "read"), (Writer, "write")])
@pytest.mark.parametrize("marked", [True, False])
def test_an_edit_committed_during_a_pass_is_not_lost(graph, serve, monkeypatch, tmp_path, owner, step, marked):
    graph.load(house())
    serve()
    original, happened = getattr(owner, step), threading.Event()

    def undo_meanwhile(*arguments):
        monkeypatch.setattr(owner, step, original)
        if marked:
            graph.edit("change_job", id="walls", work_hours=40)
        else:
            graph.run("MATCH (n {id: 'walls'}) SET n.work_hours = 40")
        time.sleep(0.5)  # A sweep now finds the plan just as it was last scheduled.
        result = original(*arguments)
        happened.set()
        return result

    monkeypatch.setattr(owner, step, undo_meanwhile)
    graph.run("MATCH (n {id: 'walls'}) SET n.work_hours = 80")
    assert happened.wait(60)
    time.sleep(0.3)
    graph.converges(tmp_path)


def test_at_rest_it_neither_sweeps_nor_writes(graph, serve, monkeypatch):
    monkeypatch.setattr(service, "RENEW_SECONDS", 0.1)
    graph.load(house())
    graph.sync()
    running = serve()
    commits = "MATCH (lease:PpneoSingleton {name: 'lease'}) RETURN lease.commits"

    def after_renewals(count):
        enough = graph.one(commits) + count
        eventually(lambda: graph.one(commits) >= enough)
        return running.metric("sweeps_total"), running.metric("passes_total")

    assert after_renewals(10) == after_renewals(10)
    assert running.metric("jobs_written_total") == 0


def test_components_that_fell_apart_are_split_when_idle(graph, serve, monkeypatch):
    monkeypatch.setattr(passes, "IDLE_AFTER_SECONDS", 1e9)
    graph.load(plan(activity("a"), activity("b", 1, "s", depends_on="a")))
    serve()
    graph.edit("remove_dependency", id="b", on="a")
    eventually(lambda: spans(graph.results())["b"] == (0, 1))
    assert graph.components() == {frozenset("abrs")}
    monkeypatch.setattr(passes, "IDLE_AFTER_SECONDS", 0)
    eventually(lambda: graph.components() == {frozenset("ar"), frozenset("bs")})


def test_passing_time_reschedules_the_oldest_first_without_starving_edits(graph, serve, monkeypatch):
    ids = [f"j{n:02}" for n in range(12)]
    graph.load(plan(*(activity(id, 5, None) for id in ids)) | {"roles": []})
    for age, id in enumerate(ids):
        graph.sync(only=id, now=at(-age - 1))
    order, original = [], ComponentSync.run

    def run(self, task, now, report):
        outcome = original(self, task, now, report)
        order.extend(
            graph.one("MATCH (n:Activity) WHERE n.component IN $keys RETURN collect(n.id)", keys=list(outcome.keys))
        )
        if len(order) == 2:
            graph.edit("change_job", id="j00", work_hours=10)
        return outcome

    monkeypatch.setattr(backlog, "SERVICE_BATCH_NODES", 1)
    monkeypatch.setattr(ComponentSync, "run", run)
    monkeypatch.setattr(sweeper.Sweeper, "_sweep", lambda _: None)
    serve()
    eventually(lambda: len(order) == len(ids))
    assert order == ["j11", "j10", "j00", *ids[9:0:-1]]


def test_the_schedule_follows_the_clock(graph, serve):
    graph.load(plan(activity("a")))
    serve(replace(Options(), step=1))
    later = datetime.now(UTC)
    eventually(lambda: graph.results()["a"]["start"] > later)


def test_an_open_transaction_stalls_only_its_component(graph, serve, cli, tmp_path):
    graph.load(plan(activity("a"), activity("b", 1, "s")))
    serve()
    with graph.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("MATCH (n {id: 'a'}) SET n.note = 'thinking'").consume()
        graph.run("MATCH (n:Role) SET n.hours_per_week = 84")
        eventually(lambda: spans(graph.results()) == {"a": (0, 1), "b": (0, 2)})
        eventually(lambda: cli("status", "--json").json["components_stalled"] == 1)
        graph.edit("change_job", id="b", work_hours=2)
        eventually(lambda: spans(graph.results()) == {"a": (0, 1), "b": (0, 4)})
    graph.converges(tmp_path)


def test_edits_get_past_a_transaction_that_locks_many_components(graph, serve, tmp_path):
    graph.load(plan(*(activity(f"j{n}", 5, None) for n in range(300)), activity("free")))
    now = [NOW]
    serve(SimpleNamespace(**vars(Options(NOW)), let_finish=0, fingerprint=0, now=lambda: Options(now[0]).now()))
    with graph.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("MATCH (n:Activity) WHERE n.id <> 'free' SET n.note = 'thinking'").consume()
        now[0] = at(1)
        eventually(lambda: graph.one("MATCH (run:PpneoRun) RETURN max(run.stalled)"))
        graph.edit("change_job", id="free", work_hours=2)
        eventually(lambda: spans(graph.results())["free"] == (1, 3))
    graph.converges(tmp_path, at(1))


def test_a_plain_edit_survives_the_merging_of_its_cached_component(graph, serve, monkeypatch, tmp_path):
    monkeypatch.setattr(service, "WORTH_CACHING", 0)
    monkeypatch.setattr(backlog, "SERVICE_BATCH_NODES", 1)
    graph.load(plan(activity("a"), activity("b"), *(activity(f"x{n}", 1, "s") for n in range(5))))
    graph.sync()
    running, write = serve(warm_nodes=4), Writer.write
    monkeypatch.setattr(Writer, "write", lambda *arguments: time.sleep(0.5) or write(*arguments))
    assert running.metric("warm_nodes") == 3
    with graph.driver.session() as session, session.begin_transaction() as together:
        together.run("MATCH (n {id: 'a'}) SET n.work_hours = 9")
        together.run(statement("edits/add_dependency"), id="b", on="x0", type=None, lag_hours=None, elapsed=None)
    graph.converges(tmp_path)


def test_a_sync_gives_up_on_a_lease_that_somebody_has_locked(graph, cli, monkeypatch):
    monkeypatch.setattr("ppneo.store.lease.WRITE_SECONDS", 0)
    graph.sync()
    with graph.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("MATCH (n) SET n.note = 'thinking'").consume()
        result = cli("sync")
    assert (result.code, "holds a lock" in result.err) == (2, True)


def test_a_sync_writes_around_an_open_transaction(graph, cli):
    graph.load(plan(*(activity(id, 5, None) for id in "abcde")))
    graph.sync()
    with graph.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("MATCH (n {id: 'c'}) SET n.note = 'thinking'").consume()
        result = cli("sync", "--now", at(1), "--json")
    assert (result.code, result.json["written"], result.json["stalled"]) == (1, 4, 1)
    assert "open transaction" in result.err
    assert hours(graph.results()["c"]["start"]) == 0
    assert graph.is_whole()


def test_a_reader_can_tell_half_a_schedule_from_a_whole_one(graph):
    graph.load(plan(*(activity(f"j{n}") for n in range(3000)), roles=[role("r")]))
    graph.sync()
    header = "MATCH (s:Schedule) RETURN s.writing, s.version"
    writer = threading.Thread(target=lambda: [graph.sync(now=at(hour)) for hour in range(1, 6)])
    writer.start()
    whole = set()
    while writer.is_alive():
        before = graph.run(header)
        ends = graph.one(
            "MATCH (n:Activity) WHERE n.id IN ['j0', 'j999'] "
            "RETURN max(n.finish.epochSeconds) - min(n.start.epochSeconds)"
        )
        if graph.run(header) == before and not before[0][0]:
            whole.add((before[0][1], ends))
    assert len(whole) > 1
    assert {length for _, length in whole} == {3000 * 3600}


def test_cached_plans_stay_within_their_bound(graph, serve, monkeypatch, tmp_path):
    monkeypatch.setattr(service, "WORTH_CACHING", 0)
    monkeypatch.setattr(backlog, "SERVICE_BATCH_NODES", 1)
    graph.load(generate(500, 2, 50))
    graph.sync()
    running = serve(warm_nodes=200)
    graph.converges(tmp_path)
    assert 0 < running.metric("warm_nodes") <= 200


def test_status_shows_the_backlog_and_a_bounded_history(graph, cli, monkeypatch):
    assert "Last sync  never" in cli("status").out
    monkeypatch.setattr(journal, "RUNS_KEPT", 3)
    graph.load(plan(activity("a"), activity("bad", -1, "s")))
    for hour in range(5):
        graph.sync(now=at(hour))
    graph.sync(now=at(9), only="a")
    graph.edit("change_job", id="a", work_hours=2)
    with Lease(graph.database, "serve").holding():
        result = cli("status", "--json")
    assert result.code == 1
    assert result.json.items() >= {"edits_waiting": 1, "components": 2, "components_behind": 1, "problems": 1}.items()
    assert result.json["writer"].startswith("ppneo serve on ")
    assert [hours(run["as_of"]) for run in result.json["runs"]] == [9, 4, 3]


def test_the_process_logs_reports_and_stops_cleanly(graph, cli, tmp_path):
    graph.load(house())
    with serving(tmp_path, "--now", NOW) as served:
        eventually(lambda: served.metric("jobs_written_total") == 10)
        assert served.get("/healthz") == (200, "ok\n")
        assert served.get("/other")[0] == 404
        assert "is taken" in cli("serve", "--metrics-port", served.port).err
        refused = cli("sync")
        assert (refused.code, f"pid {served.process.pid}" in refused.err) == (2, True)
        graph.edit("finish_activity", id="draw")
        eventually(lambda: "1 edit, 10 jobs in 1 component: 10 written, 0 problems" in served.log)
    assert served.process.returncode == 0
    assert cli("status", "--json").json["writer"] is None
