from xml.sax.saxutils import quoteattr

import pytest

import ppneo
from ppneo.formats import limits


def tag(name, /, *inner, **attributes):
    """An element. An underscore in an attribute's name stands for a hyphen."""
    listed = "".join(f" {key.replace('_', '-')}={quoteattr(str(value))}" for key, value in attributes.items())
    return f"<{name}{listed}>{''.join(inner)}</{name}>"


def task(id, day, days, *inner, **attributes):
    """A task that stands on this day of March 2027, whose first is a Monday."""
    usual = {"id": id, "name": f"T{id}", "start": f"2027-03-{day:02}", "duration": days, "complete": 0}
    return tag("task", *inner, **usual | attributes)


def before(id, type=2, lag=0, hardness="Strong"):
    return tag("depend", id=id, type=type, difference=lag, hardness=hardness)


def project(*tasks, calendar="", rest=""):
    return tag("project", tag("calendars", calendar), tag("tasks", *tasks), rest, version="3.3")


def staff(*loads, leave=""):
    """One resource, and its load on the first tasks."""
    allocations = (tag("allocation", task_id=id, resource_id=0, load=load) for id, load in enumerate(loads))
    resources = tag("resources", tag("resource", id=0, name="Mason"))
    return resources + tag("allocations", *allocations) + tag("vacations", leave)


@pytest.fixture
def days(saved):
    """The first and last day of each task, done or not."""

    def days(text, name="plan.gan", **options):
        jobs = ppneo.schedule(saved(text, name), now="2027-03-01", **options)
        return {
            job["name"]: ((job["actual_start"] or job["start"]).day, (job["actual_finish"] or job["finish"]).day)
            for job in jobs
        }

    return days


@pytest.mark.parametrize("name", ["plan.gan", "plan.xml"])
def test_a_link_leaves_a_subtask_and_other_tasks_stay_where_they_were_put(days, name):
    text = project(task(0, 1, 3, task(1, 1, 3, before(2))), task(2, 1, 2), task(3, 22, 1))
    assert days(text, name) == {"T0": (1, 3), "T1": (1, 3), "T2": (4, 5), "T3": (22, 22)}


@pytest.mark.parametrize(
    ("link", "expected"),
    [
        (before(1), (11, 12)),
        (before(1, lag=2), (15, 16)),
        (before(1, lag=-1), (10, 11)),
        (before(1, type=1, lag=1), (9, 10)),
        (before(1, type=3), (9, 10)),
        (before(1, type=4, lag=1), (5, 8)),
        (before(1, hardness="Rubber"), (22, 23)),
        (before(1, lag=9, hardness="Rubber"), (24, 25)),
    ],
    ids=range(8),
)
def test_links(days, link, expected):
    assert days(project(task(0, 8, 3, link), task(1, 22, 2)))["T1"] == expected


def test_an_earliest_begin_counts_only_if_it_is_switched_on(days):
    tasks = (task(id, 2, 1, thirdDate="2027-03-10", thirdDate_constraint=id - 1) for id in (1, 2))
    assert days(project(task(0, 1, 1, before(1), before(2)), *tasks)) == {"T0": (1, 1), "T1": (2, 2), "T2": (10, 10)}


def test_a_milestone_stands_on_its_own_day(days):
    text = project(task(0, 1, 5, before(1)), task(1, 8, 1, before(2), meeting="true"), task(2, 8, 1))
    assert days(text) == {"T0": (1, 5), "T1": (8, 8), "T2": (8, 8)}


def test_weekends_holidays_and_worked_days(days):
    week = tag("day-types", tag("default-week", fri=1, sat=1, sun=0))
    events = [(2027, 2, "HOLIDAY"), ("", 3, "HOLIDAY"), (2027, 4, "NEUTRAL"), (2027, 6, "WORKING_DAY")]
    listed = "".join(tag("date", year=year, month=3, date=day, type=type) for year, day, type in events)
    assert days(project(task(0, 1, 4), calendar=week + listed)) == {"T0": (1, 7)}
    no_weekends = tag("day-types", tag("default-week", sat=1, sun=1), tag("only-show-weekends", value="true"))
    assert days(project(task(0, 1, 7), calendar=no_weekends)) == {"T0": (1, 7)}


def test_loads_share_a_resource_and_leave_ends_the_day_before_its_end(days):
    tasks = task(0, 1, 2), task(1, 1, 2), task(2, 1, 1)
    assert days(project(*tasks, rest=staff(50, 50, 100))) == {"T0": (1, 2), "T1": (1, 2), "T2": (3, 3)}
    away = project(
        task(0, 1, 3), rest=staff(150, leave=tag("vacation", start="2027-03-02", end="2027-03-04", resourceid=0))
    )
    assert (days(away), days(away, ignore_roles=True)) == ({"T0": (1, 5)}, {"T0": (1, 3)})


def test_progress_took_place_where_the_task_stands(saved, read, days):
    text = project(task(0, 1, 2, before(1, lag=1), complete=100), task(1, 4, 4, complete=50, priority=4))
    assert days(text) == {"T0": (1, 2), "T1": (4, 9)}
    nodes = read(saved(text, "plan.gan")).nodes
    assert (nodes["1"]["done"], nodes["2"]["spent_hours"], nodes["2"]["priority"]) == (True, 16, 2)


def test_what_has_no_counterpart_is_counted(saved, read):
    notes = read(saved(project(task(0, 1, 1, before(7), tag("notes", "Mind")), rest=staff(0, 100)), "plan.gan")).notes
    for words in ("not in the file: 1", "task notes: 1", "load of 0: 1", "that the file does not have: 1"):
        assert words in notes


def test_every_bad_value_is_named_with_its_task(days):
    with pytest.raises(ppneo.PpneoError) as refusal:
        days(project(task(0, 1, "long"), task(1, 1, 1, before(0, type=9)), task(2, 1, 1, complete=120)))
    for words in ("'T0' (id 0): duration is 'long'; write a number", "type '9'; use 1 to 4", "complete is 120"):
        assert words in str(refusal.value)
    with pytest.raises(ppneo.PpneoError, match=r"(?s)start is '2027-03-99'.*its id is also that of task 'T1'"):
        days(project(task(0, 99, 1), task(1, 1, 1), task(1, 1, 1)))


def test_the_limits_hold(days, monkeypatch):
    nested = ""
    for id in range(limits.MOST_XML_DEPTH):
        nested = task(id, 1, 1, nested)
    with pytest.raises(ppneo.PpneoError, match="nested deeper than the limit"):
        days(project(nested))
    with pytest.raises(ppneo.PpneoError, match="declares XML entities"):
        days('<!DOCTYPE project [<!ENTITY x "x">]>' + project(task(0, 1, 1)))
    monkeypatch.setattr(limits, "MOST_TASKS", 1)
    with pytest.raises(ppneo.PpneoError, match="more than the limit of 1 rows"):
        days(project(task(0, 1, 1, task(1, 1, 1))))
    monkeypatch.setattr(limits, "MOST_BYTES", 10)
    with pytest.raises(ppneo.PpneoError, match="larger than the limit"):
        days(project(task(0, 1, 1)))
