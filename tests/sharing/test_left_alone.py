"""Nodes that come with results of their own, `sync --adopt`, and `init --only-label`."""

import json

import pytest

import ppneo
from tests.support.foreign import everything
from tests.support.graph import comparable
from tests.support.plans import NOW, house
from tests.support.processes import eventually

TYPED = "MATCH (n {id: 'paint'}) RETURN labels(n), properties(n), COUNT { (n)--() }"
LABELLED = "MATCH (n:Activity|Deliverable|Role|Person|Calendar) RETURN DISTINCT $label IN labels(n)"


@pytest.mark.parametrize(
    ("typed", "named"),
    [
        ("SET n.start = date('2027-03-01')", "start"),
        ("SET n.problem = 'knee', n.due = 3", "due, problem"),
        ("SET n.component = 'billing'", "component"),
        ("SET n.partition = 'tenant-9'", "partition"),
        ("SET n:Critical", "Critical"),
        ("WITH n MATCH (other {id: 'roof'}) CREATE (n)-[:WAITS_FOR]->(other)", "WAITS_FOR"),
    ],
)
def test_a_new_job_with_a_result_is_left_alone_and_reported_until_it_is_adopted(built, cli, tmp_path, typed, named):
    expected = built.results()
    built.run("MATCH (d {id: 'building'}) CREATE (n:Activity {id: 'paint', work_hours: 8})-[:PRODUCES]->(d) " + typed)
    before = built.run(TYPED)
    built.run("MATCH (n {id: 'house'}) REMOVE n.finish")

    synced = cli("sync", "--now", NOW)
    assert (synced.code, synced.out) == (1, "10 jobs in 1 component: 1 written, 0 problems, 1 left alone.\n")
    assert f"Activity 'paint' holds {named}, which ppneo did not write." in synced.err
    assert all(mend in synced.err for mend in ("release_at", "fixed_start", "--only-label", "--adopt"))
    assert built.run(TYPED) == before
    assert built.one("MATCH (n {id: 'house'}) RETURN n.finish").to_native() == expected["house"]["finish"]
    status = cli("status", "--json")
    assert (status.code, status.json["left_alone"]) == (1, 1)

    assert cli("sync", "--now", NOW, "--adopt").out.endswith(", 1 adopted.\n")
    assert cli("sync", "--now", NOW).code == 0
    assert built.results() == built.fresh(tmp_path)
    assert built.results()["paint"]["finish"] > expected["roof"]["finish"]


def test_a_start_typed_on_a_job_that_an_edit_has_just_added_is_kept_too(built):
    built.edit("add_activity", id="paint", deliverable="building")
    built.run("MATCH (n {id: 'paint'}) SET n.start = 'Monday'")
    assert built.sync()["left_alone"] == 1
    built.run("MATCH (n {id: 'paint', start: 'Monday'}) REMOVE n.start")
    assert (built.sync()["jobs"], built.is_whole()) == (11, True)


def test_only_adopts_the_one_node_that_it_names(built):
    built.run("CREATE (:Activity {id: 'paint', start: 1}), (:Activity {id: 'run', start: 2})")
    with pytest.raises(ppneo.PpneoError, match="'paint' holds start"):
        built.sync(only="paint")
    assert built.sync(only="paint", adopt=True)["jobs"] == 1
    assert built.run("MATCH (n:Activity) WHERE n.start IN [1, 2] RETURN n.id") == [("run",)]


def test_the_service_logs_what_it_leaves_alone_and_takes_it_in_once_mended(built, serve, caplog, tmp_path):
    serve()
    built.run("CREATE (:Activity {id: 'paint', start: 'Monday'})")
    eventually(lambda: "Activity 'paint' holds start" in caplog.text)
    built.run("MATCH (n {id: 'paint', start: 'Monday'}) REMOVE n.start")
    built.converges(tmp_path)


