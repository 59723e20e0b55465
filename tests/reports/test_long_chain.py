"""One deliverable of 10,000 activities in a row, beside the house."""

import pytest

from ppneo.store.saved_queries import SavedQuery
from tests.support.graph import Graph
from tests.support.plans import house, role

STEPS = [f"step{number:05}" for number in range(10_000)]
HITS_PER_ROW = 100


@pytest.fixture(scope="module")
def stored(neo4j_address):
    document = house()
    document["roles"].append(role("walker"))
    document["people"] = [{"id": "walker", "roles": ["walker"]}, {"id": "gardener", "roles": ["gardener"]}]
    steps = [{"id": id, "work_hours": 1} for id in STEPS]
    document["deliverables"].append({"id": "walk", "owner": "walker", "activities": steps})
    with pytest.MonkeyPatch.context() as monkeypatch, Graph.emptied(neo4j_address, monkeypatch) as graph:
        graph.load(document)
        graph.sync()


@pytest.fixture
def graph(stored, neo4j_address, monkeypatch):
    with Graph.opened(neo4j_address, monkeypatch) as graph:
        yield graph


def operators(profile):
    yield profile
    for child in profile.get("children", ()):
        yield from operators(child)


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        *((name, {STEPS[2]: 3, "walk": 10_001}) for name in ("chain", "chain_graph", "path", "path_graph")),
        ("holds_up", {STEPS[-3]: 3, STEPS[0]: 10_000}),
        ("slack", {"garden": 2, "walk": 10_001}),
        ("agenda", {"gardener": 1, "walker": 10_000}),
    ],
)
def test_a_query_starts_from_an_index_and_reads_in_proportion_to_its_answer(graph, name, sizes):
    query = SavedQuery(name)
    for id, size in sizes.items():
        rows, summary, _ = graph.driver.execute_query(f"PROFILE {query.text}", {query.parameters[0]: id})
        steps = list(operators(summary.profile))
        assert len(rows) == size
        assert [step["operatorType"] for step in steps if "Scan" in step["operatorType"]] == []
        assert sum(step["dbHits"] for step in steps) <= HITS_PER_ROW * size


def test_the_commands_keep_the_order_and_why_stays_short(graph, cli):
    for command in ("chain", "path"):
        assert [row["id"] for row in cli(command, "walk", "--json").json["rows"]] == [*STEPS, "walk"]
    told = cli("why", "walk").out.splitlines()
    assert len(told) < 40
    assert told[-1] == "- The chain goes on from there; `ppneo chain` lists all of it."
