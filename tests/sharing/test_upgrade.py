"""A graph of format 1, as that release wrote it: see format_1/record.py."""

import json
import re
from pathlib import Path

import pytest

from ppneo.store import upgrade
from ppneo.store.errors import NotWriterError
from ppneo.store.lease import Lease
from ppneo.store.saved_queries import NAMES as QUERIES
from ppneo.store.saved_queries import SavedQuery
from ppneo.store.statements import statement
from tests.support.foreign import everything
from tests.support.plans import NOW

FIXTURE = Path(__file__).parent / "format_1"
OLD_EDITS = {file.stem: file.read_text() for file in sorted((FIXTURE / "edits").glob("*.cypher"))}
# 80 jobs, 16 roles, 8 people and 2 calendars; the house has 14 of those, and "shop" has no component yet.
SCHEDULED_BESIDES_THE_HOUSE = 106 - 14 - 1
WAITING_FOR_A_SYNC = {"fry", "shop", "wash"}
QUERIES_SINCE_FORMAT_1 = ("today", "finished", "workload", "attention", "slipped", "at_risk", "forecast")


@pytest.fixture
def old(graph_without_schema):
    graph = graph_without_schema
    for each in (FIXTURE / "graph.cypher").read_text(encoding="utf-8").split(";\n"):
        graph.run(each)
    return graph


def exported(cli, tmp_path):
    assert cli("export", tmp_path / "plan.json").code == 0
    return json.loads((tmp_path / "plan.json").read_text(encoding="utf-8"))


def example_of(graph, text):
    """The parameters in a statement's second line. The shops have a painter already."""
    return graph.one("RETURN " + re.search(r"// :param (.*)", text)[1].replace("painter", "glazier"))


def test_it_is_read_as_it_is_and_upgraded_with_nothing_lost(old, cli, tmp_path):
    def answers():
        values = {"job": "job=bakery", "person": "person=installer"}
        queries = [SavedQuery(name) for name in QUERIES if name not in QUERIES_SINCE_FORMAT_1]
        return {
            query.name: cli("query", query.name, *filter(None, map(values.get, query.parameters)), "--json").json[
                "rows"
            ]
            for query in queries
        }

    def would_delete():
        return cli("import", "examples/house.json", "--replace", "--dry-run", "--json").json["deleted"]

    as_exported_then = json.loads((FIXTURE / "exported.json").read_text(encoding="utf-8"))
    untouched, results = everything(old), old.results()
    before = answers()
    assert exported(cli, tmp_path) == as_exported_then
    assert {name for name, rows in before.items() if not rows} == {"holds_up"}
    assert would_delete() == SCHEDULED_BESIDES_THE_HOUSE
    assert everything(old) == untouched

    upgraded = cli("init")
    assert (upgraded.code, upgraded.out.count("Dropped the unique constraint")) == (0, 6)
    assert (old.results(), answers(), exported(cli, tmp_path)) == (results, before, as_exported_then)
    assert would_delete() == SCHEDULED_BESIDES_THE_HOUSE

    report = old.sync()
    assert (report["jobs"], report["written"], report["left_alone"]) == (80, len(WAITING_FOR_A_SYNC), 0)
    assert old.results() == old.fresh(tmp_path)
    assert old.is_whole()
    assert cli("partition", "--parts", 2).code == 0


def test_what_format_1_never_wrote_to_does_not_become_ours(old):
    theirs = "MATCH (n {theirs: true}) RETURN labels(n), properties(n) ORDER BY labels(n)"
    old.run(
        "CREATE (:Schedule {component: 'backup', theirs: true}), (:Person {partition: 3, theirs: true}),"
        "       (:Activity {component: 'billing', start: 'dawn', capacity: 2, turn: 1, theirs: true})"
    )
    before = old.run(theirs)
    assert old.sync()["left_alone"] == 1
    assert old.run(theirs) == before


@pytest.mark.parametrize("upgraded_first", [True, False])
def test_the_edit_statements_of_format_1_keep_working(old, tmp_path, upgraded_first):
    if upgraded_first:
        old.sync()
    order = sorted(OLD_EDITS, key=lambda name: name.startswith("delete"))
    for name in order:
        assert old.one(OLD_EDITS[name], **example_of(old, OLD_EDITS[name])) is None, name
    unlinked = dict.fromkeys(["deliverable", "role", "properties"])
    old.run(OLD_EDITS["add_activity"], id="loose", **unlinked)
    old.run(OLD_EDITS["add_dependency"], id="loose", on="paint", type=None, lag_hours=None, elapsed=None)
    if upgraded_first:
        old.edit("change_job", id="paint", work_hours=4)
    assert old.sync()["left_alone"] == 0
    assert {"paint", "shed", "loose"} <= old.results().keys()
    assert old.results() == old.fresh(tmp_path)
    assert old.is_whole()


