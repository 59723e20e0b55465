"""Teams, units, capacity and the past, read from a sheet and written to one."""

from datetime import UTC

import pytest

import ppneo
from ppneo.formats.json_plan import parse_plan
from ppneo.formats.writing import write_outline
from tests.support.plans import NOW, activity, plan, random_team_plan, role
from tests.support.projects import dates


@pytest.fixture
def scheduled(saved):
    return lambda *lines, **options: dates(saved("\n".join(lines), "plan.csv"), **options)


def test_a_team_works_together_once_all_are_free(scheduled):
    days = scheduled("Name,Duration,Resources,Priority", "Draw,2d,Fitter,1", "Review,4h,Fitter;Helper,")
    assert days == {"1": "01 09:00 - 02 17:00", "2": "03 09:00 - 03 13:00"}


def test_a_team_shares_its_work(scheduled):
    assert scheduled("Name,Work,Resources", "Lift,12h,Fitter;Helper[50%]") == {"1": "01 09:00 - 01 17:00"}


def test_two_halves_run_side_by_side_and_keep_their_duration(scheduled):
    days = scheduled("Name,Duration,Resources", "a,3d,Fitter[50%]", 'b,3d,"""Fitter""[50%]"', "c,1d,Fitter")
    assert days == {"1": "01 09:00 - 03 17:00", "2": "01 09:00 - 03 17:00", "3": "04 09:00 - 04 17:00"}


@pytest.mark.parametrize("capacity", ["2", "200%"])
def test_a_capacity_lets_that_many_tasks_run(scheduled, capacity):
    days = scheduled("Name,Duration,Resources,Max Units", "a,1d,Crew", "b,1d,Crew", "c,1d,Crew", f",,Crew,{capacity}")
    assert days == {"1": "01 09:00 - 01 17:00", "2": "01 09:00 - 01 17:00", "3": "02 09:00 - 02 17:00"}


@pytest.mark.parametrize(("work", "units"), [("6h", 0.25), ("7h", 7 / 24)])
def test_duration_with_work_gives_the_units(sheet, scheduled, work, units):
    lines = "Name,Duration,Work,Resources", f"Watch,3d,{work},Fitter"
    assert ("1", "ASSIGNED_TO", "role:Fitter", pytest.approx(units)) in list(sheet(*lines).links)
    assert scheduled(*lines) == {"1": "01 09:00 - 03 17:00"}


@pytest.mark.parametrize("row", ["a,2d,,Fitter[300%]", "a,2d,40h,Fitter", "a,,48h,Fitter[300%]"])
def test_more_units_than_there_are_keep_the_duration(sheet, scheduled, row):
    lines = "Name,Duration,Work,Resources", row
    assert scheduled(*lines) == {"1": "01 09:00 - 02 17:00"}
    assert "units above" in sheet(*lines).notes


def test_equal_tasks_go_in_the_order_of_their_rows(scheduled):
    days = scheduled("ID,Name,Duration,Resources", "9,a,1h,Fitter", "10,b,1h,Fitter", "1,c,1h,Fitter")
    assert sorted(days, key=days.get) == ["9", "10", "1"]


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("Work,Actual Work,Remaining Work", "4h,9h,6h"),
        ("Duration,Remaining Work", "1d,6h"),
        ("Duration,Actual Duration,Remaining Duration", "1d,2d,3h"),
        ("Work,Remaining Duration", "40h,3h"),
        ("Remaining work (h)", "6"),
    ],
)
def test_what_remains_is_what_is_scheduled(scheduled, titles, cells):
    assert scheduled(f"Name,Resources,{titles}", f"a,Fitter;Helper,{cells}") == {"1": "01 09:00 - 01 12:00"}


def test_a_lag_counts_from_the_actual_finish(sheet, scheduled):
    lines = "Name,Duration,Predecessors,Actual Start,Actual Finish", "Pour,1d,,2027-02-25,2027-02-26", "Build,1d,1FS+2d"
    pour = sheet(*lines).nodes["1"]
    assert (pour["done"], pour["actual_start"], pour["actual_finish"]) == (True, "2027-02-25", "2027-02-26")
    assert scheduled(*lines) == {"1": None, "2": "03 09:00 - 03 17:00"}


@pytest.mark.parametrize("cells", ["0h,0h,0h", "8h,0h,0h", ",,0"])
def test_nothing_remaining_of_work_that_never_began_is_an_empty_cell(scheduled, cells):
    days = scheduled("Name,Duration,Work,Actual Work,Remaining Work", f"a,1d,{cells}")
    assert days == {"1": "01 09:00 - 01 17:00"}


