import gc
import subprocess
import sys
import warnings
from datetime import timedelta

import pytest

import ppneo
from ppneo.plan.generator import generate
from tests.support.graph import comparable
from tests.support.plans import (
    NOW,
    ORIGIN,
    WEEK,
    activity,
    at,
    figure_2_1,
    figure_2_2,
    hours,
    house,
    plan,
    random_plan,
    spans,
    with_calendars_and_links,
)

CHAIN = "MATCH ({id: $id})-[:WAITS_FOR*0..]->()-[:INTERRUPTED_BY*0..]->(member) RETURN member.id ORDER BY member.id"
BY_HAND = """
CREATE (cook:Role {id: 'cook', hours_per_week: '168', colour: 'red'}),
       (cook)-[:OWNS]->(meal:Deliverable:Favourite {id: 'meal'}),
       (shop:Activity {id: 'shop', work_hours: '2', position: 1, release_at: localdatetime('2027-01-04T08:00')}),
       (fry:Activity {id: 'fry', work_hours: 1.5, position: 2, deadline: date('2027-01-04')}),
       (nap:Activity {id: 'nap', work_hours: 1, release_at: datetime('2027-01-04T03:00[Europe/Amsterdam]')}),
       (shop)-[:PRODUCES]->(meal), (fry)-[:PRODUCES]->(meal), (nap)-[:ASSIGNED_TO]->(cook),
       (fry)-[:DEPENDS_ON]->(:Ticket:Problem {id: 'foreign', start: 'whenever'})<-[:WAITS_FOR]-(meal),
       (:Schedule {name: 'bus'})
"""


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        (figure_2_1(), {"j1": (0, 2), "j2": (2, 3), "j3": (3, 4), "j4": (0, 1), "j5": (1, 3), "j6": (4, 5)}),
        (figure_2_2(), {"j1": (0, 2, 3, 4), "j2": (2, 3), "j3": (4, 5), "j4": (0, 2)}),
        (
            house(),
            {"design": (0, WEEK), "garden": (WEEK, 3 * WEEK), "building": (WEEK, 4 * WEEK), "house": (0, 4.5 * WEEK)},
        ),
    ],
)
def test_the_worked_examples_through_neo4j_and_py2neo(graph, document, expected):
    graph.load(document)
    graph.sync()
    assert spans(graph.results()).items() >= expected.items()
    assert graph.violations() == []
    with warnings.catch_warnings(action="ignore"):
        import py2neo

        client = py2neo.Graph(graph.address.uri, auth=(graph.address.username, graph.address.password))
        rows = client.run("MATCH (n:Activity|Deliverable) RETURN n.id, coalesce(n.segments, [n.start, n.finish])")
        seen = {id: tuple(hours(time.iso_format()) for time in times) for id, times in rows}
        client.service.connector.close()
        del client, rows
        gc.collect()  # py2neo leaves sockets open.
    assert seen == spans(graph.results())


def test_the_critical_chain_is_one_pattern(graph):
    graph.load(figure_2_2())
    graph.sync()
    assert graph.run(CHAIN, id="j3") == [("j1",), ("j2",), ("j3",)]
    assert graph.run(CHAIN, id="j2") == [("j2",), ("j4",)]


@pytest.mark.usefixtures("graph_without_schema")
def test_a_graph_typed_in_by_hand_is_scheduled_and_otherwise_left_alone(graph):
    graph.run(BY_HAND)
    before = graph.plan()
    assert graph.sync()["written"] == 4
    assert spans(graph.results()) == {"nap": (2, 3), "shop": (8, 10), "fry": (10, 11.5), "meal": (8, 11.5)}
    assert hours(graph.results()["shop"]["due"]) == 22.5
    assert graph.plan() == before
    assert graph.run("MATCH ()-[:WAITS_FOR]->(n:Ticket:Problem), (:Schedule {name: 'bus'}) RETURN n.start") == [
        ("whenever",)
    ]


@pytest.mark.parametrize("preemption", [True, False])
def test_the_database_holds_what_the_engine_gives_whatever_it_held_before(graph, preemption):
    for seed in range(12):
        graph.run("MATCH (n:Activity|Deliverable|Role) SET n = n {.id, .start, .due, .segments, .problem, .component}")
        graph.run("MATCH ()-[link:!WAITS_FOR&!INTERRUPTED_BY]->() DELETE link")
        document = random_plan(seed, 30)
        kept = [
            [label, row["id"]]
            for label, rows in zip(("Role", "Deliverable", "Activity"), document.values(), strict=True)
            for row in rows
        ]
        graph.run(
            "MATCH (n:Activity|Deliverable|Role) WHERE none(l IN labels(n) WHERE [l, n.id] IN $kept) DETACH DELETE n",
            kept=kept,
        )
        graph.load(document)
        graph.sync(preemption=preemption)
        assert graph.results() == comparable(ppneo.schedule(document, now=NOW, preemption=preemption)), seed
        assert graph.violations() == [], seed
        assert graph.one("MATCH (s:Schedule) RETURN count(s)") == len(graph.components()), seed


@pytest.mark.parametrize("preemption", [True, False])
def test_calendars_and_links_pass_the_check_under_contention(graph, preemption):
    documents = [with_calendars_and_links(random_plan(seed), seed, prefix=f"{seed}-") for seed in range(150)]
    document = {name: [row for each in documents for row in each[name]] for name in documents[0]}
    graph.load(document)
    graph.sync(preemption=preemption)
    assert graph.violations() == []
    assert graph.results() == comparable(
        row for each in documents for row in ppneo.schedule(each, now=NOW, preemption=preemption)
    )


