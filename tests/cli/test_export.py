import csv
import signal
from datetime import datetime

import openpyxl
import pytest
import vobject

import ppneo
from tests.support.plans import NOW, activity, house, plan, random_plan, role
from tests.support.projects import in_mpxj

ENDINGS = ["xml", "csv", "xlsx"]
SPRING = "2027-03-26T08:00"
SHIFTS = {
    "calendars": [
        {"id": "office", "days_off": ["2027-03-29..2027-03-30"], "exceptions": ["2027-03-27 10:00-14:00"]},
        {"id": "nights", "week": ["Mon-Sat 22:00-06:00"], "days_off": ["2027-03-31"]},
        {"id": "chile", "timezone": "America/Santiago", "week": ["Sat,Sun 00:00-04:00 20:00-24:00"]},
    ],
    "roles": [
        {"id": "clerk", "name": "Clerk, senior", "calendar": "office", "hours_per_week": 30},
        {"id": "guard", "calendar": "nights", "available_from": "2027-03-27"},
        {"id": "far", "calendar": "chile", "available_until": "2027-12-31"},
        {"id": "free"},
    ],
    "deliverables": [
        {
            "id": "whole",
            "owner": "clerk",
            "calendar": "office",
            "depends_on": [{"id": "watch", "type": "SS", "lag_hours": 2.125}],
            "activities": [{"id": "write", "work_hours": 10, "spent_hours": 1}, {"id": "send", "work_hours": 1 / 3}],
        }
    ],
    "activities": [
        activity("watch", 30, "guard", deadline="2027-03-31"),
        activity("call", 20, "far", depends_on=[{"id": "send", "lag_hours": 30, "elapsed": True}]),
        activity("think", 9, "free", depends_on=[{"id": "watch", "type": "FF", "lag_hours": -3}]),
        activity("dry", 7, None, release_at="2027-03-27T12:00Z"),
        activity("meet", 2, "clerk", fixed_start="2027-04-01T10:00"),
        activity("sign", 0, "clerk", release_at="2027-04-02T17:00"),
    ],
}


def by_name(jobs):
    return {job["name"] or job["id"]: (job["start"], job["finish"]) for job in jobs}


@pytest.mark.parametrize("zone", ["UTC", "Europe/Amsterdam"])
def test_export_then_import_changes_no_time(graph, cli, tmp_path, monkeypatch, zone):
    monkeypatch.setenv("PPNEO_TIMEZONE", zone)
    graph.load(SHIFTS)
    assert graph.sync(now=SPRING)["problems"] == 0
    expected = by_name(ppneo.schedule(SHIFTS, now=SPRING))
    for ending in [*ENDINGS, "json"]:
        assert cli("export", tmp_path / f"out.{ending}").code == 0
        assert by_name(ppneo.schedule(tmp_path / f"out.{ending}", now=SPRING)) == expected, ending


@pytest.mark.parametrize("seed", range(4))
def test_contended_work_keeps_its_order(graph, cli, tmp_path, seed):
    document = random_plan(seed, 30, role_ends=False)
    graph.load(document)
    expected = by_name(ppneo.schedule(document, now=NOW))
    for ending in ENDINGS:
        cli("export", tmp_path / f"out.{ending}")
        assert by_name(ppneo.schedule(tmp_path / f"out.{ending}", now=NOW)) == expected, ending


@pytest.mark.usefixtures("full_java")
def test_mpxj_opens_the_export_with_our_dates(graph, cli, tmp_path):
    graph.load(house())
    graph.sync()
    cli("export", tmp_path / "house.xml")
    tasks = {str(task.getName()): task for task in in_mpxj(tmp_path / "house.xml").getTasks()}
    assert by_name(ppneo.schedule(house(), now=NOW)) == {
        name: tuple(datetime.fromisoformat(f"{end}Z") for end in (task.getStart(), task.getFinish()))
        for name, task in tasks.items()
    }
    walls = tasks["Mason the walls"]
    assert walls.getParentTask().getName() == "Building"
    assert [link.getPredecessorTask().getName() for link in walls.getPredecessors()] == ["Lay the foundation"]
    assert [each.getResource().getName() for each in walls.getResourceAssignments()] == ["Contractor"]


def test_an_export_says_which_omissions_move_no_dates(graph, cli, tmp_path):
    graph.load(plan(activity("a")) | {"people": [{"id": "idle"}]})
    notes = cli("export", tmp_path / "out.csv").err
    assert "Not carried over, with no effect on dates: people with no calendar or no role: 1\n" in notes


