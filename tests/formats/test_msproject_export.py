"""Our MS Project XML: that it comes back whole, and that another scheduler finds our dates in it."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import ppneo
from ppneo.formats.json_plan import parse_plan
from ppneo.formats.writing import write_outline
from tests.support.plans import NOW, at, random_team_plan
from tests.support.projects import in_mpxj, java

OFFICE = {"id": "office", "week": ["Mon-Fri 09:00-17:00"]}
STUDIO = {
    "calendars": [OFFICE, {"id": "mornings", "week": ["Mon-Fri 08:00-13:00"], "days_off": ["2027-01-06"]}],
    "people": [{"id": "editor", "name": "Kim", "roles": ["editor", "clerk"], "calendar": "mornings"}],
    "roles": [
        {"id": "editor", "calendar": "office"},
        {"id": "clerk"},
        {"id": "crew", "calendar": "office", "capacity": 3, "hours_per_week": 30},
        {"id": "writer", "calendar": "office"},
        {"id": "spare", "calendar": "office"},
    ],
    "activities": [
        {
            "id": "brief",
            "work_hours": 4,
            "spent_hours": 6,
            "assigned_to": "writer",
            "actual_finish": "2026-12-31T12:00",
        },
        {"id": "scout", "work_hours": 8, "done": True},
        {
            "id": "script",
            "work_hours": 10,
            "spent_hours": 12,
            "remaining_hours": 5,
            "actual_start": "2026-12-21T09:00",
            "assigned_to": "writer",
        },
        {
            "id": "shoot",
            "work_hours": 20,
            "assigned_to": [{"id": "crew", "units": 2}, "editor"],
            "depends_on": ["script", {"id": "scout", "lag_hours": 80}],
        },
        {"id": "permit", "work_hours": 2, "calendar": "office", "depends_on": [{"id": "brief", "lag_hours": 20}]},
        {"id": "dry", "duration_hours": 30, "depends_on": "shoot"},
        {"id": "file", "duration_hours": 3, "assigned_to": [{"id": "clerk", "units": 0.5}], "depends_on": "dry"},
        {
            "id": "subtitle",
            "work_hours": 9,
            "candidates": [{"id": "spare", "work_hours": 6}, "writer"],
            "depends_on": "shoot",
        },
        {"id": "screening", "duration_hours": 2, "fixed_start": "2027-01-20T14:00", "assigned_to": "writer"},
    ],
}
WORK = "work_hours", "duration_hours", "spent_hours", "remaining_hours", "capacity", "hours_per_week", "tie_break"


@pytest.fixture
def export(tmp_path):
    """Write a plan with the schedule that it has at `now`, as `ppneo export` does after a sync."""

    def export(document, now=NOW, zone=UTC):
        jobs = ppneo.schedule(document, now=now)
        dates = {job["id"]: job["segments"] or [job["start"], job["finish"]] for job in jobs if job["start"]}
        chosen = {job["id"]: job["chosen_role"] for job in jobs}
        write_outline(parse_plan(document, "The plan"), dates, tmp_path / "plan.xml", zone, chosen)
        return tmp_path / "plan.xml"

    return export


def results(source, now=NOW):
    names = "start", "finish", "roles", "actual_start", "actual_finish"
    return {job["id"]: [job[name] for name in names] for job in ppneo.schedule(source, now=now)}


def resaved(path):
    java("mspdi.MSPDIWriter")().write(in_mpxj(path), str(path.with_name("again.xml")))
    return path.with_name("again.xml")


def without_contention(document):
    """The same plan with so many of each role that no work waits for one.

    It also lacks what MPXJ schedules otherwise: it lets a fixed start overrule a link, moves a milestone to its next
    opening, and applies a summary's link to each task inside, in that task's hours.
    """
    for role in document["roles"]:
        role["capacity"] = 100
        role.pop("available_until", None)
    for activity in document["activities"]:
        activity.pop("fixed_start", None)
        activity["work_hours" if "work_hours" in activity else "duration_hours"] += 3
    deliverables = {deliverable["id"] for deliverable in document["deliverables"]}
    for job in document["activities"] + document["deliverables"]:
        for link in job["depends_on"]:
            if {job["id"], link["id"]} & deliverables:
                link.update(type="FS", lag_hours=0)
    return document | {"people": []}


def test_teams_candidates_people_appointments_and_the_past_come_back(export, read, shown):
    before, after = shown(parse_plan(STUDIO, "The plan")), read(export(STUDIO), prefix=None)
    for id, node in before.nodes.items():
        assert [after.nodes[id].get(name) for name in WORK] == [node.get(name) for name in WORK], id
    assert {link[:3] for link in after.links} == {link[:3] for link in before.links}
    assert {link for link in after.links if link[1] != "DEPENDS_ON"} <= before.links
    assert results(export(STUDIO)) == results(STUDIO)
    assert results(export(STUDIO), "2027-02-01") == results(STUDIO, "2027-02-01")
    assert "Not carried over" not in after.notes


@pytest.mark.parametrize("seed", range(12))
def test_random_teams_keep_their_schedule(export, seed):
    document = random_team_plan(seed, leads=seed % 2, candidates=seed % 3)
    path = export(document)
    assert results(path) == results(document)
    assert results(path, at(-48)) == results(document, at(-48))


def test_a_copy_has_the_same_work_left(export):
    copy = {job["name"]: job["finish"] for job in ppneo.schedule(export(STUDIO), now=NOW, prefix="copy")}
    assert copy == {job["id"]: job["finish"] for job in ppneo.schedule(STUDIO, now=NOW)}


def test_progress_that_was_entered_in_the_file_is_read(export, read):
    path = export({"calendars": [OFFICE], "activities": [{"id": "a", "work_hours": 8, "calendar": "office"}]})
    done = "<PercentComplete>100</PercentComplete><ActualFinish>2027-01-05T12:00:00</ActualFinish>"
    path.write_text(path.read_text().replace("<PercentComplete>0</PercentComplete>", done))
    node = read(path, prefix=None).nodes["a"]
    assert (node["done"], node["actual_finish"], node["work_hours"]) == (True, "2027-01-05T12:00:00", 8)


@pytest.mark.parametrize("prefix", [None, "copy"])
def test_work_over_a_clock_change_is_no_split(export, read, monkeypatch, prefix):
    monkeypatch.setenv("PPNEO_TIMEZONE", "Europe/Amsterdam")
    path = export({"activities": [{"id": "a", "duration_hours": 48}]}, "2027-03-27", ZoneInfo("Europe/Amsterdam"))
    assert "<Finish>2027-03-29T01:00:00</Finish>" in path.read_text()
    assert "split" not in read(path, prefix=prefix).notes


@pytest.mark.usefixtures("full_java")
def test_all_comes_back_after_mpxj_has_saved_it(export):
    assert results(resaved(export(STUDIO))) == results(STUDIO)


@pytest.mark.parametrize("document", [STUDIO, *(without_contention(random_team_plan(seed)) for seed in range(6))])
@pytest.mark.usefixtures("full_java")
def test_mpxjs_scheduler_gives_our_dates(export, document):
    project = in_mpxj(export(document))
    java("cpm.MicrosoftScheduler")().schedule(project, project.getProjectProperties().getStartDate())
    theirs = {str(task.getName()): task for task in project.getTasks()}
    activities = [job for job in ppneo.schedule(document, now=NOW) if job["kind"] == "Activity"]
    finishes = {job["id"]: finish for job in activities if (finish := job["finish"] or job["actual_finish"])}
    for id, finish in finishes.items():
        assert abs(datetime.fromisoformat(f"{theirs[id].getFinish()}Z") - finish) < timedelta(minutes=1), id
    assert project.getProjectProperties().getCurrencyCode() == "XXX"
