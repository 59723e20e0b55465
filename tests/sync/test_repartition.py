import math
import threading
from dataclasses import replace
from statistics import mean

import pytest

from ppneo.plan.generator import generate
from ppneo.ranks.launched import launch
from ppneo.store.database import Database
from ppneo.store.partitions import read_graph, read_handles
from ppneo.store.statements import statement
from ppneo.sync import repartition
from tests.support.plans import house
from tests.support.processes import eventually

PARTS = "MATCH (n:Person|Role|Deliverable|Activity) RETURN n.id, n.partition"
LINKS = "MATCH (a)-[:!WAITS_FOR&!INTERRUPTED_BY]->(b) RETURN a.id, b.id"
WORK = """
MATCH (person:Person)
RETURN person.id, COLLECT { MATCH (person)-[:HAS_ROLE*0..1]->()-[:OWNS*0..1]->()<-[:PRODUCES*0..1]-(n) RETURN n.id }
"""


def test_the_stored_graph_is_divided_and_later_moves_little(graph, cli):
    graph.load(generate(3000, 1, 3000))
    before = graph.plan()
    first = cli("partition", "--parts", 4, "--json").json
    part, rows = dict(graph.run(PARTS)), graph.run(statement("queries/partitions"))
    sizes = [list(part.values()).count(n) for n in range(4)]
    assert [row[:2] for row in rows] == list(enumerate(sizes))
    assert sum(sizes) == len(part) and max(sizes) <= 1.03 * math.ceil(len(part) / 4)
    assert {row[3] for row in rows} == {first["cut"]} == {sum(part[a] != part[b] for a, b in graph.run(LINKS))}
    assert graph.one("MATCH (p)-[:HAS_ROLE]->(r) WHERE p.partition <> r.partition RETURN count(*)") == 0
    shares = {each["person"]: each["share"] for row in rows for each in row[4]}
    expected = {person: mean(part[id] == part[person] for id in ids) for person, ids in graph.run(WORK)}
    assert shares == pytest.approx(expected, abs=0.001)
    assert mean(shares.values()) > 0.9
    assert graph.plan() == before

    graph.run("MATCH (n:Activity) WITH n ORDER BY n.id LIMIT 15 DETACH DELETE n")
    graph.run("MATCH (d:Deliverable) WITH d LIMIT 15 CREATE (:Activity {id: 'in ' + d.id})-[:PRODUCES]->(d)")
    later = cli("partition", "--parts", 4, "--ranks", 2, "--json").json
    after = dict(graph.run(PARTS))
    assert None not in after.values()
    assert later["moved"] == sum(after[id] != part[id] for id in after.keys() & part.keys()) <= 0.05 * len(part)


def test_ranks_read_their_own_shares_unless_they_cannot_reach_the_database(graph, neo4j_address):
    graph.load(house())
    with Database(neo4j_address) as database, launch(2) as team:

        def read_through(address):
            """The graph, and whether the caller itself read any links."""
            statements = []

            def run(name, **parameters):
                statements.append(name)
                return database.read(name, **parameters)

            stored = read_graph(run, read_handles(run), team, address)
            links = sorted(zip(stored.link, stored.source, stored.target, strict=True))
            return (stored.handle.tolist(), links), "partition/read_links" in statements

        alone, _ = read_through(None)
        assert len(alone[1]) == len(graph.run(LINKS))
        assert read_through(neo4j_address) == (alone, False)
        assert read_through(replace(neo4j_address, database="absent")) == (alone, True)


def test_an_empty_graph_and_a_locked_node(graph, cli):
    assert cli("partition", "--parts", 2, "--json").json["nodes"] == 0
    graph.load(house())
    with graph.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("MATCH (n {id: 'roof'}) SET n.note = 'thinking'").consume()
        assert cli("partition", "--parts", 2).code == 1
    assert [id for id, part in graph.run(PARTS) if part is None] == ["roof"]


def test_the_service_partitions_without_holding_up_schedules(graph, serve, monkeypatch, tmp_path):
    graph.load(house())
    entered, proceed, partition = threading.Event(), threading.Event(), repartition.partition

    def slowly(*arguments, **options):
        entered.set()
        proceed.wait(60)
        return partition(*arguments, **options)

    monkeypatch.setattr(repartition, "partition", slowly)
    serve(partition_every=0.2, parts=2)
    assert entered.wait(60)
    graph.edit("add_activity", id="paint", deliverable="building", work_hours=8)
    graph.converges(tmp_path)
    assert {part for _, part in graph.run(PARTS)} == {None}
    proceed.set()
    eventually(lambda: {part for _, part in graph.run(PARTS)} == {0, 1})


def test_half_of_the_flags_is_refused(cli):
    assert "go together" in cli("serve", "--partition-every", 5).err
