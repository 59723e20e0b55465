import random
from datetime import date, datetime, timedelta

import pytest

import ppneo
from ppneo.formats.findings import Findings
from ppneo.formats.msproject.calendars import Calendars
from ppneo.formats.msproject.fields import Fields
from ppneo.formats.safe_xml import read_xml
from tests.support.projects import (
    MONDAY,
    after,
    assignment,
    dates,
    exception,
    in_mpxj,
    java,
    period,
    project,
    resource,
    standard,
    task,
    times,
    xml,
)


def test_ids_come_from_the_stem_and_the_outline_from_the_levels(saved, read):
    file = saved(project(task(0, OutlineLevel=0), task(7), task(3, OutlineLevel=2), task(9)), "shop.xml")
    plan = read(file, prefix=None)
    assert {link for link in plan.links if link[1] != "FOLLOWS"} == {
        ("shop:7", "PART_OF", "shop:0"),
        ("shop:3", "PRODUCES", "shop:7"),
        ("shop:9", "PRODUCES", "shop:0"),
    }
    assert [plan.nodes[f"shop:{uid}"]["position"] for uid in (0, 7, 3, 9)] == [1, 2, 3, 4]
    assert "p:9" in read(file, prefix="p").nodes


@pytest.mark.parametrize(
    ("link", "expected"),
    [
        (after(1), "08 08:00 - 08 17:00"),
        (after(1, hours=-12), "04 13:00 - 05 12:00"),
        (after(1, "SS", 8), "02 08:00 - 02 17:00"),
        (after(1, "FF", 8), "08 08:00 - 08 17:00"),
        (after(1, "SF", 20), "02 13:00 - 03 12:00"),
        (after(1, hours=48, LagFormat=8), "08 08:00 - 08 17:00"),
        (after(1, "SS", LinkLag=50, LagFormat=19), "03 13:00 - 04 12:00"),
    ],
    ids=range(7),
)
def test_links(saved, link, expected):
    assert dates(saved(project(task(1, 40), task(2, 8, link))))["2"] == expected


@pytest.mark.parametrize(
    ("type", "expected"),
    [
        (0, {}),
        (2, {"fixed_start": "2027-03-08T12:00:00"}),
        (3, {"fixed_start": "2027-03-05T13:00:00", "deadline": "2027-03-08T12:00:00"}),
        (4, {"release_at": "2027-03-08T12:00:00"}),
        (5, {"deadline": "2027-03-09T12:00:00"}),
        (6, {"release_at": "2027-03-05T13:00:00"}),
        (7, {"deadline": "2027-03-08T12:00:00"}),
    ],
)
def test_constraints(saved, read, type, expected):
    constrained = task(2, OutlineLevel=2, ConstraintType=type, ConstraintDate="2027-03-08T12:00:00")
    node = read(saved(project(task(1), constrained))).nodes["2"]
    assert {name: node[name] for name in ("release_at", "fixed_start", "deadline") if name in node} == expected


def test_stored_dates_hold_only_a_manual_task(saved):
    stored = {"Start": "2027-03-10T08:00:00", "Finish": "2027-03-10T17:00:00"}
    assert dates(saved(project(task(1, **stored), task(2, Manual=1, **stored))), now="2027-01-01") == {
        "1": "01 08:00 - 01 17:00",
        "2": "10 08:00 - 10 17:00",
    }


def test_milestones_and_elapsed_durations(saved):
    friday = {"ConstraintType": 4, "ConstraintDate": "2027-03-05T17:00:00"}
    found = dates(saved(project(task(1, 0, **friday), task(2, 48, after(1), DurationFormat=8), task(3, 8, after(2)))))
    assert found == {"1": "05 17:00 - 05 17:00", "2": "05 17:00 - 07 17:00", "3": "08 08:00 - 08 17:00"}


def test_progress_priorities_and_deadlines(saved, read):
    tasks = (
        task(1, PercentComplete=25, Priority=500, Deadline="2027-03-09T17:00:00"),
        task(2, Priority=900),
        task(3, OutlineLevel=2, PercentComplete=100, Priority=500),
    )
    nodes = read(saved(project(*tasks))).nodes
    assert [nodes[uid].get("priority") for uid in "123"] == [None, 400, 0]
    assert (nodes["1"]["spent_hours"], nodes["1"]["deadline"], nodes["3"]["done"]) == (2, "2027-03-09T17:00:00", True)


def test_a_shared_task_is_one_activity_and_roles_are_contended(saved):
    staff = {
        "resources": [resource(1), resource(2, MaxUnits=0.5)],
        "assignments": [assignment(1, 1, 16), assignment(1, 2, 8, Units=0.5), assignment(2, 1, 8)],
    }
    file = saved(project(task(1, 16, Priority=600), task(2), **staff))
    both_days = "01 08:00 - 02 17:00"
    assert dates(file) == {"1": both_days, "2": "03 08:00 - 03 17:00"}
    assert dates(file, ignore_roles=True) == {"1": both_days, "2": "01 08:00 - 01 17:00"}


