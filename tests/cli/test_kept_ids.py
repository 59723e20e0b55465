"""An export that is imported again updates the plan that it came from."""

import csv
import re
from datetime import UTC

import pytest

import ppneo
from ppneo.errors import PpneoError
from ppneo.formats.json_plan import parse_plan
from ppneo.formats.reading import ReadOptions, read_file
from ppneo.formats.writing import write_outline
from ppneo.plan.model import Kind, Link
from tests.support.plans import NOW, activity, house, plan, random_plan, role
from tests.support.projects import in_mpxj, java

ENDINGS = ["csv", "xlsx", "xml"]
IDS = [" a ", "a", "=x", "007", "n/a", "a,b;c", "two\r\nlines", "[%5D]", "\x1b屋", "p:1", "q:1", "role:a", "none"]
ODD = plan(
    *(activity(id, assigned_to=id) for id in IDS),
    roles=[role(id, 20, name="Same", calendar=id) for id in IDS],
) | {"calendars": [{"id": id} for id in IDS]}
SHED = plan(
    activity("inspect", 2, "roofer"),
    deliverables=[
        {
            "id": "shed",
            "owner": "mason",
            "priority": 2,
            "activities": [{"id": id, "name": id.title(), "work_hours": 8} for id in ("floor", "walls", "door")],
        }
    ],
    roles=[role("mason", 30, name="Mason"), {"id": "roofer", "name": "Roofer"}],
)


def shape(draft):
    """The nodes by kind and id, and the links."""
    ids = draft.column("id")
    nodes = {
        (Kind(int(kind)).label, id): draft.record(row)
        for row, (kind, id) in enumerate(zip(draft.kind, ids, strict=True))
    }
    ends = zip(draft.link, draft.source, draft.target, strict=True)
    return nodes, {(ids[source], Link(link).name, ids[target]) for link, source, target in ends}


def exported(document, path):
    write_outline(parse_plan(document, "The plan"), {}, path, UTC)
    return path


def read(path, **options):
    return read_file(path, ReadOptions(**options), UTC)


def times(source):
    return {job["id"]: (job["start"], job["finish"]) for job in ppneo.schedule(source, now=NOW)}


@pytest.fixture
def edited(tmp_path):
    """Export the shed, let `edit` change its rows, which are by name, and read the sheet."""

    def run(edit):
        path = exported(SHED, tmp_path / "x.csv")
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = {row["Name"]: row for row in csv.DictReader(file)}
        edit(rows)
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows["shed"]))
            writer.writeheader()
            writer.writerows(rows.values())
        return read(path)

    return run


@pytest.mark.parametrize("ending", ENDINGS)
def test_importing_an_export_adds_nothing_and_moves_nothing(graph, cli, tmp_path, ending):
    def state():
        graph.sync()
        nodes = graph.run("MATCH (n:Activity|Deliverable|Role|Person|Calendar) RETURN n.id, n.name, n.start, n.finish")
        return sorted(nodes), sorted(graph.run("MATCH (a)-[r]->(b) RETURN a.id, type(r), b.id"))

    graph.load(house())
    before = state()
    assert cli("export", tmp_path / f"x.{ending}").code == 0
    assert cli("import", tmp_path / f"x.{ending}").code == 0
    assert state() == before


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("document", [ODD, SHED, *(random_plan(seed, 30, role_ends=False) for seed in range(4))])
def test_ids_links_and_times_come_back(tmp_path, ending, document):
    nodes, links = shape(parse_plan(document, "The plan"))
    path = exported(document, tmp_path / f"x.{ending}")
    nodes_read, links_read = shape(read(path).draft)
    assert (nodes_read.keys(), links_read) == (nodes.keys(), links)
    for name in ("position", "priority", "hours_per_week"):
        assert {key: each.get(name) for key, each in nodes_read.items()} == {
            key: each.get(name) for key, each in nodes.items()
        }
    assert times(path) == times(document)


