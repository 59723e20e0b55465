"""MS Project XML as real projects leave it: with teams, progress, splits and tasks that were placed by hand."""

import pytest

import ppneo
from tests.support.projects import (
    MONDAY,
    after,
    assignment,
    dates,
    exception,
    project,
    resource,
    standard,
    task,
    times,
    xml,
)


def march(day, hour=8):
    return f"2027-03-{day:02}T{hour:02}:00:00"


def hours(count):
    return f"PT{count}H0M0S"


def stored(first, last):
    return {"Start": march(first), "Finish": march(last, 17)}


def with_status_date(text, moment):
    return text.replace(
        "<CalendarUID>1</CalendarUID>", f"<CalendarUID>1</CalendarUID><StatusDate>{moment}</StatusDate>"
    )


def assigned(plan):
    return {(link[0], *link[2:]) for link in plan.links if link[1] == "ASSIGNED_TO"}


def test_a_crew_does_as_many_tasks_at_once_as_it_has_units(saved):
    assignments = [assignment(1, 1, 16, Units=2), assignment(2, 1, 8), assignment(3, 1, 8)]
    file = saved(project(task(1), task(2), task(3), resources=[resource(1, MaxUnits=3)], assignments=assignments))
    assert dates(file) == {"1": "01 08:00 - 01 17:00", "2": "01 08:00 - 01 17:00", "3": "02 08:00 - 02 17:00"}


def test_each_of_a_team_gives_its_own_work_over_the_tasks_duration(saved, read):
    staff = {
        "resources": [resource(1), resource(2), resource(3, MaxUnits=0.5)],
        "assignments": [assignment(1, 1, 40), assignment(1, 2, 10), assignment(1, 3, 20, Units=0.5)],
    }
    file = saved(project(task(1, 40), **staff))
    assert assigned(read(file)) == {("1", "role:1"), ("1", "role:2", 0.25), ("1", "role:3")}
    assert (read(file).nodes["1"]["work_hours"], dates(file)) == (70, {"1": "01 08:00 - 05 17:00"})


@pytest.mark.parametrize("fields", [{}, {"ConstraintType": 2, "ConstraintDate": MONDAY}])
def test_more_units_than_there_are_keep_the_duration(saved, read, fields):
    file = saved(project(task(1, 16, **fields), resources=[resource(1)], assignments=[assignment(1, 1, 48, Units=3)]))
    assert dates(file) == {"1": "01 08:00 - 02 17:00"}
    assert "units above a resource's maximum" in read(file).notes


def test_an_overdue_task_of_fixed_duration_is_no_appointment(saved):
    file = saved(project(task(1, 16, Type=1, ConstraintType=2, ConstraintDate=MONDAY), task(2, 8, Type=1)))
    assert dates(file, now=march(15)) == {"1": "15 08:00 - 16 17:00", "2": "15 08:00 - 15 17:00"}


def test_shifts_that_never_meet_do_not_stop_the_import(saved, read):
    evenings = [xml("WeekDay", times((18, 22)), DayType=day, DayWorking=1) for day in range(2, 7)]
    calendars = [standard(), xml("Calendar", xml("WeekDays", *evenings), UID=2, BaseCalendarUID=1)]
    staff = {"resources": [resource(1), resource(2, CalendarUID=2)]}
    file = saved(
        project(task(1, 12), calendars=calendars, assignments=[assignment(1, 1, 8), assignment(1, 2, 4)], **staff)
    )
    assert "no hours in common" in read(file).notes
    assert dates(file) == {"1": "01 08:00 - 01 17:00"}
    assert dates(file, ignore_roles=True) == {"1": "01 08:00 - 01 22:00"}


def test_a_summarys_own_resource_works_beside_its_tasks(saved, read):
    later = task(2, 16, OutlineLevel=2, ConstraintType=4, ConstraintDate=march(2))
    tasks = task(1, 24), later, task(3, 8, after(2), OutlineLevel=2)
    assignments = [assignment(1, 1, 24), assignment(1, 2, 24), assignment(2, 2, 16)]
    file = saved(project(*tasks, resources=[resource(1), resource(2)], assignments=assignments))
    assert assigned(read(file)) == {("1:own-work", "role:1"), ("2", "role:2")}
    assert "also works inside: 1" in read(file).notes
    assert dates(file)["1"] == dates(file)["1:own-work"] == "02 08:00 - 04 17:00"
    assert "1:own-work" not in dates(file, ignore_roles=True)


def test_overtime_takes_no_working_time(saved):
    rush = assignment(1, 1, 40, OvertimeWork=hours(16))
    assert dates(saved(project(task(1, 24), resources=[resource(1)], assignments=[rush]))) == {
        "1": "01 08:00 - 03 17:00"
    }


@pytest.mark.parametrize("absence", [[], [("2027-03-03T00:00:00", "2027-03-09T23:59:00", 0)]])
def test_a_resource_does_nothing_between_its_periods(saved, absence):
    there = [("2027-01-01T00:00:00", "2027-03-02T23:59:00", 1), ("2027-03-10T00:00:00", "2049-12-31T23:59:00", 1)]
    periods = (
        xml("AvailabilityPeriod", AvailableFrom=first, AvailableTo=last, AvailableUnits=units)
        for first, last, units in [*there, *absence]
    )
    away = xml("Resource", xml("AvailabilityPeriods", *periods), UID=1, Name="Mason")
    file = saved(project(task(1, 24), resources=[away], assignments=[assignment(1, 1, 24)]))
    assert dates(file) == {"1": "01 08:00 - 10 17:00"}


