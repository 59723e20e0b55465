"""`plugin refuse-cycles`. The engine is the independent judge of what a cycle is."""

import random
from collections import Counter

import pytest
from neo4j.exceptions import ConstraintError

import ppneo
from ppneo.arrays import distinct
from ppneo.store.plans import read_draft
from ppneo.store.statements import statement
from ppneo.sync.cycle_guard import cycles_of
from tests.support.plans import activity, plan

LINK = "MATCH (job {id: $job}), (other {id: $other}) CREATE (job)-[:DEPENDS_ON {type: $type}]->(other)"
MOVE = """
MATCH (job {id: $job}), (parent:Deliverable {id: $deliverable})
OPTIONAL MATCH (job)-[old:PRODUCES|PART_OF]->() DELETE old
FOREACH (_ IN CASE WHEN job:Activity THEN [1] END | CREATE (job)-[:PRODUCES]->(parent))
FOREACH (_ IN CASE WHEN job:Deliverable THEN [1] END | CREATE (job)-[:PART_OF]->(parent))
"""
EDITS = [
    *[LINK] * 5,
    MOVE,
    "MATCH ({id: $job})-[link:DEPENDS_ON]->() SET link.type = $type",
    "MATCH ({id: $job})-[link:PRODUCES|PART_OF]->() DELETE link",
    "MATCH (job:Activity {id: $job}) SET job.position = $number",
    "MATCH (job:Activity {id: $job}) SET job.done = $number = 0",
    "MATCH (job:Activity {id: $job}) SET job.spent_hours = $number % 2 * 0.5",
    "MATCH (job:Deliverable {id: $deliverable}) SET job.sequential = $number < 2",
]


@pytest.fixture
def refusing(graph, cli):
    assert cli("plugin", "refuse-cycles", "on").out == "The plugin is loaded, and refusing cycles.\n"
    return graph


def link(graph, job, other):
    graph.run(LINK, job=job, other=other, type=None)


def test_it_is_off_until_asked_for_and_then_names_the_cycle(graph, cli):
    graph.load(plan(activity("a"), activity("b", depends_on="a"), activity("c", depends_on="b"), activity("free")))
    link(graph, "free", "free")
    cli("plugin", "refuse-cycles", "on")
    with pytest.raises(ConstraintError) as refusal:
        link(graph, "a", "c")
    assert refusal.value.message == (
        "That would close a cycle: 'a' waits for 'c', which waits for 'b', which waits for 'a'."
    )
    assert graph.one("MATCH ()-[link:DEPENDS_ON]->() RETURN count(link)") == 3

    cli("plugin", "refuse-cycles", "off")
    link(graph, "a", "c")
    assert graph.sync()["problems"] == 4


def test_a_cycle_that_was_there_may_be_edited_and_mended_but_not_widened(graph, cli):
    graph.load(plan(activity("a", depends_on="b"), activity("b", depends_on="a"), activity("c", depends_on="a")))
    cli("plugin", "refuse-cycles", "on")
    graph.run("MATCH (n {id: 'a'}) SET n.position = 3")
    with pytest.raises(ConstraintError, match="'c' waits for 'a', which waits for 'b', which waits for 'c'"):
        link(graph, "b", "c")
    graph.run("MATCH ({id: 'a'})-[link:DEPENDS_ON]->() DELETE link")
    assert graph.sync()["problems"] == 0


def test_an_import_with_a_long_cycle_is_refused_in_one_short_sentence(refusing):
    ring = [activity(f"j{n}", depends_on=f"j{(n + 1) % 50}") for n in range(50)]
    with pytest.raises(ppneo.PpneoError, match=r"^That would close a cycle: .* 29 more in a row, which waits for"):
        refusing.load(plan(*ring))


def test_a_transaction_is_judged_by_all_that_was_committed_while_it_was_open(refusing):
    refusing.load(plan(*map(activity, "abcd")))
    link(refusing, "b", "c")
    link(refusing, "d", "a")
    with refusing.driver.session() as session, pytest.raises(ConstraintError), session.begin_transaction() as slow:
        slow.run(LINK, job="a", other="b", type=None).consume()
        link(refusing, "c", "d")
        slow.commit()


def test_it_refuses_exactly_what_the_engine_calls_a_cycle(refusing):
    verdicts = Counter()
    for seed in range(6):
        rng = random.Random(seed)
        deliverables = [{"id": "d0"}, {"id": "d1", "part_of": "d0"}, {"id": "d2"}, {"id": "d3"}]
        activities = [activity(f"a{n}", 1, None, produces=f"d{n % 3}") for n in range(6)]
        refusing.run("MATCH (n:!PpneoSingleton) DETACH DELETE n")
        refusing.load(plan(*activities, deliverables=deliverables))
        ids = [job["id"] for job in deliverables + activities]
        for _ in range(45):
            edit = rng.choice(EDITS)
            values = {"job": rng.choice(ids), "other": rng.choice(ids), "deliverable": rng.choice(ids[:4])}
            values |= {"type": rng.choice(["FS", "SS", "FF", "SF"]), "number": rng.randrange(4)}
            closes_cycle, is_refused = verdicts_on(refusing, edit, values)
            assert is_refused == closes_cycle, (seed, edit, values)
            verdicts[edit is LINK, is_refused] += 1
    assert min(verdicts.values()) > 5
    assert len(verdicts) == 4


def verdicts_on(graph, edit, values):
    """Whether the engine finds a cycle after the edit, and whether its commit is refused."""
    with graph.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run(edit, values).consume()

        def run(name, **parameters):
            return list(transaction.run(statement(name), parameters))

        jobs = distinct(transaction.run("MATCH (n:Activity|Deliverable) RETURN id(n)").value())
        closes_cycle = bool(cycles_of(read_draft(run, jobs)).tangles)
        try:
            transaction.commit()
        except ConstraintError:
            return closes_cycle, True
    return closes_cycle, False
