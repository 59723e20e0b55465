import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import ppneo
from ppneo import PpneoError
from ppneo.store import baselines as stored
from ppneo.store.database import Database
from ppneo.sync import baselines, service
from tests.support.plans import NOW, house, joinery, many_team_plans
from tests.support.processes import eventually

PIECES = "MATCH (n:PpneoBaseline|PpneoRecord) RETURN count(n)"


def names(cli):
    return [row["name"] for row in cli("baseline", "list", "--json").json["baselines"]]


def test_cypher_reaches_the_dates_and_inputs_of_jobs_that_are_gone(built, cli):
    finish = built.one("MATCH (n:Activity {id: 'plant'}) RETURN n.finish")
    assert cli("baseline", "save", "kickoff", "--json").json["jobs"] == 10
    built.edit("delete_job", id="garden", contents=True)
    built.sync()
    kept = "MATCH (:Baseline {name: 'kickoff'})-[:KEEPS]->(was {id: 'plant'})"
    assert built.run(f"{kept} RETURN was.kind, was.finish, was.work_hours, was.produces, was.depends_on") == [
        ("Activity", finish, 40, "garden", ["design"])
    ]
    assert cli("diff", "--json").json["removed"] == ["garden", "plant"]


def test_diff_and_slipped_take_the_newest_baseline_unless_one_is_named(built, cli):
    for name, hours in (("first", 60), ("second", 80)):
        cli("baseline", "save", name)
        built.edit("change_job", id="walls", work_hours=hours)
        built.sync()
    assert cli("diff", "--json").json["projects"][0]["because"] == "Mason the walls grew by 20 h"
    assert cli("diff", "first", "--json").json["projects"][0]["because"] == "Mason the walls grew by 40 h"
    for values, hours in (([], 84), (["baseline=first"], 168)):
        rows = cli("query", "slipped", *values, "--json").json["rows"]
        assert [row["id"] for row in rows] == ["house", "building", "furnish", "roof", "walls"]
        assert {row["slipped_hours"] for row in rows} == {hours}


def test_nothing_differs_from_a_fresh_baseline_or_from_its_exported_copy(graph, cli, tmp_path):
    graph.load(many_team_plans(range(6)))
    graph.sync()
    cli("baseline", "save", "kept")
    nothing = {"moved": [], "added": [], "removed": [], "finished": []}
    assert cli("diff", "--json").json.items() >= nothing.items()
    graph.edit("change_role", id="1:r0", available_from="2027-01-07")
    graph.sync()
    changes = cli("diff", "--json").json
    named = {job["because"] for job in changes["moved"]} - {"cannot tell"}
    assert named == {"the available_from of 1:r0 went from none to 2027-01-07 00:00"}

    cli("export", tmp_path / "first.json")
    graph.run("MATCH (n) DETACH DELETE n")
    for _ in range(2):
        assert "baseline" not in cli("import", tmp_path / "first.json").err
    graph.sync()
    assert cli("diff", "--json").json == changes
    cli("export", tmp_path / "second.json")
    assert (tmp_path / "second.json").read_text() == (tmp_path / "first.json").read_text()

    cli("import", tmp_path / "first.json", "--prefix", "copy")
    graph.sync()
    assert len(cli("diff", "copy:kept", "--json").json["moved"]) == len(changes["moved"])


@pytest.mark.parametrize(
    "baseline",
    [
        "kept",
        {"name": "kept", "saved_at": "soon", "records": []},
        {"name": "kept", "saved_at": NOW, "records": [{"id": "a"}]},
        {"name": "kept", "saved_at": NOW, "records": [{"kind": "Activity", "id": "a", "as_of": "never"}]},
        {"name": "kept", "saved_at": NOW, "records": [{"kind": "Activity", "id": "a", "depends_on": ["b"]}]},
    ],
)
def test_a_file_with_a_damaged_baseline_is_refused(cli, tmp_path, baseline):
    (tmp_path / "plan.json").write_text(json.dumps(house() | {"baselines": [baseline]}))
    answer = cli("schedule", tmp_path / "plan.json")
    assert (answer.code, "baseline" in answer.err, "unexpected" in answer.err) == (2, True, False)


