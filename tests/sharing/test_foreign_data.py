"""Whatever ppneo does in a database that it shares, the other programs' data stays as it was."""

import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

import ppneo
from ppneo.store.saved_queries import NAMES as QUERIES
from ppneo.store.saved_queries import SavedQuery
from ppneo.store.statements import statement
from ppneo.sync.edits import NAMES as EDITS
from tests.support.foreign import NAME, add_foreign_data, foreign_data
from tests.support.plans import NOW, at, house
from tests.support.processes import eventually

FINISHES = "MATCH (n:Activity|Deliverable) WHERE n.name <> $name RETURN n.id, n.finish.epochSeconds"
# Between them, these change every kind of link of jobs that have foreign neighbours and namesakes.
CHANGES = [
    ("add_role", {"id": "painter", "person": "mason"}),
    ("add_deliverable", {"id": "shed", "parent": "house", "owner": "painter", "name": "Shed"}),
    ("add_activity", {"id": "paint", "deliverable": "building", "role": "painter", "name": "Paint", "work_hours": 8}),
    ("add_activity", {"id": "sweep", "deliverable": "shed", "name": "Sweep"}),
    ("change_job", {"id": "walls", "work_hours": 60, "deadline": at(100)}),
    ("change_role", {"id": "gardener", "hours_per_week": 32}),
    ("finish_activity", {"id": "draw"}),
    ("assign_job", {"id": "roof", "role": "owner"}),
    ("assign_job", {"id": "garden", "role": "contractor"}),
    ("reorder_job", {"id": "roof", "before": "walls"}),
    ("move_job", {"id": "plant", "parent": "building"}),
    ("add_dependency", {"id": "shed", "on": "foundation"}),
    ("remove_dependency", {"id": "plant", "on": "design"}),
    ("log_work", {"id": "foundation", "hours": 3, "at": at(-4)}),
    ("finish_activity_at", {"id": "sweep", "at": at(-1)}),
    ("assign_team", {"id": "walls", "roles": "contractor,owner"}),
    ("set_candidates", {"id": "furnish", "candidates": "owner,gardener"}),
    ("hand_over", {"id": "owner", "to": "architect"}),
    ("add_calendar", {"id": "mine"}),
    ("change_calendar", {"id": "mine", "week": "Mon-Sat 09:00-17:00"}),
    ("add_days_off", {"id": "site", "days": "2027-01-05..2027-01-07"}),
    ("remove_days_off", {"id": "site", "days": "2027-01-06"}),
    ("add_person", {"id": "newcomer"}),
    ("give_role", {"id": "gardener", "person": "newcomer"}),
    ("change_person", {"id": "mason", "name": "Mason"}),
    ("set_person_calendar", {"id": "newcomer", "calendar": "mine"}),
    ("set_role_calendar", {"id": "architect", "calendar": "mine"}),
    ("set_job_calendar", {"id": "roof", "calendar": "site"}),
    ("delete_job", {"id": "shed", "contents": True}),
    ("delete_role", {"id": "painter"}),
]