@pytest.mark.parametrize(
    ("title", "done", "open"),
    [("Status", "closed", "Amber"), ("Progress", "Completed", "In progress"), ("Completed", "2027-02-20", "no")],
)
def test_ways_to_say_that_a_task_is_done(scheduled, title, done, open):
    assert scheduled(f"Name,Days,{title}", f"a,1,{done}", f"b,1,{open}") == {"1": None, "2": "01 09:00 - 01 17:00"}


def test_begun_work_goes_on_when_it_resumes(scheduled):
    days = scheduled("Name,Duration,% Complete,Stop,Resume", "a,2d,50%,2027-02-26,2027-03-04", "b,1d,0%,NA,NA")
    assert days == {"1": "04 09:00 - 04 17:00", "2": "01 09:00 - 01 17:00"}


@pytest.mark.parametrize(
    "lines",
    [
        ("Status date:,2027-03-03", "Name,Days", "a,1"),
        ("Status date: 3 March 2027", "Name,Days", "a,1"),
        ("Name,Days,Status Date", "a,1,2027-03-03"),
    ],
)
def test_open_work_comes_after_the_status_date(scheduled, lines):
    assert scheduled(*lines) == {"1": "03 09:00 - 03 17:00"}


def test_a_fixed_start_with_a_duration_is_no_appointment(scheduled):
    assert scheduled("Name,Duration,Fixed start", "Overdue,2h,2027-02-01 10:00") == {"1": "01 09:00 - 01 11:00"}


FIRM = plan(
    {"id": "meet", "duration_hours": 2, "fixed_start": "2027-03-02T10:00:00", "assigned_to": ["a,b", "crew"]},
    activity("paint", 9, [{"id": "crew", "units": 2.5}, {"id": "a,b", "units": 1 / 3}], remaining_hours=4, tie_break=7),
    {"id": "dry", "duration_hours": 30, "spent_hours": 3, "remaining_hours": 5, "actual_start": "2027-01-02T08:00:00"},
    {"id": "fix", "work_hours": 3, "candidates": [{"id": "clerk", "work_hours": 5}, "spare"]},
    activity("old", 2, "clerk", done=True, actual_start="2027-01-01T08:00:00", actual_finish="2027-01-01T11:30:00"),
    roles=[role("a,b", 20), role("crew", 40, capacity=3), role("clerk", 10), role("spare", 30), role("idle", 5)],
) | {
    "calendars": [{"id": "mornings", "week": ["Mon-Fri 08:00-12:00"], "days_off": ["2027-03-03"]}],
    "people": [{"id": "fitter", "name": "Fitter", "calendar": "mornings", "roles": ["a,b", "clerk", "idle"]}],
}


def exported(document, path):
    write_outline(parse_plan(document, "The plan"), {}, path, UTC)
    return path


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_an_export_comes_back_whole(tmp_path, read, shown, ending):
    before, after = shown(parse_plan(FIRM, "The plan")), read(exported(FIRM, tmp_path / f"x.{ending}"), prefix=None)
    assert after.nodes == before.nodes
    assert sorted(after.links) == [pytest.approx(link, abs=1e-12) for link in sorted(before.links)]


def test_a_copy_has_people_of_its_own(tmp_path, read):
    copy = read(exported(FIRM, tmp_path / "x.csv"), prefix="copy")
    assert ("copy:person:fitter", "HAS_ROLE", "copy:role:clerk") in copy.links


@pytest.mark.parametrize("seed", range(20))
def test_an_export_of_random_teams_gives_the_same_schedule(tmp_path, seed):
    def results(source):
        jobs = ppneo.schedule(source, now=NOW)
        return {job["id"]: (job["start"], job["finish"], job.get("chosen_role")) for job in jobs}

    document = random_team_plan(seed, candidates=True)
    assert results(exported(document, tmp_path / "x.csv")) == results(document)


def test_a_stored_firm_is_the_same_after_its_workbook_is_imported(graph, cli, tmp_path):
    def state():
        graph.sync()
        nodes = graph.run("MATCH (n:Activity|Role|Person) RETURN n.id, n.start, n.finish, n.capacity, n.chosen_role")
        links = graph.run("MATCH (a)-[r]->(b) RETURN a.id, type(r), b.id, round(r.units, 9), r.work_hours")
        return sorted(nodes, key=str), sorted(links, key=str)

    graph.load(FIRM)
    before = state()
    assert cli("export", tmp_path / "x.xlsx").code == 0
    assert cli("import", tmp_path / "x.xlsx", "--hours-per-day", "6", "--default-hours", "2").code == 0
    assert state() == before