def test_partitioning_skips_people_outside_the_plan_and_reports_those_inside(built, cli):
    people = "MATCH (n:Person) RETURN n.id, n.partition ORDER BY n.id"
    built.run("CREATE (:Person {id: 'guest'}), (:Person {id: 'tenant', partition: 'tenant-9'})")
    assert cli("partition", "--parts", 1).code == 0
    built.run("MATCH (role {id: 'owner'}) CREATE (:Person {id: 'owner', partition: 'tenant-3'})-[:HAS_ROLE]->(role)")
    reported = cli("partition", "--parts", 1)
    assert (reported.code, "Person 'owner' holds partition" in reported.err) == (1, True)
    assert built.run(people) == [("guest", None), ("owner", "tenant-3"), ("tenant", "tenant-9")]
    built.sync(adopt=True)
    assert cli("partition", "--parts", 1).code == 0
    assert built.run(people) == [("guest", None), ("owner", 0), ("tenant", "tenant-9")]


def test_imports_and_edits_add_the_label_whatever_its_text(graph, cli):
    label = "Our `plan`) DELETE n //"
    assert cli("init", "--only-label", label, "--json").json["only_label"] == label
    cli("import", "examples/cafe.csv")
    graph.edit("add_role", id="painter", person="somebody")
    graph.edit("add_deliverable", id="shed", owner="painter")
    graph.edit("add_activity", id="paint", deliverable="shed")
    assert graph.run(LABELLED, label=label) == [(True,)]
    assert cli("init", "--json").json["only_label"] == label
    assert graph.sync()["jobs"] == 9


def test_a_plan_without_the_label_is_pointed_out_and_comes_back_with_an_import(built, cli):
    confined = cli("init", "--only-label", "Plan")
    assert "missing on 14 nodes" in confined.err
    assert built.sync()["jobs"] == 0
    assert cli("init", "--any-label", "--json").json["only_label"] is None
    assert built.sync()["jobs"] == 10
    cli("init", "--only-label", "Plan")
    cli("import", "examples/house.json")
    assert built.run(LABELLED, label="Plan") == [(True,)]
    built.sync()
    assert built.results() == comparable(ppneo.schedule(house(), now=NOW))


def test_a_calendar_without_the_label_is_not_followed_and_does_not_keep_a_sync_writing(graph, cli):
    cli("init", "--only-label", "Plan")
    graph.run("CREATE (:Activity:Plan {id: 'a', work_hours: 40})-[:FOLLOWS]->(:Calendar {id: 'theirs'})")
    graph.sync()
    assert graph.results() == comparable(ppneo.schedule({"activities": [{"id": "a", "work_hours": 40}]}, now=NOW))
    assert graph.sync()["written"] == 0


@pytest.mark.parametrize("label", ["", ":Plan", "Activity", "Late", "PpneoPlan"])
def test_a_label_that_cannot_serve_is_refused(graph, cli, label):
    before = everything(graph)
    refused = cli("init", "--only-label", label)
    assert (refused.code, "such as Plan" in refused.err) == (2, True)
    assert everything(graph) == before


@pytest.mark.parametrize("ending", ["json", "xml", "csv"])
def test_an_export_skips_what_has_no_usable_id_and_says_so(built, cli, tmp_path, ending):
    built.run(
        """
        CREATE (:Person {name: 'Guest'}), (:Person {id: 7}), (:Person {id: 'twin'}), (:Person {id: 'twin'}),
               (:Person {id: 'kept', partition: 'tenant-9'}), (:Calendar {name: 'Holidays'}),
               (:Calendar {id: 'lunar', week: 'no such days'}), (:Person {id: 'odd', name: ['A', 'B']}),
               (:Person {id: 'admin'})-[:HAS_ROLE]->(:Role {name: 'Administrator'}), (:Activity {start: 'dawn'})
        """
    )
    file = tmp_path / f"plan.{ending}"
    exported = cli("export", file)
    assert exported.code == 0
    assert "people without an id of their own in text: 4" in exported.err
    assert "jobs and roles that were left alone: 1" in exported.err
    assert len(ppneo.schedule(file, now=NOW)) == 10
    if ending == "json":
        document = json.loads(file.read_text())
        assert [person["id"] for person in document["people"]] == ["admin", "kept"]
        before = built.plan()
        assert cli("import", file).code == 0
        assert built.plan() == before