def test_mistakes_get_one_sentence(graph, cli):
    graph.load(house())
    assert "run `ppneo sync` first" in cli("baseline", "save", "early").err
    graph.sync()
    assert "There is no baseline; `ppneo baseline save NAME`" in cli("diff").err
    cli("baseline", "save", "kept")
    for words in (["diff", "lost"], ["baseline", "drop", "lost"], ["query", "slipped", "baseline=lost"]):
        assert cli(*words)[::2] == (2, "ppneo: There is no baseline 'lost'; choose one of 'kept'.\n")
    assert "choose another name" in cli("baseline", "save", "kept").err
    assert cli("baseline", "drop", "kept").code == 0
    assert graph.one(PIECES) == 0


def test_it_copies_nothing_of_other_programs_and_touches_none_of_theirs(built, cli):
    built.run("CREATE (:Person {id: 'customer'}), (:Baseline {name: 'kept'})-[:KEEPS]->(:Reading {id: 'walls'})")
    cli("baseline", "save", "kept")
    assert built.one("MATCH (n:PpneoRecord {id: 'customer'}) RETURN count(n)") == 0
    cli("baseline", "drop", "kept")
    assert built.one("MATCH (:Baseline)-->(n:Reading) RETURN count(n)") == 1


def test_a_save_that_is_cut_short_leaves_no_baseline_and_is_cleared_away(built, cli, monkeypatch):
    monkeypatch.setenv("PPNEO_BATCH_SIZE", "4")
    batches = []

    def lose_the_database():
        batches.append(None)
        if len(batches) == 3:
            database.retry_seconds = 0
            database.close()
            raise SystemExit

    with Database(built.address) as database, pytest.raises((SystemExit, Exception)):
        baselines.save(database, "cut", ppneo.settings.zone(), between_batches=lose_the_database)
    assert (names(cli), built.one("MATCH (n:Baseline) RETURN count(n)")) == ([], 0)
    assert built.one(PIECES) == 1 + 8
    monkeypatch.setattr(stored, "ABANDONED_AFTER_SECONDS", 0)
    cli("baseline", "save", "cut")
    assert (names(cli), built.one(PIECES)) == (["cut"], 1 + 14)


def test_of_two_saves_under_one_name_one_is_refused(built):
    together = threading.Barrier(2)

    def save(_):
        try:
            baselines.save(built.database, "same", ppneo.settings.zone(), between_batches=together.wait)
        except PpneoError as error:
            return "already" in str(error)
        return False

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(save, range(2))) == [False, True]
    assert built.one(PIECES) == 1 + 14


def test_saving_waits_for_no_lock_on_the_plan(built, cli):
    with built.driver.session() as session, session.begin_transaction() as open_edit:
        open_edit.run("MATCH (n:Activity|Deliverable|Role|Schedule) SET n.name = 'locked'").consume()
        assert cli("baseline", "save", "kept").code == 0
        open_edit.rollback()


def test_saving_and_dropping_do_not_wake_the_service(graph, serve, cli):
    graph.load(house())
    running, components = serve(), graph.components()
    commits = running.others_commits()
    cli("baseline", "save", "kept")
    assert (running.others_commits(), graph.components()) == (commits, components)
    cli("baseline", "drop", "kept")
    assert running.others_commits() == commits
    graph.run("MATCH (n:Activity {id: 'walls'}) SET n.work_hours = 1")
    assert running.others_commits() != commits


