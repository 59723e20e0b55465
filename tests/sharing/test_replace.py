"""What an import may change or delete in a database that it shares."""

import json

import pytest

from tests.support.foreign import everything
from tests.support.plans import activity, plan

IDS = "MATCH (n:Activity|Deliverable|Role|Person|Calendar) RETURN n.id ORDER BY n.id"
ACCESS_CONTROL = """
CREATE (:Person {id: 'root'})-[:HAS_ROLE]->(:Role {id: 'admin'}), (:Role {id: 'viewer'}),
       (:Person {id: 'guest'}), (:Calendar {id: 'holidays'})
"""
ONLY_A = {"activities": [{"id": "a"}]}


@pytest.fixture
def imported(graph, cli, tmp_path):
    def run(document, *flags):
        (tmp_path / "plan.json").write_text(json.dumps(document))
        return cli("import", tmp_path / "plan.json", *flags)

    return run


def ids(graph):
    return [id for (id,) in graph.run(IDS)]


def test_replace_deletes_what_ppneo_made_or_scheduled_and_names_it(graph, imported):
    imported(plan(activity("a"), activity("b")) | {"people": [{"id": "mason"}], "calendars": [{"id": "site"}]})
    graph.run(ACCESS_CONTROL)
    graph.run("CREATE (:Activity {id: 'typed'})-[:ASSIGNED_TO]->(:Role {id: 'typist'})")
    graph.sync()
    graph.run("CREATE (:Activity {id: 'unsynced'})")
    replaced = imported(ONLY_A, "--replace", "--json")
    assert ids(graph) == ["a", "admin", "guest", "holidays", "root", "unsynced", "viewer"]
    deleted = sorted(node["id"] for node in replaced.json["deleted_nodes"])
    assert deleted == ["b", "mason", "r", "s", "site", "typed", "typist"]
    assert all(repr(id) in replaced.err for id in deleted)
    assert "Kept 4 nodes that ppneo neither made nor scheduled" in replaced.err
    assert graph.one("RETURN COUNT { (:Person {id: 'root'})-[:HAS_ROLE]->(:Role {id: 'admin'}) }") == 1


@pytest.mark.parametrize(
    "foreign",
    [
        "MATCH (n {id: 'b'}) CREATE (:Invoice)-[:BILLS]->(n)",
        "MATCH (n {id: 'b'}) CREATE (n)-[:DEPENDS_ON]->(:Ticket)",
        "MATCH (n {id: 'b'}), (other {id: 'a'}) CREATE (n)-[:SEE_ALSO]->(other)",
        "MATCH (n {id: 'b'}) CREATE (:Activity {start: 'dawn'})-[:WAITS_FOR]->(n)",
        "MATCH (n {id: 'b'}) CREATE (:Person)-[:FOLLOWS]->(n)",
    ],
)
def test_a_node_with_a_foreign_relationship_goes_only_with_detach(graph, imported, foreign):
    imported(plan(activity("a"), activity("b", depends_on="a")))
    graph.sync()
    graph.run(foreign)
    kept = imported(ONLY_A, "--replace")
    assert "Kept 1 node with foreign relationships; --detach deletes them:\n  Activity 'b', with " in kept.err
    assert list(filter(None, ids(graph))) == ["a", "b"]
    assert "  Activity 'b', with " in imported(ONLY_A, "--replace", "--detach").err
    assert list(filter(None, ids(graph))) == ["a"]


def test_a_person_of_the_plan_keeps_a_role_that_another_program_gave_them(graph, imported):
    document = plan(activity("a")) | {"people": [{"id": "mason", "roles": ["r"]}]}
    imported(document)
    graph.run("MATCH (n {id: 'mason'}) CREATE (n)-[:HAS_ROLE]->(:Role {id: 'admin'})")
    graph.sync()
    imported(document, "--replace")
    imported(ONLY_A, "--replace")
    assert graph.run("MATCH (a)-[:HAS_ROLE]->(b) RETURN a.id, b.id") == [("mason", "admin")]


def test_a_dry_run_writes_nothing_and_foretells_the_real_one(graph, imported):
    imported(plan(activity("a"), activity("b", depends_on="a"), activity("c"), activity("d")))
    graph.run(ACCESS_CONTROL)
    graph.run("MATCH (n {id: 'd'}) CREATE (:Invoice)-[:BILLS]->(n)")
    graph.sync()
    shorter, before = plan(activity("a", 5, "s"), activity("b"), activity("new")), everything(graph)
    dry = imported(shorter, "--replace", "--dry-run", "--json")
    assert everything(graph) == before
    real = imported(shorter, "--replace", "--json")
    assert dry.json == real.json
    assert dry.err.replace("Would delete", "Deleted").replace("Would keep", "Kept") == real.err
    assert real.json["deleted_links"] == [{"type": "DEPENDS_ON", "from": "b", "to": "a"}]
    assert [node["id"] for node in real.json["deleted_nodes"]] == ["c"]


@pytest.mark.usefixtures("graph_without_schema")
def test_a_dry_run_does_not_even_initialise(graph, imported):
    assert imported(ONLY_A, "--replace", "--dry-run").out == "Would import 1 job and 0 roles. Nothing was written.\n"
    assert everything(graph)[0] == graph.run("SHOW CONSTRAINTS") == []


@pytest.mark.parametrize(
    ("stored", "document", "words"),
    [
        ("(:Activity {id: 'a', start: 'dawn'})", ONLY_A, "with results that ppneo did not write"),
        ("(:Activity {id: 'a'}), (:Activity {id: 'a'})", ONLY_A, "stored 2 times"),
        ("(:Person {id: 'p', name: 'Theirs'})", {"people": [{"id": "p", "name": "Ours"}]}, "with another name"),
        ("(:Person {id: 'p'})", {"people": [{"id": "p", "name": "Ours"}]}, "with another name"),
        (
            "(:Calendar {id: 'c', timezone: 'Asia/Tokyo'})",
            {"calendars": [{"id": "c", "timezone": "UTC"}], "activities": [{"id": "a", "calendar": "c"}]},
            "with another timezone",
        ),
    ],
)
def test_an_import_that_would_overwrite_a_foreign_namesake_is_refused(graph, cli, imported, stored, document, words):
    cli("init")
    graph.run(f"CREATE {stored}")
    before = everything(graph)
    refused = imported(document)
    assert (refused.code, words in refused.err, "--prefix" in refused.err) == (2, True, True)
    assert everything(graph) == before


def test_an_import_may_give_a_stored_person_a_role(graph, imported):
    graph.run("CREATE (:Person {id: 'p', email: 'p@example.org'})")
    assert imported(plan() | {"people": [{"id": "p", "name": "Mason", "roles": ["r"]}]}).code == 0
    assert graph.run("MATCH (p:Person) RETURN p.email, p.name, COUNT { (p)-->() }") == [("p@example.org", "Mason", 1)]
    imported(ONLY_A, "--replace")
    assert ids(graph) == ["a", "p"]


def test_detach_alone_is_refused(cli):
    assert "goes with --replace" in cli("import", "examples/house.json", "--detach").err