def test_text_stays_text_in_a_spreadsheet(graph, cli, tmp_path):
    names = ["=1+1", "'=2", "@SUM(A1)", "-", "+31 6", 'a,"b"\nc', "\x1b[31m屋_x0041_", "007", "Total"]
    graph.load(plan(*(activity(f"a{n}", name=name) for n, name in enumerate(names))))
    for ending in ("csv", "xlsx"):
        cli("export", tmp_path / f"out.{ending}")
        assert [job["name"] for job in ppneo.schedule(tmp_path / f"out.{ending}")] == names
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [cell for row in csv.reader(file) for cell in row if cell.startswith(tuple("=+-@"))] == []
    assert {cell.data_type for cell in openpyxl.load_workbook(tmp_path / "out.xlsx").active["B"]} == {"s"}


def test_an_agenda_holds_each_stretch_of_a_persons_work(graph, cli, tmp_path):
    name = "Long; with, marks\nand 屋" * 9
    work = activity("a", 3, name=name), activity("b", 1, fixed_start="2027-01-04T01:00"), activity("other", 1, "s")
    graph.load(plan(*work) | {"people": [{"id": "builder", "roles": ["r"]}]})
    graph.sync()
    assert cli("export", tmp_path / "builder.ics", "--person", "builder").code == 0
    events = vobject.readOne((tmp_path / "builder.ics").read_text("utf-8")).vevent_list
    assert [(each.summary.value, each.dtstart.value.hour, each.dtend.value.hour) for each in events] == [
        (name, 0, 1),
        (name, 2, 4),
        ("b", 1, 2),
    ]
    assert len({each.uid.value for each in events}) == 3
    assert "no person or role 'roofer'" in cli("export", tmp_path / "roofer.ics", "--person", "roofer").err
    assert "--person" in cli("export", tmp_path / "all.ics").err


def test_exports_name_a_whole_team_and_only_the_chosen_candidate(graph, cli, tmp_path):
    either = activity("either", 2, None, candidates=["r", {"id": "s", "work_hours": 1}])
    graph.load(plan(activity("both", 2, ["r", "s"]), either, roles=[role("r"), role("s")]))
    graph.sync()
    for person, expected in {"r": {"both"}, "s": {"both", "either"}}.items():
        cli("export", tmp_path / "agenda.ics", "--person", person)
        events = vobject.readOne((tmp_path / "agenda.ics").read_text("utf-8")).vevent_list
        assert {event.summary.value for event in events} == expected
    before = graph.plan()
    cli("export", tmp_path / "plan.xml")
    assert "chosen=[s]" in (tmp_path / "plan.xml").read_text()
    assert cli("import", tmp_path / "plan.xml").code == 0
    assert graph.plan().keys() == before.keys()
    assert sorted(graph.run("MATCH ({id: 'either'})-[link]->(role:Role) RETURN type(link), role.id")) == [
        ("CAN_BE_DONE_BY", "r"),
        ("CAN_BE_DONE_BY", "s"),
    ]


def test_a_plan_with_a_problem_is_exported_and_says_so(graph, cli, tmp_path):
    graph.load(plan(activity("a", "much"), activity("b")))
    result = cli("export", tmp_path / "out.csv")
    assert result.code == 1
    assert "'a' has work_hours 'much'" in result.err
    assert len(ppneo.schedule(tmp_path / "out.csv")) == 2


@pytest.mark.parametrize("ending", [*ENDINGS, "json"])
def test_ctrl_c_leaves_an_earlier_export_whole(graph, cli, monkeypatch, tmp_path, ending):
    graph.load(house())
    (file := tmp_path / "plans" / f"plan.{ending}").parent.mkdir()
    file.write_text("earlier")
    file.chmod(0o640)
    (link := tmp_path / file.name).symlink_to(file)
    with monkeypatch.context() as at_the_last_moment:
        at_the_last_moment.setattr("shutil.copymode", lambda *_: signal.default_int_handler(signal.SIGINT, None))
        assert cli("export", link).code == 130
    assert ([*file.parent.iterdir()], file.read_text()) == ([file], "earlier")

    assert cli("export", link).code == 0
    assert (link.is_symlink(), file.stat().st_mode & 0o777, len(ppneo.schedule(file, now=NOW))) == (True, 0o640, 10)