def test_the_service_keeps_the_last_few_of_its_own(graph, serve, cli, monkeypatch):
    monkeypatch.setattr(service, "STANDBY_SECONDS", 0.1)
    graph.load(joinery())
    graph.sync()
    cli("baseline", "save", "mine")
    running, seen = serve(baseline_days=1.1 / 86400, keep_baselines=2), set()
    eventually(lambda: seen.update(names(cli)) or (len(seen) > 3 and len(names(cli)) == 3), every=0.2)
    running.stop()
    assert names(cli)[0] == "mine"
    assert min(seen) not in names(cli)


FILES = {
    "plan.csv": "ID,Name,Duration,Predecessors,Baseline start,Baseline finish\n"
    "1,Dig,3d,,2027-03-01,2027-03-02\n2,Pour,1d,1,2027-03-03,2027-03-03\n3,Sweep,1d,,,",
    "plan.xml": """<Project xmlns="http://schemas.microsoft.com/project"><StartDate>2027-03-01T08:00:00</StartDate><Tasks>
        <Task><UID>1</UID><Name>Dig</Name><Duration>PT24H0M0S</Duration>
          <Baseline><Number>0</Number><Start>2027-03-01T08:00:00</Start><Finish>2027-03-02T17:00:00</Finish></Baseline></Task>
        <Task><UID>2</UID><Name>Pour</Name><Duration>PT8H0M0S</Duration>
          <PredecessorLink><PredecessorUID>1</PredecessorUID></PredecessorLink>
          <Baseline><Number>0</Number><Start>2027-03-03T08:00:00</Start><Finish>2027-03-03T17:00:00</Finish></Baseline></Task>
        <Task><UID>3</UID><Name>Sweep</Name><Duration>PT8H0M0S</Duration></Task></Tasks></Project>""",
    "plan.gan": """<project><tasks>
        <task id="0" name="Dig" start="2027-03-01" duration="3"><depend id="1" type="2"/></task>
        <task id="1" name="Pour" start="2027-03-04" duration="1"/>
        <task id="2" name="Sweep" start="2027-03-01" duration="1"/>
        </tasks><previous><previous-tasks name="baseline"><previous-task id="0" start="2027-03-01" duration="2"/>
        <previous-task id="1" start="2027-03-03" duration="1"/></previous-tasks></previous></project>""",
}


@pytest.mark.parametrize("name", FILES)
def test_a_files_baseline_is_imported_as_one_and_covers_only_that_file(built, cli, tmp_path, name):
    (tmp_path / name).write_text(FILES[name])
    for _ in range(2):
        assert cli("import", tmp_path / name).code == 0
    built.sync(now="2027-03-01")
    assert names(cli) == ["plan:baseline"]
    changes = cli("diff", "--json").json
    assert [(job["id"], job["was_finish"][5:16], job["finish"][5:16]) for job in changes["moved"]] == [
        ("plan:1", "03-02T17:00", "03-03T17:00"),
        ("plan:2", "03-03T17:00", "03-04T17:00"),
    ]
    assert {job["because"] for job in changes["moved"]} == {"Dig takes 8 h longer than in the baseline"}
    assert changes["added"] == ["plan:3"]
    assert "has only dates" in cli("forecast", "--baseline", "plan:baseline").err


def test_a_forecast_says_how_much_of_the_buffer_is_used_and_of_the_chain_done(built, cli):
    [then] = cli("forecast", "--now", NOW, "--runs", 50, "--json").json["projects"]
    cli("baseline", "save", "kickoff")
    built.edit("finish_activity", id="draw", at="2027-01-13T00:00")
    built.edit("log_work", id="foundation", hours=10, at="2027-01-13T00:00")
    arguments = "forecast", "--now", "2027-01-14T18:00", "--runs", 50, "--json"
    [now] = cli(*arguments).json["projects"]
    assert now["baseline_buffer_hours"] == then["buffer_hours"]
    assert now["buffer_used"] == pytest.approx(48 / then["buffer_hours"], abs=1e-4)
    assert now["chain_done"] == pytest.approx(50 / 180, abs=1e-4)
    assert "buffer_used" not in cli(*arguments, "--no-baseline").json["projects"][0]
