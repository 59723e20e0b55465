import random
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import ppneo
from tests.support.plans import activity, chain, plan

MONDAY = "2027-03-01T09:00"


def on(calendar, *activities, now=MONDAY, deliverables=(), **role):
    document = plan(*activities, deliverables=deliverables, roles=[{"id": id, "calendar": "c", **role} for id in "rs"])
    return {job["id"]: job for job in ppneo.schedule(document | {"calendars": [{"id": "c", **calendar}]}, now=now)}


def shown(job, zone=UTC):
    return [f"{time.astimezone(zone):%a %d %H:%M}" for time in job["segments"] or (job["start"], job["finish"])]


@pytest.mark.parametrize(
    ("calendar", "role", "work", "finish"),
    [
        ({"days_off": ["2027-03-02"]}, {}, 40, "Mon 08 17:00"),
        ({}, {"hours_per_week": 20}, 24, "Mon 08 17:00"),
        ({"week": ["Mon-Sun 09:00-09:59"]}, {}, 2, "Wed 03 09:02"),
        ({"week": "monday, Tue-wed 9:00 - 12:00, 13:00-14:00"}, {}, 13, "Mon 08 10:00"),
        ({"week": ["Sat-Mon 00:00-24:00"]}, {}, 16, "Sat 06 01:00"),
        ({"exceptions": ["2027-03-06 10:00-14:00"]}, {}, 44, "Sat 06 14:00"),
        ({"exceptions": ["2027-03-01..2027-03-05 09:00-10:00"], "days_off": "2027-03-03"}, {}, 4, "Fri 05 10:00"),
        ({"week": [], "exceptions": ["2027-03-04 22:00-02:00"]}, {}, 4, "Fri 05 02:00"),
        ({"week": ["Mon-Fri 22:00-06:00"], "days_off": ["2027-03-02"]}, {}, 9, "Wed 03 23:00"),
    ],
)
def test_work_ends_at_the_close_of_its_last_open_hour(calendar, role, work, finish):
    assert shown(on(calendar, activity("a", work), **role)["a"])[1] == finish


def test_a_job_of_centuries_ends_on_the_right_day():
    finish = on({"timezone": "Europe/Amsterdam"}, activity("a", 40 * 8000), now="2027-03-01")["a"]["finish"]
    assert finish.astimezone(ZoneInfo("Europe/Amsterdam")).replace(tzinfo=None) == datetime(
        2027, 2, 26, 17
    ) + timedelta(weeks=8000)


@pytest.mark.parametrize(
    ("calendar", "role", "words"),
    [
        ({"week": []}, {}, "Calendar 'c' has no working hours"),
        ({"week": ["Mon-Fri"]}, {}, "has week 'Mon-Fri', which is unreadable"),
        ({"week": ["Mon-Fri 9-5"]}, {}, "unreadable"),
        ({"week": ["T 09:00-17:00"]}, {}, "unreadable"),
        ({"week": ["Mon 09:00-25:00"]}, {}, "unreadable"),
        ({"days_off": ["2027-03-09..2027-03-01"]}, {}, "ends before it starts"),
        ({"exceptions": ["1/3/2027 09:00-10:00"]}, {}, "has exceptions"),
        ({"timezone": "Mars"}, {}, "names no time zone"),
        ({}, {"hours_per_week": 41}, "has hours_per_week 41, but its calendar has 40"),
        ({"week": [], "exceptions": ["2027-03-02 09:00-10:00"]}, {}, "add working hours"),
    ],
)
def test_a_calendar_that_cannot_work_is_a_problem(calendar, role, words):
    assert words in on(calendar, activity("a", 2), **role)["a"]["problem"]


def test_with_two_calendars_both_must_be_open():
    calendars = [
        {"id": "c"},
        {"id": "far", "timezone": "America/New_York"},
        {"id": "weekend", "week": "Sat 09:00-17:00"},
    ]
    jobs = plan(
        activity("call", 4, calendar="far"), activity("never", calendar="weekend"), roles=[{"id": "r", "calendar": "c"}]
    )
    call, never = ppneo.schedule(jobs | {"calendars": calendars}, now=MONDAY)
    assert shown(call) == ["Mon 01 14:00", "Tue 02 15:00"]
    assert "never open" in never["problem"]


@pytest.mark.parametrize(
    ("zone", "change"),
    [
        ("Europe/Amsterdam", date(2027, 3, 28)),
        ("Europe/Amsterdam", date(2027, 10, 31)),
        ("America/Santiago", date(2027, 9, 5)),
        ("America/Santiago", date(2027, 4, 4)),
        ("Australia/Lord_Howe", date(2027, 10, 3)),
    ],
)
@pytest.mark.parametrize(("begins", "ends"), [(9, 17), (22, 6), (0, 8), (2.5, 23.5)])
def test_working_hours_stay_put_across_a_clock_change(zone, change, begins, ends):
    now = datetime.combine(change - timedelta(days=2), datetime.min.time(), UTC)
    halves = [now + timedelta(minutes=30 * n) for n in range(48 * 5)]
    walls = [half.astimezone(ZoneInfo(zone)) for half in halves]
    is_open = [(wall.hour + wall.minute / 60 - begins) % 24 < (ends - begins) % 24 for wall in walls]
    expected = [half for half, opened in zip(halves, is_open, strict=True) if opened]
    week = "Mon-Sun " + "-".join(f"{int(hour):02}:{int(hour % 1 * 60):02}" for hour in (begins, ends))
    jobs = on({"timezone": zone, "week": week}, *(activity(f"j{n:03}", 0.5) for n in range(len(expected))), now=now)
    assert [job["start"] for job in jobs.values()] == expected
    assert {job["finish"] - job["start"] for job in jobs.values()} == {timedelta(minutes=30)}