def test_the_present_edit_statements_take_the_same_parameters_and_work_before_the_upgrade(old, tmp_path):
    for name in sorted(OLD_EDITS, key=lambda name: name.startswith("delete")):
        text = statement(f"edits/{name}")
        assert set(re.findall(r"\$(\w+)", text)) == set(re.findall(r"\$(\w+)", OLD_EDITS[name]))
        assert old.one(text, **example_of(old, text)) is None, name
    assert old.sync()["left_alone"] == 0
    assert old.results() == old.fresh(tmp_path)
    assert old.is_whole()


def test_an_upgrade_that_was_cut_short_is_finished_by_the_next_command(old, cli, monkeypatch, tmp_path):
    write_each, plan = upgrade.write_each, exported(cli, tmp_path)

    def half(database, name, nodes):
        write_each(database, name, nodes[::2])
        if name == "upgrade/mark_nodes":
            raise KeyboardInterrupt

    with monkeypatch.context() as cut_short:
        cut_short.setattr(upgrade, "write_each", half)
        assert cli("sync", "--now", NOW).code == 130
    assert old.one("MATCH (graph:PpneoSingleton {name: 'graph'}) RETURN graph.format") == 2
    assert exported(cli, tmp_path) == plan
    report = old.sync()
    assert (report["jobs"], report["written"], report["left_alone"]) == (80, len(WAITING_FOR_A_SYNC), 0)
    assert old.one("RETURN COUNT { (:Schedule) }") == len(old.components())


def test_the_upgrade_takes_the_lease_from_a_writer_of_format_1(old, cli):
    writer = Lease(old.database, "serve")
    assert writer.take()
    cli("init")
    with pytest.raises(NotWriterError):
        writer.write(lambda _: None)


def test_names_that_the_new_format_reserves_stop_the_upgrade_until_they_are_adopted(old, cli):
    old.run(
        """
        MATCH (role:Role {id: 'cook'})<-[link:ASSIGNED_TO]-(job {id: 'fry'}), (person {id: 'chef'}), (c {id: 'kitchen'})
        SET role.capacity = 'large', link.units = 'kg', job.actual_start = 'noon', job.capacity = 3
        CREATE (job)-[:CAN_BE_DONE_BY]->(role), (person)-[:FOLLOWS]->(c)
        """
    )
    before = everything(old)
    for command in (["sync"], ["init"], ["serve"], ["edit", "finish_activity", "fry"], ["partition", "--parts", 2]):
        refused = cli(*command)
        assert refused.code == 2
        named = re.findall(r"[:,] ([\w ]+) \(on 1,", refused.err)
        assert named == ["CAN_BE_DONE_BY", "FOLLOWS from a person", "actual_start", "capacity", "units"]
    assert everything(old) == before
    assert old.sync(adopt=True)["jobs"] == 80
    assert cli("init").code == 0


def test_only_label_keeps_the_upgrade_off_the_other_nodes(old, cli):
    old.run("MATCH (n) WHERE n.id STARTS WITH 'cafe:' SET n:Plan")
    others = "MATCH (n:(Activity|Deliverable|Role|Person|Calendar)&!Plan) RETURN labels(n), properties(n)"
    before = old.run(others)
    cli("init", "--only-label", "Plan")
    assert old.sync()["jobs"] == 9
    assert old.run(others) == before


def test_a_label_that_no_node_has_stops_the_upgrade(old, cli):
    before = everything(old)
    refused = cli("init", "--only-label", "Plan")
    assert (refused.code, everything(old)) == (2, before)
    assert "no job or role has the label 'Plan'" in refused.err

    cli("init")
    assert "The label is missing on" in cli("init", "--only-label", "Plan").err
    upgraded = everything(old)
    refused = cli("import", "examples/house.json")
    assert (refused.code, everything(old)) == (2, upgraded)
    assert "lacks the label" in refused.err


def test_a_key_that_somebody_typed_is_upgraded_and_their_own_values_are_kept(old, cli, tmp_path):
    old.run(
        """
        MATCH (job {id: 'roof'}), (schedule:Schedule {component: job.component}), (n {component: job.component})
        WITH schedule, collect(n) AS nodes
        FOREACH (n IN nodes | SET n.component = 'backup')
        CREATE (schedule)-[:SAVES]->(:Disk)
        """
    )
    old.run("MATCH (role:Role {id: 'cook'}) CREATE (:Person {id: 'ann', partition: 'tenant-9'})-[:HAS_ROLE]->(role)")
    report = old.sync()
    assert (report["jobs"], report["left_alone"]) == (80, 0)
    assert old.results() == old.fresh(tmp_path)
    cli("partition", "--parts", 2)
    assert old.one("MATCH (ann:Person {id: 'ann'}) RETURN ann.partition") == "tenant-9"
    assert old.one("RETURN COUNT { (:Schedule {component: 'backup'})-[:SAVES]->(:Disk) }") == 1
