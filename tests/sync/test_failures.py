"""Whatever fails, the service ends with the right schedule and the plan untouched."""

import itertools
import random
import signal
import threading
from contextlib import suppress

import pytest
from neo4j.exceptions import TransientError

from ppneo.plan.generator import generate
from ppneo.server.configuration import free_port
from ppneo.server.local import LocalServer
from ppneo.store import database
from ppneo.store.errors import NotWriterError, TooLargeError
from ppneo.store.lease import Lease
from ppneo.sync.writer import Writer
from tests.support.graph import Graph
from tests.support.plans import NOW, activity, at, plan
from tests.support.processes import eventually, serving
from tests.support.proxy import relaying
from tests.support.servers import KEEP_QUERY_PLANS, start_short_lived

HALF_WRITTEN = "MATCH (n:Activity) RETURN 0 < count(n.finish) < count(n) / 2"


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP])
def test_a_standby_takes_over_from_a_writer_struck_in_mid_write(graph, monkeypatch, tmp_path, blow):
    graph.load(generate(1500, 1, 1500))
    before = graph.plan()
    monkeypatch.setenv("PPNEO_BATCH_SIZE", "10")
    with serving(tmp_path, "--now", at(-50)) as first:
        eventually(lambda: graph.one(HALF_WRITTEN), every=0)
        first.process.send_signal(blow)
        assert graph.one("MATCH (s:Schedule) RETURN s.writing")
        monkeypatch.delenv("PPNEO_BATCH_SIZE")
        with serving(tmp_path, "--now", NOW) as second:
            graph.converges(tmp_path)
            assert "Standing by" in second.log
            if blow == signal.SIGSTOP:
                first.process.send_signal(signal.SIGCONT)
                eventually(lambda: "Standing by" in first.log)
                assert graph.results() == graph.fresh(tmp_path)
                assert first.metric("jobs_written_total") == 0
            first.process.kill()
    assert graph.plan() == before


def test_a_write_is_rolled_back_if_the_lease_ran_out_meanwhile(graph):
    graph.load(plan(activity("a")))
    lease = Lease(graph.database, "sync")
    assert lease.take()
    assert not Lease(graph.database, "serve").take()

    def slow_write(run):
        run("sync/begin_write", keys=["late"])
        graph.run("MATCH (lease:PpneoSingleton {name: 'lease'}) SET lease.expires = datetime()")

    with pytest.raises(NotWriterError):
        lease.write(slow_write)
    assert graph.one("MATCH (s:Schedule) RETURN count(s)") == 0


@pytest.mark.usefixtures("neo4j_jars")
def test_neo4j_short_of_memory_then_restarted_and_down_at_start(monkeypatch, tmp_path, too_large):
    server, ports = LocalServer(tmp_path), (free_port(), free_port())
    server.home.mkdir()
    (server.home / "own.conf").write_text(
        f"{KEEP_QUERY_PLANS}# Less than a batch needs\ndb.memory.transaction.max=4m\n"
    )
    try:
        start_short_lived(server, *ports)
        with Graph.emptied(server.address(), monkeypatch) as graph:
            graph.load(generate(3000, 2, 3000))
            graph.sync(now=at(-9))
            assert "sync/write_results" in too_large
            monkeypatch.setenv("PPNEO_BATCH_SIZE", "500")
            graph.converges(tmp_path, at(-9))
            before = graph.plan()
            assert_listings_fit(graph.database, jobs=3000)
        with serving(tmp_path, "--now", NOW) as early:
            eventually(lambda: early.metric("writer"))
            server.stop()
            with serving(tmp_path, "--now", NOW) as late:
                eventually(lambda: "No Neo4j answers" in late.get("/healthz")[1])
                start_short_lived(server, *ports)
                with Graph.opened(server.address(), monkeypatch) as graph:
                    graph.converges(tmp_path)
                    assert graph.plan() == before
                    eventually(lambda: early.get("/healthz")[0] == late.get("/healthz")[0] == 200)
                    eventually(lambda: early.metric("writer") + late.metric("writer") == 1)
    finally:
        server.stop()


