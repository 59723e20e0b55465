"""`ppneo improve` on the graph: applying, clearing, races with edits, explanations, and the service."""

import json
import logging

import pytest

import ppneo
from ppneo.sync.stored_order import StoredOrder
from tests.improving.test_search import two_orders
from tests.support.graph import comparable
from tests.support.plans import NOW, activity, hours, plan, role
from tests.support.processes import eventually

TURNS = "MATCH (n:Activity) RETURN count(n.turn)"


def improve(**options):
    with ppneo.connect() as connection:
        return connection.improve(now=NOW, **{"iterations": 60} | options)


@pytest.fixture
def synced(graph):
    """Two components. In the second, the usual rule gives the quick role to the job that needs it less."""
    document = two_orders()
    document["roles"] += [role("quick"), role("slow")]
    document["activities"] += [
        activity("c1", 2, [], candidates=["quick", {"id": "slow", "work_hours": 3}]),
        activity("c2", 2, [], candidates=["quick", {"id": "slow", "work_hours": 9}]),
    ]
    graph.load(document)
    graph.sync()
    return graph


@pytest.mark.parametrize("preemption", [True, False])
def test_a_sync_gives_the_figures_that_were_applied_and_clear_brings_the_old_ones_back(synced, tmp_path, preemption):
    synced.sync(preemption=preemption)
    old_plan, old_results = synced.plan(), synced.results()
    assert not improve(preemption=preemption)["applied"]
    assert synced.plan() == old_plan

    found = improve(apply=True, preemption=preemption, out=tmp_path / "out.json")
    assert (found["applied"], found["improved_components"], hours(found["finish"])) == (True, 2, 7)
    synced.sync(preemption=preemption)
    results = synced.results()
    assert {each["id"]: each["finish"] for each in found["projects"]} == {id: results[id]["finish"] for id in results}
    assert (results["c1"]["chosen_role"], hours(results["c1"]["finish"])) == ("slow", 3)
    assert results == comparable(ppneo.schedule(tmp_path / "out.json", now=NOW, preemption=preemption))
    assert synced.violations() == []

    assert improve(clear=True) == {"cleared": 8}
    synced.sync(preemption=preemption)
    assert (synced.plan(), synced.results()) == (old_plan, old_results)


def test_only_touches_one_component_and_no_node_of_another_program(synced):
    synced.run("CREATE (:Activity {id: 'theirs', start: 'soon', turn: 7})")
    found = improve(apply=True, only="c1")
    assert [project["id"] for project in found["projects"]] == ["c2", "c1"]
    assert improve(clear=True, only="a1") == {"cleared": 0}
    assert improve(clear=True) == {"cleared": 2}
    assert synced.one("MATCH (n {id: 'theirs'}) RETURN n.turn") == 7


def test_a_component_that_changes_during_the_search_keeps_its_order(synced, cli, monkeypatch):
    search, edited = StoredOrder.improve, ["c1"]

    def search_while_somebody_edits(*arguments):
        found = search(*arguments)
        synced.run("MATCH (n:Activity) WHERE n.id IN $ids SET n.work_hours = n.work_hours + 1", ids=edited)
        return found

    monkeypatch.setattr(StoredOrder, "improve", search_while_somebody_edits)
    answer = cli("improve", "--apply", "--now", NOW, "--iterations", 60, "--json")
    assert (answer.code, answer.json["improved_components"], synced.one(TURNS)) == (1, 1, 6)
    assert "1 of the components changed during the search" in answer.err

    answer = cli("improve", "--apply", "--now", NOW, "--iterations", 60, "--only", "c1")
    assert (answer.code, synced.one(TURNS)) == (2, 6)
    assert "The plan changed during the search, so nothing was stored" in answer.err


def test_why_and_diff_say_that_a_turn_decided(synced, cli):
    cli("baseline", "save", "before")
    improve(apply=True)
    synced.sync()
    assert "That goes first because it has the earlier turn (1 against " in cli("why", "a1").out
    assert "the candidate that `ppneo improve` chose" in cli("why", "c1").out
    because = {job["id"]: job["because"] for job in cli("diff", "--json").json["moved"]}
    assert "turn of" in because["a1"]

    synced.edit("add_activity", id="new", role="r", work_hours=1)
    synced.sync()
    assert '"new" has none, and is fitted in' in cli("why", "new").out


def test_why_says_that_turns_decided_between_two_jobs_without_one(graph, cli):
    """By the usual rule `long` would go first, since more work waits for it."""
    graph.load(
        plan(
            activity("short", 2),
            activity("long", 2),
            activity("first", 1, "s", turn=1, depends_on=["short"]),
            activity("second", 9, "s", turn=2, depends_on=["long"]),
        )
    )
    graph.sync()
    assert "That goes first because of the turns: neither has one" in cli("why", "long").out


@pytest.mark.parametrize("ending", ["json", "xlsx", "xml"])
def test_the_order_survives_an_export_and_an_import(synced, cli, tmp_path, ending):
    stored = "MATCH (n:Activity) RETURN n.id, n.turn, n.ppneo_turn_role ORDER BY n.id"
    improve(apply=True)
    synced.sync()
    turns = synced.run(stored)
    assert cli("export", tmp_path / f"plan.{ending}").code == 0
    improve(clear=True)
    assert cli("import", tmp_path / f"plan.{ending}").code == 0
    assert synced.run(stored) == turns


def test_the_service_applies_an_order_only_where_it_gains_enough(synced, serve, caplog, tmp_path):
    caplog.set_level(logging.INFO, "ppneo")
    serve(improve_every=3600, improve_gain_hours=1.5)
    eventually(lambda: any("Improved the order of 1 component" in each.message for each in caplog.records), seconds=240)
    synced.converges(tmp_path)
    turns = {job["id"] for job in json.loads((tmp_path / "fresh.json").read_text())["activities"] if "turn" in job}
    assert turns == {"a1", "a2", "a3", "a4", "b1", "b2"}