def test_zero_work_waits_for_an_opening_unless_a_predecessor_places_it():
    late = {"id": "d", "release_at": "2027-03-06", "activities": [activity("inside", 0)]}
    jobs = on(
        {},
        activity("kickoff", 0),
        activity("a", 8),
        activity("end", 0, depends_on="a"),
        now="2027-02-27",
        deliverables=[late],
    )
    assert [shown(jobs[id])[1] for id in ("kickoff", "end", "inside")] == [
        "Mon 01 09:00",
        "Mon 01 17:00",
        "Mon 08 09:00",
    ]


@pytest.mark.parametrize("preemption", [True, False])
def test_a_role_decides_when_it_opens(preemption):
    jobs = [
        activity("friday", 40, priority=1),
        activity("dull"),
        activity("urgent", priority=2, release_at="2027-03-07"),
    ]
    document = plan(*jobs, roles=[{"id": "r", "calendar": "c"}]) | {"calendars": [{"id": "c"}]}
    dull, _, urgent = ppneo.schedule(document, now=MONDAY, preemption=preemption)
    assert (shown(urgent), shown(dull)) == (["Mon 08 09:00", "Mon 08 10:00"], ["Mon 08 10:00", "Mon 08 11:00"])


def test_an_interruption_over_a_weekend():
    jobs = on({}, activity("long", 44), activity("urgent", priority=1, release_at="2027-03-06"))
    assert shown(jobs["long"]) == ["Mon 01 09:00", "Fri 05 17:00", "Mon 08 10:00", "Mon 08 14:00"]


def test_a_chain_is_whole_across_a_weekend_and_a_lag_and_takes_no_short_cut():
    row = [activity("a", 40), activity("b", 8, "s", depends_on="a")]
    jobs = on({}, *row, activity("c", 8, depends_on=["a", {"id": "b", "lag_hours": 16}], deadline="2027-03-15T17:00"))
    assert chain(jobs, "c") == ["c", "b", "a"]
    assert (shown(jobs["c"])[0], jobs["c"]["critical_path_via"]) == ("Thu 11 09:00", "b")
    assert f"{jobs['a']['due']:%a %d %H:%M}" == "Wed 10 09:00"
    assert all(job["latest_finish"] == job["finish"] for job in jobs.values())


def test_shortening_a_job_pulls_a_dependent_deliverable_forward():
    def starts(work):
        inner = {"id": "inner", "activities": [activity("x", 8, "s"), activity("y", 8, "s")]}
        jobs = on({}, activity("a", work), deliverables=[{"id": "d", "depends_on": "a", "parts": [inner]}])
        return [shown(jobs[id])[0] for id in ("d", "inner", "x", "y")]

    assert starts(40) == ["Mon 08 09:00"] * 3 + ["Tue 09 09:00"]
    assert starts(8) == ["Tue 02 09:00"] * 3 + ["Wed 03 09:00"]


def test_a_shared_calendar_only_relabels_the_hours():
    """On one calendar, hour n of a schedule without one becomes the nth open hour."""
    office = [
        time
        for n in range(3000)
        if (time := datetime(2027, 3, 1, tzinfo=UTC) + timedelta(hours=n)).weekday() < 5 and 9 <= time.hour < 17
    ]
    plain = [office[0] + timedelta(hours=n) for n in range(len(office))]

    def dates(seed, times, role):
        rng, jobs = random.Random(seed), []
        for n in range(12):
            jobs.append(activity(f"j{n}", rng.randint(1, 12), rng.choice("rs"), priority=rng.randint(0, 2)))
            jobs[-1] |= {
                "release_at": times[rng.randint(0, 40)],
                "depends_on": [f"j{m}" for m in range(n) if rng.random() < 0.1],
            }
        document = plan(*jobs, roles=[{"id": id, **role} for id in "rs"]) | {"calendars": [{"id": "c"}]}
        last = timedelta(hours=1)
        return [
            (
                [
                    times.index(time - n % 2 * last)
                    for n, time in enumerate(job["segments"] or (job["start"], job["finish"]))
                ],
                job["waits_for"],
                times.index(job["latest_finish"] - last),
            )
            for job in ppneo.schedule(document, now=MONDAY)
        ]

    for seed in range(100):
        assert dates(seed, office, {"calendar": "c"}) == dates(seed, plain, {"hours_per_week": 168}), seed