def test_a_holiday_on_the_bases_weekend_holds_for_who_works_then(saved):
    saturdays = xml("WeekDays", xml("WeekDay", times((8, 16)), DayType=7, DayWorking=1))
    calendars = [
        standard(xml("Exceptions", exception("2027-03-06"))),
        xml("Calendar", saturdays, UID=2, BaseCalendarUID=1),
    ]
    file = saved(project(task(1, 8, CalendarUID=2), calendars=calendars))
    assert dates(file, now=march(6)) == {"1": "08 08:00 - 08 17:00"}
    assert dates(file, now=march(13)) == {"1": "13 08:00 - 13 16:00"}


def test_an_exception_may_recur_by_weekday_count(saved, read):
    every_third = xml("Exceptions", exception("2027-03-01", "2027-03-14", Type=8, Period=3))
    calendar = read(saved(project(task(1), calendars=[standard(every_third)]))).nodes["calendar:1"]
    assert calendar["days_off"] == ["2027-03-01", "2027-03-04", "2027-03-09", "2027-03-12"]


def test_a_lag_counts_from_the_actual_finish(saved):
    poured = task(1, PercentComplete=100, ActualStart=MONDAY, ActualFinish=march(1, 17))
    file = saved(project(poured, task(2, 8, after(1, hours=168, LagFormat=8))))
    pour, building = ppneo.schedule(file, now=march(2))
    assert (pour["start"], f"{pour['actual_start']:%d %H} {pour['actual_finish']:%d %H}") == (None, "01 08 01 17")
    assert f"{building['start']:%d %H}" == "09 08"


@pytest.mark.parametrize(
    ("fields", "status_date", "expected"),
    [
        ({"Stop": march(2, 17), "Resume": march(10)}, march(4, 17), "10 08:00 - 12 17:00"),
        ({"Finish": march(11, 17)}, march(4, 17), "09 08:00 - 11 17:00"),
        ({}, march(4, 17), "05 08:00 - 09 17:00"),
        ({}, "", "03 08:00 - 05 17:00"),
        ({"RemainingDuration": hours(40)}, "", "03 08:00 - 09 17:00"),
    ],
    ids=range(5),
)
def test_the_rest_of_a_started_task_goes_on_where_the_file_says(saved, fields, status_date, expected):
    started = task(1, 40, ActualStart=MONDAY, ActualDuration=hours(16), **fields)
    assert dates(saved(with_status_date(project(started), status_date))) == {"1": expected}


def test_unstarted_work_waits_for_the_status_date_unless_it_is_stored_before(saved):
    text = with_status_date(project(task(1), task(2, **stored(1, 1))), march(4, 17))
    assert dates(saved(text)) == {"1": "05 08:00 - 05 17:00", "2": "01 08:00 - 01 17:00"}


def test_a_split_task_ends_when_the_file_says_and_keeps_its_work(saved, read):
    staff = {"resources": [resource(1)], "assignments": [assignment(1, 1, 16, WorkContour=8)]}
    file = saved(project(task(1, 16, **stored(1, 4)), task(2, 8, after(1)), **staff))
    assert dates(file) == {"1": "01 08:00 - 04 17:00", "2": "05 08:00 - 05 17:00"}
    assert assigned(read(file)) == {("1", "role:1", 0.5)}


@pytest.mark.parametrize(("first", "last"), [(1, 3), (4, 6), (7, 7)])
def test_a_manual_task_has_its_own_finish_also_on_a_weekend(saved, first, last):
    found = dates(saved(project(task(1, 8, Manual=1, **stored(first, last)))))
    assert found == {"1": f"{first:02} 08:00 - {last:02} 17:00"}


def test_a_manual_task_stays_before_its_summarys_link_and_its_projects_start(saved, read):
    early = task(4, Manual=1, OutlineLevel=2, Start="2027-02-22T08:00:00", Finish="2027-02-22T17:00:00")
    inside = task(3, Manual=1, OutlineLevel=2, **stored(2, 2)), early, task(5, OutlineLevel=2, **stored(4, 4))
    file = saved(project(task(1, 24, **stored(1, 3)), task(2, 0, after(1)), *inside))
    assert dates(file)["3"] == "02 08:00 - 02 17:00"
    assert dates(file)["5"] == "04 08:00 - 04 17:00"
    assert "overrules (they become leads): 2" in read(file).notes
    file = saved(project(task(2), early, task(5, OutlineLevel=2, **stored(1, 1))))
    assert [dates(file, now="2027-02-01")[uid] for uid in "45"] == ["22 08:00 - 22 17:00", "01 08:00 - 01 17:00"]


def test_a_link_from_a_manual_summary_counts_from_its_own_finish(saved):
    phase = task(1, 24, Manual=1, **stored(2, 4)), task(2, OutlineLevel=2, **stored(2, 2))
    found = dates(saved(project(*phase, task(3, 8, after(1)))))
    assert (found["2"], found["3"]) == ("02 08:00 - 02 17:00", "05 08:00 - 05 17:00")


def test_links_lead_through_inactive_tasks_unless_the_stored_dates_cut_them(saved):
    chain = task(1, 16, **stored(1, 2)), task(2, 80, after(1), Active=0), task(3, 8, after(2), Active=0)
    found = dates(saved(project(*chain, task(4, 8, after(3)), task(5, 8, after(3), **stored(1, 1)))))
    assert found == {"1": "01 08:00 - 02 17:00", "4": "03 08:00 - 03 17:00", "5": "01 08:00 - 01 17:00"}


def test_equal_tasks_go_in_the_order_of_their_rows(saved):
    uids = 9, 10, 1
    staff = {"resources": [resource(1)], "assignments": [assignment(uid, 1, 8) for uid in uids]}
    found = dates(saved(project(*map(task, uids), **staff)))
    assert sorted(found, key=found.get) == ["9", "10", "1"]