@pytest.mark.parametrize("only_label", [True, False])
@pytest.mark.parametrize("seed", [0, 1])
def test_no_command_changes_foreign_data_or_is_misled_by_it(graph, cli, serve, tmp_path, seed, only_label):
    def write(document):
        (tmp_path / "plan.json").write_text(json.dumps(document))
        return tmp_path / "plan.json"

    def succeeds(*arguments, reports=False):
        done = cli(*arguments)
        assert done.code == int(reports and not only_label), (arguments, done.err)
        assert foreign_data(graph) == before, arguments
        return done

    def is_scheduled_as_if_alone():
        cli("export", tmp_path / "now.json")
        jobs = ppneo.schedule(tmp_path / "now.json", now=NOW)
        expected = {job["id"]: job["finish"] and job["finish"].timestamp() for job in jobs}
        return len(jobs) >= 10 and dict(graph.run(FINISHES, name=NAME)) == expected

    document = house() | {"people": [{"id": "mason", "roles": ["contractor"]}], "calendars": [{"id": "site"}]}
    document["roles"][1]["calendar"] = "site"
    cli("init", *["--only-label", "Our plan"] * only_label)
    cli("import", write(document))
    cli("sync", "--now", NOW)
    add_foreign_data(graph, seed, disguised=only_label)
    before = foreign_data(graph)

    succeeds("init", reports=True)
    succeeds("sync", "--now", at(-5), reports=True)
    succeeds("import", write(document))
    succeeds("partition", "--parts", 2, reports=True)
    succeeds("sync", "--now", NOW, "--full", reports=True)
    succeeds("sync", "--now", NOW, "--only", "walls")
    assert is_scheduled_as_if_alone()

    succeeds("baseline", "save", "kept")
    assert graph.one("MATCH (record:PpneoRecord {name: $name}) RETURN count(record)", name=NAME) == 0
    for command in (["diff"], ["whatif", "change_job walls work_hours=1"], ["advise", "house"]):
        assert not re.search(f"{NAME}|their-|twin", succeeds(*command).out), command
    for command in (["show"], ["check"], ["why", "house"], ["gantt", tmp_path / "chart.html"]):
        assert NAME not in succeeds(*command).out
    for query in QUERIES:
        values = filter(None, map({"job": "job=house", "person": "person=mason"}.get, SavedQuery(query).parameters))
        assert not re.search(f"{NAME}|their-|twin", succeeds("query", query, *values).out), query
    succeeds("export", tmp_path / "plan.xml")
    succeeds("export", tmp_path / "mason.ics", "--person", "mason")

    assert {name for name, _ in CHANGES} == set(EDITS)
    service = serve(partition_every=0.5, parts=3, until_whole=False)
    for name, values in CHANGES:
        graph.edit(name, **values)
    eventually(is_scheduled_as_if_alone, every=0.2)
    eventually(lambda: graph.one("MATCH (n {name: 'Paint'}) RETURN n.partition IS NOT NULL"))
    service.stop()
    assert foreign_data(graph) == before

    if only_label:
        assert "adopted" not in succeeds("sync", "--now", NOW, "--adopt").out
    succeeds("generate", "--jobs", 30)
    succeeds("sync", "--now", NOW, reports=True)
    assert succeeds("import", write({"activities": [{"id": "last"}]}), "--replace", "--json").json["deleted"] > 30
    succeeds("sync", "--now", NOW, reports=True)


def test_a_service_is_not_kept_busy_by_foreign_component_keys(graph, serve):
    graph.load(house())
    graph.run("CREATE (:Activity {component: 'billing'}), (:Schedule {component: 'backup', writing: true})")
    service = serve(until_whole=False)
    eventually(lambda: graph.one("MATCH (n {id: 'house'}) RETURN n.finish"))

    def passes_after_a_sweep():
        sweeps = service.metric("sweeps_total")
        graph.run("CREATE (:Noise)")
        eventually(lambda: service.metric("sweeps_total") > sweeps and not service.metric("backlog"))
        return service.metric("passes_total")

    eventually(lambda: len({passes_after_a_sweep() for _ in range(5)}) == 1, seconds=30)


@pytest.mark.parametrize("label", ["Activity", "Deliverable", "Role", "Person", "Calendar", "Schedule"])
def test_no_constraint_binds_a_label_that_others_may_use(graph, cli, label):
    cli("init")
    graph.run(f"UNWIND [1, 2] AS _ CREATE (:{label} {{id: 'same', component: 'same'}})")
    assert graph.one(f"MATCH (n:{label}) RETURN count(n)") == 2


@pytest.mark.usefixtures("graph_without_schema")
def test_init_says_what_it_adds_and_uses_the_users_own_constraint(graph, cli):
    graph.run("CREATE CONSTRAINT theirs FOR (n:Person) REQUIRE n.id IS UNIQUE")
    try:
        said = re.findall(r"Added the (unique constraint|index) on (\w+)\.(\w+)\.", cli("init").out)
        made = graph.run(
            "SHOW RANGE INDEXES YIELD name, owningConstraint, labelsOrTypes, properties WHERE name <> 'theirs' "
            "RETURN CASE WHEN owningConstraint IS NULL THEN 'index' ELSE 'unique constraint' END, "
            "labelsOrTypes[0], properties[0]"
        )
        assert sorted(said) == sorted(made)
        assert {label for kind, label, _ in made if kind != "index"} == {"PpneoSingleton", "PpneoSchedule"}
        assert cli("init").out == "Ready.\n"
    finally:
        graph.run("DROP CONSTRAINT theirs")


@pytest.mark.parametrize("name", ["add_activity", "add_deliverable", "add_role"])
def test_of_two_edits_that_add_one_id_at_once_the_second_is_refused(graph, name):
    graph.load(house())
    text = statement(f"edits/{name}")
    parameters = dict.fromkeys(re.findall(r"\$(\w+)", text)) | {"id": "new"}
    with ThreadPoolExecutor(1) as pool, graph.driver.session() as session, session.begin_transaction() as first:
        first.run(text, parameters).consume()
        second = pool.submit(graph.one, text, **parameters)
        eventually(lambda: second.done() or graph.run("SHOW TRANSACTIONS WHERE status STARTS WITH 'Blocked'"))
        first.commit()
        assert second.result() == "The id 'new' is taken; choose another."