def test_a_prefix_makes_a_copy_and_kept_ids_do_not_widen_it(tmp_path):
    path = exported(plan(activity("p:7"), activity("p:9")), tmp_path / "x.csv")
    assert list(read(path, prefix="copy").draft.column("id")[-2:]) == ["copy:7", "copy:9"]
    assert (read(path).prefix, read(path).kept_ids) == ("x:", {"p:7", "p:9", "r"})


def test_an_added_row_is_a_new_job_and_a_copied_one_is_refused(edited):
    nodes, links = shape(
        edited(lambda rows: rows.update(new={"ID": 9, "Name": "Paint", "Level": 1, "Resources": "Mason"})).draft
    )
    assert nodes["Activity", "x:9"]["name"] == "Paint"
    assert ("x:9", "ASSIGNED_TO", "mason") in links
    with pytest.raises(PpneoError, match="'door' is also the ppneo id of row 6; empty it in the copy"):
        edited(lambda rows: rows.update(copy=rows["Door"] | {"ID": 9}))


def test_another_resource_takes_the_task_and_changes_no_role(edited):
    nodes, links = shape(edited(lambda rows: rows["Walls"].update(Resources="Roofer")).draft)
    assert {link for link in links if link[1] == "ASSIGNED_TO"} == {
        (job, "ASSIGNED_TO", "roofer") for job in ("walls", "inspect")
    }
    assert nodes["Role", "roofer"] == {"id": "roofer", "name": "Roofer"}

    nodes, links = shape(edited(lambda rows: rows["inspect"].update(Resources="Roofer;Tiler")).draft)
    assert ("Activity", "inspect") in nodes
    assert {target for _, name, target in links if name == "ASSIGNED_TO"} == {"roofer", "x:role:Tiler"}


def test_a_resource_is_renamed_by_replacing_its_name_throughout(edited):
    def rename(rows):
        for row in rows.values():
            row.update({title: cell.replace("Mason", "Bricklayer") for title, cell in row.items()})

    assert shape(edited(rename).draft)[0]["Role", "mason"]["name"] == "Bricklayer"


def test_an_edited_sequence_becomes_links(edited):
    file = edited(lambda rows: rows["Door"].update(Predecessors=rows["Floor"]["ID"]))
    nodes, links = shape(file.draft)
    assert nodes["Deliverable", "shed"]["sequential"] is False
    assert {link for link in links if link[1] == "DEPENDS_ON"} == {
        (job, "DEPENDS_ON", "floor") for job in ("walls", "door")
    }
    assert "no longer follow each other" in file.findings.notes()[0]


@pytest.mark.usefixtures("full_java")
def test_mpxj_shows_the_ids_and_keeps_them_when_it_saves(tmp_path):
    project = in_mpxj(exported(SHED, tmp_path / "x.xml"))
    assert [task.getFieldByAlias("ppneo id") for task in project.getTasks()] == [
        f"[{id}]" for id in ("inspect", "shed", "floor", "walls", "door")
    ]
    project.getResources()[0].setName("Bricklayer")
    java("mspdi.MSPDIWriter")().write(project, str(tmp_path / "saved.xml"))
    nodes, links = shape(read(tmp_path / "saved.xml").draft)
    expected_nodes, expected_links = shape(parse_plan(SHED, "The plan"))
    assert (nodes.keys(), links) == (expected_nodes.keys(), expected_links)
    assert nodes["Role", "mason"]["name"] == "Bricklayer"


def test_ids_are_kept_when_a_tool_drops_the_titles_of_the_fields(tmp_path):
    path = exported(SHED, tmp_path / "x.xml")
    path.write_text(re.sub("<Alias>.*</Alias>", "", path.read_text()))
    assert shape(read(path).draft)[0].keys() == shape(parse_plan(SHED, "The plan"))[0].keys()


def test_hours_spent_on_no_work_come_back(tmp_path):
    path = exported(plan(activity("a", 0, spent_hours=2)), tmp_path / "x.csv")
    assert shape(read(path).draft)[0]["Activity", "a"]["spent_hours"] == 2
