import pytest

from tests.support.plans import activity, hours, plan, role, scheduled, spans


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"work_hours": -1}, "has work_hours -1, which is negative"),
        ({"work_hours": "lots"}, "has work_hours 'lots', which is not a number"),
        ({"work_hours": "1,5"}, "which is not a number"),
        ({"work_hours": float("nan")}, "which is not a number"),
        ({"work_hours": True}, "which is not a number"),
        ({"work_hours": 1e300}, "is more than 1,000,000"),
        ({"spent_hours": -2}, "has spent_hours -2"),
        ({"priority": "high"}, "has priority 'high'"),
        ({"done": "soon"}, "neither true nor false"),
        ({"deadline": "01/02/2027"}, "has deadline '01/02/2027', which is not a time"),
        ({"deadline": "2027-02-30"}, "is not a time"),
        ({"deadline": 1800000000}, "is not a time"),
        ({"release_at": "9999-12-31"}, "outside the years 1900 to 2999"),
        ({"fixed_start": "+999999999-01-01T00:00"}, "outside the years"),
        ({"deadline": "2027-01-01T09:00[Mars/Olympus]"}, "names no time zone"),
        ({"assigned_to": ["r", "idle"]}, "Role 'idle' has hours_per_week 0"),
        ({"assigned_to": "idle"}, "Role 'idle' has hours_per_week 0"),
        ({"assigned_to": "tireless"}, "Role 'tireless' has hours_per_week 200"),
    ],
)
def test_a_bad_value_stops_only_what_waits_for_it(values, words):
    roles = [role("r"), role("s"), role("idle", 0), role("tireless", 200)]
    jobs = scheduled(plan(activity("bad") | values, activity("next", depends_on="bad"), activity("z"), roles=roles))
    assert jobs["bad"]["problem"].startswith("Job 'bad' ")
    assert words in jobs["bad"]["problem"]
    assert jobs["next"]["problem"] == f"Waits for 'bad', which cannot be scheduled. {jobs['bad']['problem']}"
    assert spans(jobs) == {"z": (0, 1)}


def test_two_parents_stop_both():
    jobs = scheduled(plan(activity("a", produces=["x", "y"]), deliverables=[{"id": "x"}, {"id": "y"}]))
    assert "more than one parent ('x', 'y')" in jobs["a"]["problem"]
    assert not spans(jobs)


def test_two_owners_stop_the_work_that_has_no_role_of_its_own():
    shared = {"id": "d", "owner": ["r", "s"], "activities": [activity("own"), activity("whose", 1, None)]}
    jobs = scheduled(plan(deliverables=[shared]))
    assert all("more than one owner ('r', 's')" in jobs[id]["problem"] for id in ("d", "whose"))
    assert spans(jobs) == {"own": (0, 1)}


@pytest.mark.parametrize(("name", "scheduled_inside"), [("deadline", True), ("release_at", False)])
def test_an_unreadable_release_holds_back_the_contents(name, scheduled_inside):
    jobs = scheduled(plan(deliverables=[{"id": "d", name: "soon", "activities": [activity("a")]}]))
    assert name in jobs["d"]["problem"]
    assert ("a" in spans(jobs)) == scheduled_inside


def test_a_role_that_has_left_is_no_fault_of_done_work():
    jobs = scheduled(
        plan(activity("a", done=True), activity("b", 1, "s", depends_on="a"), roles=[role("r", 0), role("s")])
    )
    assert spans(jobs) == {"b": (0, 1)}


@pytest.mark.parametrize(
    ("deadline", "hour"),
    [
        ("2027-01-05", 47),
        ("2027-01-05T09:00", 32),
        (" 2027-01-05 09:00:00.5 ", 32),
        ("2027-01-05T09:00Z", 33),
        ("2027-01-05T09:00-05:00[America/New_York]", 38),
        ("2027-01-05T09:00[Asia/Tokyo]", 24),
    ],
)
def test_times_without_a_zone_are_in_the_configured_one(deadline, hour, monkeypatch):
    monkeypatch.setenv("PPNEO_TIMEZONE", "Europe/Amsterdam")
    job = scheduled(plan(activity("a", " 1.5 ", deadline=deadline, release_at="2027-01-05")))["a"]
    assert (hours(job["start"]), hours(job["finish"]), hours(job["due"])) == (23, 24.5, hour)