@pytest.mark.parametrize("ignore_roles", [False, True])
def test_a_task_works_where_its_calendar_and_its_resources_are_open(saved, ignore_roles):
    away = xml("Calendar", xml("Exceptions", exception("2027-03-02")), UID=2, BaseCalendarUID=1)
    closed = xml("Calendar", xml("Exceptions", exception("2027-03-03")), UID=3, BaseCalendarUID=1)
    staff = {"resources": [resource(1, CalendarUID=2)], "assignments": [assignment(1, 1, 16)]}
    file = saved(project(task(1, 16, CalendarUID=3), calendars=[standard(), away, closed], **staff))
    assert dates(file, ignore_roles=ignore_roles) == {"1": "01 08:00 - 04 17:00"}


def test_what_has_no_counterpart_is_counted(saved, read):
    split = task(2, 8, after(1), Notes="Mind", Start=MONDAY, Finish="2027-03-03T17:00:00")
    tasks = task(1, Active=0), split, task(3, ConstraintType=1, Notes="the gap")
    plan = read(saved(project(*tasks, resources=[resource(1, Type=0), resource(2, MaxUnits=3)])))
    assert "1" not in plan.nodes
    for words in (
        "inactive tasks: 1",
        "links from inactive tasks: 1",
        "notes: 2",
        "as-late",
        "cost resources: 1",
        "splits",
    ):
        assert words in plan.notes


def test_every_error_is_named_with_its_task(saved):
    with pytest.raises(ppneo.PpneoError) as refusal:
        dates(saved(project(task(1, Duration="3 days"), task(2), task(3, Deadline="soon"))))
    first, second = str(refusal.value).splitlines()
    assert "task 1 (UID 1, 'Task 1'): Duration is '3 days'; write a duration such as" in first
    assert "task 3 (UID 3, 'Task 3'): Deadline is 'soon'" in second
    with pytest.raises(ppneo.PpneoError, match=r"UID 2.*There is a cycle"):
        dates(saved(project(task(1, 8, after(2)), task(2, 8, after(1)))))


@pytest.mark.parametrize(
    "rule",
    [
        {"Type": 1},
        {"Type": 7, "Period": 9},
        {"Type": 6, "Period": 2, "DaysOfWeek": 0b0100010},
        {"Type": 4, "Period": 2, "MonthDay": 31},
        {"Type": 5, "Period": 1, "MonthItem": 5, "MonthPosition": 4},
        {"Type": 2, "Month": 11, "MonthDay": 24},
        {"Type": 3, "Month": 10, "MonthItem": 7, "MonthPosition": 3},
    ],
    ids=str,
)
@pytest.mark.usefixtures("full_java")
def test_calendars_have_the_hours_that_mpxj_finds(saved, rule):
    days = [xml("WeekDay", times((7, 13)), DayType=day, DayWorking=1) for day in range(1, 8)]
    summer = xml("WorkWeeks", xml("WorkWeek", period("2027-07-01", "2027-08-15"), xml("WeekDays", *days)))
    exceptions = xml(
        "Exceptions", exception("2027-03-01", "2028-12-31", **rule), exception("2027-01-09", None, times((10, 0)))
    )
    file = saved(project(task(1), calendars=[standard(exceptions, summer)]))
    ours = Calendars(Fields(read_xml(file)), Findings(file)).hours["1"]
    theirs = in_mpxj(file).getDefaultCalendar()
    to_java = in_mpxj(file).getProjectProperties().getStartDate().toLocalDate().parse
    for day in (date(2027, 1, 1) + timedelta(n) for n in range(800)):
        minutes = theirs.getWork(to_java(str(day)), java("TimeUnit").MINUTES).getDuration()
        assert sum(stop - start for start, stop in ours.on(day)) == 60 * minutes, day


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.usefixtures("full_java")
def test_leads_and_releases_give_the_dates_of_mpxjs_scheduler(saved, seed):
    rng = random.Random(seed)
    tasks = [task(99), task(1, 40, after(99))]
    for uid in range(2, 40):
        link = after(rng.randrange(1, uid), rng.choice(["FS", "FS", "SS", "FF"]), rng.choice([0, 4, 16, -4, -8]))
        # MPXJ, unlike MS Project, lets a task start on a closed day if it is released then.
        day = date(2027, 3, 2) + timedelta(weeks=rng.randint(0, 9), days=rng.randint(0, 2))
        release = {"ConstraintType": 4, "ConstraintDate": f"{day}T08:00:00"} if uid % 2 else {}
        tasks.append(task(uid, rng.choice([4, 8, 20, 40]), link, after(99), **release))
    file = saved(project(*tasks, calendars=[standard(xml("Exceptions", exception("2027-03-26", "2027-03-29")))]))
    theirs = in_mpxj(file)
    for each in theirs.getTasks():
        each.setRemainingDuration(each.getDuration())
        each.setActualDuration(java("Duration").getInstance(0, java("TimeUnit").HOURS))
    java("cpm.MicrosoftScheduler")().schedule(theirs, theirs.getProjectProperties().getStartDate())
    ours = {job["name"]: (job["start"], job["finish"]) for job in ppneo.schedule(file, now=MONDAY)}
    assert ours == {
        str(each.getName()): tuple(datetime.fromisoformat(f"{end}Z") for end in (each.getStart(), each.getFinish()))
        for each in theirs.getTasks()
    }
