import json

import pytest

from tests.support.plans import activity, house, plan
from tests.support.projects import MONDAY, SHARED, needs_shared_data

HEADER = "ID,Name,Level,Duration,Predecessors,Resources,Deadline"
ROWS = "1,Shed,1,,,,", "2,Floor,2,1d,,Builder,2027-03-09", "3,Walls,2,2d,2FS+1ed,Builder,", "4,Roof,2,1d,3,Roofer,"


@pytest.fixture
def imported(cli, tmp_path):
    def run(*rows, name="shed.csv", flags=(), header=HEADER):
        (tmp_path / name).write_text("\n".join([header, *rows]))
        return cli("import", tmp_path / name, "--json", *flags)

    return run


def links(graph, type):
    return set(graph.run(f"MATCH (a)-[:{type}]->(b) RETURN a.id, b.id"))


def test_importing_again_changes_nothing_and_keeps_what_is_foreign(graph, imported):
    assert imported(*ROWS).json == {"jobs": 4, "roles": 2, "deleted": 0, "left_out": {}}
    graph.run("MATCH (n {id: 'shed:2'}) SET n:Wet, n.colour = 'red', n.priority = 3 CREATE (n)-[:SEE]->(:Photo)")
    before = graph.plan()
    assert imported(*ROWS).code == 0
    assert graph.plan() == before


def test_what_the_file_changed_is_changed_in_place(graph, imported):
    imported(*ROWS)
    graph.run("MATCH (n {id: 'shed:3'}) SET n.colour = 'red'")
    imported("1,Shed,1,,,,", "2,Slab,2,3d,,,", "3,Walls,2,2d,2,Builder;Roofer,", "4,Roof,1,1d,3SS,Roofer,")
    assert graph.run("MATCH (n {id: 'shed:2'}) RETURN n.name, n.work_hours, n.deadline") == [("Slab", 24, None)]
    assert graph.run("MATCH (n {id: 'shed:3'}) RETURN labels(n), n.colour") == [(["Activity"], "red")]
    assert sorted(graph.run("MATCH (a)-[link:DEPENDS_ON]->() RETURN a.id, properties(link)")) == [
        ("shed:3", {"type": "FS", "lag_hours": 0}),
        ("shed:4", {"type": "SS", "lag_hours": 0}),
    ]
    assert sorted(job for job, _ in links(graph, "ASSIGNED_TO")) == ["shed:3", "shed:3", "shed:4"]
    assert {job for job, whole in links(graph, "PRODUCES|PART_OF") if whole == "shed:1"} == {"shed:2", "shed:3"}

    imported(*ROWS, "5,Tiles,3,1d,,Roofer,")
    assert graph.run("MATCH (n {id: 'shed:4'}) RETURN labels(n)") == [(["Deliverable"],)]
    refused = imported(*ROWS)
    assert refused.code == 2
    assert "--replace" in refused.err
    assert imported(*ROWS, flags=["--replace"]).json["deleted"] == 1
    assert graph.sync(now=MONDAY)["problems"] == 0


def share(resource, **values):
    """One resource's part of task 2, as the first release imported it."""
    id, role = f"shed:2:{resource}", f"shed:role:{resource}"
    links = [{"id": "shed:1", "type": "FF"}]
    return {
        "id": id,
        "name": f"Walls ({resource})",
        "work_hours": 16,
        "assigned_to": role,
        "depends_on": links,
    } | values


@pytest.mark.parametrize("flags", [[], ["--replace"]])
def test_a_task_with_an_activity_for_each_resource_becomes_a_team(graph, imported, flags):
    shares = [share("Builder", spent_hours=4, priority=7), share("Roofer", done=True)]
    walls = {"id": "shed:2", "sequential": False, "activities": shares, "depends_on": [{"id": "shed:1", "type": "FF"}]}
    others = activity("shed:1", 8, "shed:role:Builder"), activity("paint", 1, None, depends_on="shed:2:Roofer")
    graph.load(plan(*others, deliverables=[walls], roles=[{"id": f"shed:role:{id}"} for id in ("Builder", "Roofer")]))
    graph.sync(now=MONDAY)
    graph.run("MATCH (n {id: 'shed:2:Builder'}) SET n:Wet, n.colour = 'red' CREATE (n)-[:SEE {page: 3}]->(:Photo)")
    graph.run("MATCH (n {id: 'shed:2:Roofer'}) SET n.colour = 'blue' CREATE (:Invoice)-[:BILLS]->(n)")

    rows = "1,Floor,1,1d,,Builder,", "2,Walls,1,2d,1FF,Builder;Roofer,"
    assert "Would merge 2 jobs" in imported(*rows, flags=["--dry-run"]).err
    result = imported(*rows, flags=flags)
    assert (result.code, result.json["deleted"], "Kept" in result.err) == (0, 0, False)
    assert graph.run("MATCH (n) WHERE n.id STARTS WITH 'shed:2:' RETURN n") == []
    assert graph.run(
        "MATCH (:Invoice)-[:BILLS]->(n:Activity:Wet {id: 'shed:2'})-[see:SEE]->(:Photo) "
        "RETURN see.page, n.colour, n.colour_Roofer, n.work_hours, n.spent_hours, n.priority"
    ) == [(3, "red", "blue", 32, *((None, None) if flags else (20, 7)))]
    assert graph.run("MATCH (a)-[:DEPENDS_ON]->(b) RETURN a.id, b.id ORDER BY a.id") == [
        ("paint", "shed:2"),
        ("shed:2", "shed:1"),
    ]
    assert {role for job, role in links(graph, "ASSIGNED_TO") if job == "shed:2"} == {
        "shed:role:Builder",
        "shed:role:Roofer",
    }
    assert graph.sync(now=MONDAY)["problems"] == 0