@pytest.mark.parametrize("full", [False, True])
def test_a_second_sync_writes_nothing(graph, full):
    graph.load(generate(600, 1))
    graph.run("CREATE (:Activity {work_hours: -1})")
    first = graph.sync()
    stored = "MATCH (n) WHERE NOT n:PpneoSingleton AND NOT n:PpneoRun RETURN n {.*}, [(n)-[r]->() | elementId(r)]"
    before = graph.run(stored)
    second = graph.sync(full=full)
    assert (first["jobs"], first["written"], first["problems"]) == (601, 601, 1)
    assert (second["jobs"], second["written"], second["problems"]) == (601, 0, 1)
    assert graph.run(stored) == before


def test_only_what_differs_is_written(graph):
    graph.load(house())
    graph.load(figure_2_1())
    graph.sync()
    versions = "MATCH (n {id: $id}), (s:Schedule {component: n.component}) RETURN s.version"
    house_before, other_before = graph.one(versions, id="house"), graph.one(versions, id="j1")
    graph.run("MATCH (n {id: 'plant'}) SET n.work_hours = 50")
    report = graph.sync()
    assert (report["written"], report["moved"]) == (4, 2)
    assert graph.one(versions, id="house") > house_before
    assert graph.one(versions, id="j1") == other_before


@pytest.mark.parametrize(
    "damage",
    [
        "MATCH (n {id: 'j1'}) SET n.finish = 'soon', n.segments = [1], n.dependent_roles = 'x', n.due = datetime()",
        "MATCH (n {id: 'j2'}) SET n:Late:Problem, n.problem = 7, n.component = [1] REMOVE n:Critical, n.start",
        "MATCH ()-[wait:WAITS_FOR|INTERRUPTED_BY]->() DELETE wait",
        "MATCH (a)-[:WAITS_FOR]->(b) CREATE (a)-[:WAITS_FOR]->(b)",
        "MATCH (s:Schedule) DELETE s",
        "MATCH (s:Schedule) SET s.writing = true, s.as_of = 'then', s.version = 'two'",
    ],
)
def test_results_that_were_tampered_with_are_restored(graph, damage):
    graph.load(figure_2_2())
    graph.sync()
    expected = graph.results()
    graph.run(damage)
    graph.sync()
    assert graph.results() == expected
    assert graph.run("MATCH (s:Schedule) RETURN s.writing, s.as_of = datetime($now)", now=NOW) == [(False, True)]


def test_components_merge_and_split(graph):
    graph.load(plan(activity("a"), activity("b"), activity("c", 1, "s")))
    graph.sync()
    apart = {frozenset("abr"), frozenset("cs")}
    assert graph.components() == apart
    larger = graph.one("MATCH (n {id: 'a'}) RETURN n.component")
    graph.run("MATCH (a {id: 'a'}), (c {id: 'c'}) CREATE (c)-[:DEPENDS_ON]->(a)")
    graph.sync()
    assert graph.run("MATCH (n:Activity|Role|Schedule) RETURN DISTINCT n.component") == [(larger,)]
    graph.run("MATCH ()-[link:DEPENDS_ON]->() DELETE link")
    graph.sync()
    assert graph.components() == apart
    graph.run("MATCH (n:Activity|Role) DETACH DELETE n")
    graph.sync()
    assert graph.one("MATCH (s:Schedule) RETURN count(s)") == 0


@pytest.mark.parametrize("only", ["j3", "r"])
def test_only_does_one_component(graph, only):
    graph.load(house())
    graph.load(figure_2_2())
    assert graph.sync(only=only)["jobs"] == 4
    assert set(spans(graph.results())) == {"j1", "j2", "j3", "j4"}
    with pytest.raises(ppneo.PpneoError, match="no job or role 'j9'"):
        graph.sync(only="j9")


def test_only_follows_a_long_ladder_of_diamonds(graph):
    steps = [
        activity(f"{side}{n}", 0, None, depends_on=[f"l{n - 1}", f"r{n - 1}"] * bool(n))
        for n in range(1100)
        for side in "lr"
    ]
    graph.load(plan(*steps))
    assert graph.sync(only="l500")["jobs"] == 2200


def test_batches_do_not_change_the_answer(graph, monkeypatch, tmp_path):
    monkeypatch.setenv("PPNEO_BATCH_SIZE", "70")
    graph.load(generate(700, 2, 50))
    graph.load(generate(300, 3, 300))
    assert graph.sync()["jobs"] == 1000
    graph.run(
        "MATCH (n:Deliverable) WITH n ORDER BY n.id LIMIT 120 WITH collect(n) AS all "
        "UNWIND all[20..] AS n WITH n, all[0] AS first CREATE (n)-[:DEPENDS_ON]->(first)"
    )
    assert graph.sync(now=at(5))["jobs"] == 1000
    assert graph.results() == graph.fresh(tmp_path, now=at(5))
    assert graph.is_whole()


def test_now_is_the_clock_rounded_down(graph, monkeypatch):
    monkeypatch.setenv("PPNEO_NOW_STEP", "86400")
    graph.load(plan(activity("a")))
    earliest = ORIGIN.now(ORIGIN.tzinfo) - timedelta(days=1)
    graph.sync(now=None)
    start = graph.results()["a"]["start"]
    assert earliest < start <= ORIGIN.now(ORIGIN.tzinfo)
    assert (start.hour, start.minute, start.second) == (0, 0, 0)


def test_two_syncs_at_once_leave_one_schedule(graph, tmp_path):
    graph.load(generate(2000, 4))
    command = [sys.executable, "-m", "ppneo", "sync", "--now", NOW]
    processes = [subprocess.Popen(command) for _ in range(2)]
    assert sorted(process.wait() for process in processes) in ([0, 0], [0, 2])
    assert graph.results() == graph.fresh(tmp_path)