def assert_listings_fit(database, jobs):
    """Statements that list a whole plan cannot be halved, so they must need little memory for each node."""
    assert len(database.read("transfer/read_prefixed", prefix="")[0]["handles"]) > jobs
    assert len(database.read("reports/charted", project=None, role=None, most=jobs)[0]["ids"]) == jobs
    assert database.read("reports/similar", labels=["Activity"], text="job", pieces=["job"])


@pytest.fixture
def too_large(monkeypatch):
    """The statements of every transaction that Neo4j found too large."""
    found, write = set(), database.Database.write

    def spying(self, work, **options):
        names = set()
        try:
            return write(
                self, lambda run: work(lambda name, **values: names.add(name) or run(name, **values)), **options
            )
        except TooLargeError:
            found.update(names)
            raise

    monkeypatch.setattr(database.Database, "write", spying)
    return found


def test_connections_that_are_cut(graph, monkeypatch, tmp_path):
    graph.load(generate(400, 3))
    before = graph.plan()
    with relaying(graph.address.uri, most_bytes=30_000) as proxy:
        monkeypatch.setenv("NEO4J_URI", f"bolt://127.0.0.1:{proxy.port}")
        with serving(tmp_path, "--now", NOW):
            eventually(lambda: proxy.cuts >= 4 or graph.run("MERGE (n:Noise) DELETE n"))
            proxy.cutting = False
            graph.converges(tmp_path)
    assert graph.plan() == before


@pytest.mark.parametrize("newcomer", ["Activity {id: 'new', work_hours: 5}", "Invoice {id: 'b'}"])
def test_a_node_deleted_between_read_and_write_whose_internal_id_is_reused(
    graph, serve, monkeypatch, tmp_path, newcomer
):
    graph.load(plan(activity("a"), activity("b", depends_on="a"), activity("c", depends_on="b")))
    write, seen = Writer.write, []

    def reuse(handle):
        graph.run("UNWIND range(1, 500) AS _ CREATE (:Filler)")
        return graph.run(
            f"MATCH (n:Filler) WHERE id(n) = $id REMOVE n:Filler SET n:{label}, n = {values} RETURN 1", id=handle
        )

    def replace_then_write(self, *arguments):
        monkeypatch.setattr(Writer, "write", write)
        handle = graph.one("MATCH (n:Activity {id: 'b'}) WITH n, id(n) AS id DETACH DELETE n RETURN id")
        eventually(lambda: reuse(handle), every=0.2)
        stalled = write(self, *arguments)
        seen.extend(graph.run("MATCH (n) WHERE id(n) = $id RETURN n.start, n.component, COUNT { (n)--() }", id=handle))
        return stalled

    label, values = newcomer.split(" ", 1)
    monkeypatch.setattr(Writer, "write", replace_then_write)
    serve()
    graph.converges(tmp_path)
    assert seen == [(None, None, 0)]


def test_deadlocks_with_editors(graph, serve, monkeypatch, tmp_path):
    ids = [f"j{n}" for n in range(40)]
    graph.load(plan(*map(activity, ids)))
    serve()
    deadlocks, translate = [], database.translate

    def counting(error, address):
        deadlocks.extend([error] * ("Deadlock" in str(getattr(error, "code", ""))))
        return translate(error, address)

    def edit_in_any_order(seed):
        rng = random.Random(seed)
        for _ in itertools.takewhile(lambda _: not deadlocks, range(500)):
            with suppress(TransientError), graph.driver.session() as session, session.begin_transaction() as editing:
                editing.run("UNWIND range(1, 200) AS _ CREATE (n:Ballast) DELETE n").consume()
                for id in rng.sample(ids, 12):
                    editing.run(
                        "MATCH (n:Activity {id: $id}) SET n.work_hours = $hours", id=id, hours=rng.randint(1, 9)
                    ).consume()

    monkeypatch.setattr(database, "translate", counting)
    editors = [threading.Thread(target=edit_in_any_order, args=[seed]) for seed in range(2)]
    for editor in editors:
        editor.start()
    for editor in editors:
        editor.join()
    before = graph.plan()
    graph.converges(tmp_path)
    assert deadlocks
    assert graph.plan() == before