def test_only_replace_deletes_and_only_under_its_prefix(graph, imported):
    graph.load(house())
    imported(*ROWS, name="shed2.csv")
    others = graph.plan()
    imported(*ROWS)
    shorter = *ROWS[:2], "3,Walls,2,2d,,Builder,"
    assert "Kept 2 nodes and 1 link" in imported(*shorter).err
    assert {("shed:3", "shed:2"), ("shed:4", "shed:3")} <= links(graph, "DEPENDS_ON")
    assert "Deleted 2 nodes and 1 link" in imported(*shorter, flags=["--replace"]).err
    assert graph.run("MATCH (n) WHERE n.id IN ['shed:4', 'shed:role:Roofer'] RETURN n") == []
    assert ("shed:3", "shed:2") not in links(graph, "DEPENDS_ON")
    assert others.items() <= graph.plan().items()


def test_replace_makes_the_stored_plan_that_of_a_json_file(graph, cli, imported, tmp_path):
    graph.load(plan(activity("a", deadline="2027-03-01", depends_on="b"), activity("b"), activity("c")))
    imported('{"activities": [{"id": "a"}, {"id": "b"}]}', name="plan.json", header="", flags=["--replace"])
    cli("export", tmp_path / "out.json")
    assert json.loads((tmp_path / "out.json").read_text()) == {"format": 1, "activities": [{"id": "a"}, {"id": "b"}]}


@pytest.mark.parametrize("bad", ["5,Door,2,soon,,,", "5,Door,2,1d,5,,"])
def test_one_bad_row_and_nothing_is_written(graph, imported, bad):
    refused = imported(*ROWS, bad)
    assert refused.code == 2
    assert "shed.csv, row 6" in refused.err
    assert graph.plan() == {}


@needs_shared_data
def test_every_shared_file_imports_and_checks_clean(graph, cli):
    files = sorted(SHARED.glob("*.xml"))
    assert {cli("import", file).code for file in files} == {0}
    assert graph.sync(now="2000-01-01")["problems"] == 0
    assert graph.violations() == []


def test_an_edited_export_changes_links_and_deletes_no_node_outside_its_prefix(graph, cli, tmp_path):
    graph.load(plan(activity("a"), activity("b", depends_on="a"), activity("c")))
    cli("export", sheet := tmp_path / "x.csv")
    header, a, b, _ = sheet.read_text("utf-8-sig").splitlines()
    sheet.write_text("\n".join([header, a, b.replace(",1,r,", ",1SS,,")]))
    assert cli("import", sheet).code == 0
    assert graph.run("MATCH ()-[link:DEPENDS_ON]->() RETURN link.type") == [("SS",)]
    assert links(graph, "ASSIGNED_TO") == {("a", "r"), ("c", "r")}
    assert "only nodes whose ids begin with 'x:'" in cli("import", sheet, "--replace").err
    assert graph.run("MATCH (job:Activity) RETURN count(job)") == [(3,)]


def test_a_sheet_without_actual_dates_reopens_work_and_keeps_the_date_of_what_stays_done(graph, cli, tmp_path):
    sheet = tmp_path / "plan.csv"
    sheet.write_text("Name,Duration,% Complete\nDig,1d,100%\nPour,1d,0%")
    cli("import", sheet)
    for id in ("plan:1", "plan:2"):
        graph.edit("finish_activity", id=id, at="2027-03-01")
    cli("import", sheet)
    assert graph.run("MATCH (n:Activity) RETURN n.done, n.actual_finish IS NULL ORDER BY n.id") == [
        (True, False),
        (None, True),
    ]


@pytest.mark.parametrize("ending", [".csv", ".xml"])
def test_a_range_outlives_another_import_of_its_file_and_comes_back_from_an_export(graph, cli, tmp_path, ending):
    ranges = "MATCH (n:Activity) RETURN n.work_hours_low, n.work_hours_high"
    (tmp_path / "plan.csv").write_text("Name,Duration\nDig,1d")
    cli("import", tmp_path / "plan.csv")
    graph.edit("change_job", id="plan:1", work_hours_low=6, work_hours_high=20.5)
    cli("import", tmp_path / "plan.csv")
    cli("export", tmp_path / f"out{ending}")
    graph.run("MATCH (n:Activity) DETACH DELETE n")
    cli("import", tmp_path / f"out{ending}")
    assert graph.run(ranges) == [(6, 20.5)]
