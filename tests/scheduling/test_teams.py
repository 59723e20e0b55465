"""Small plans with pools, teams, people, appointments and a past, whose answers were worked out on paper."""

import json
import re

import pytest

import ppneo
from tests.support.plans import activity, at, plan, role, scheduled, spans
from tests.support.processes import ROOT

OFFICE = {"id": "office"}
FIRST_HOUR = {"id": "first hour", "week": ["Mon-Fri 09:00-10:00"]}
WEEKEND = {"id": "weekend", "week": ["Sat,Sun 09:00-17:00"]}


def lasting(id, hours, assigned_to="r", **more):
    return {"id": id, "duration_hours": hours, "assigned_to": assigned_to, **more}


def in_the_office(*activities, people=(), **roles):
    """Monday's work starts in hour 9, and Tuesday's in hour 33."""
    roles = [{"id": id, "calendar": "office", **roles.get(id, {})} for id in ("r", "s")]
    return plan(*activities, roles=roles) | {"calendars": [OFFICE, FIRST_HOUR, WEEKEND], "people": list(people)}


def test_a_pool_does_as_many_things_at_once_as_it_has_units():
    jobs = [activity(id, 4) for id in "abc"] + [activity("d", 4, [{"id": "r", "units": 2}], priority=-1)]
    assert spans(scheduled(plan(*jobs, roles=[role("r", capacity=2)]))) == {
        "a": (0, 4),
        "b": (0, 4),
        "c": (4, 8),
        "d": (8, 10),
    }


def test_halves_of_a_role_run_side_by_side_at_half_speed():
    half = [{"id": "r", "units": 0.5}]
    jobs = scheduled(plan(activity("a", 2, half), activity("b", 3, half), lasting("c", 3, half)))
    assert spans(jobs) == {"a": (0, 4), "b": (0, 6), "c": (4, 7)}


def test_a_team_waits_for_its_last_member_and_shares_the_work():
    jobs = scheduled(
        plan(activity("a", 3, priority=1), activity("b", 5, "s", priority=1), activity("t", 6, ["r", "s"]))
    )
    assert spans(jobs)["t"] == (5, 8)
    assert (jobs["t"]["waits_for"], jobs["t"]["reason"], jobs["t"]["roles"]) == ("b", "role", ["r", "s"])


def test_a_team_is_not_starved_by_members_who_are_never_free_together():
    others = [activity(f"{id}{n}", 4 + (id == "s"), id) for id in "rs" for n in range(5)]
    team = activity("t", 2, ["r", "s"], priority=1, release_at=at(1))
    assert spans(scheduled(plan(team, *others), preemption=False))["t"] == (5, 6)


def test_a_duration_is_the_same_for_a_role_at_half_time():
    jobs = scheduled(
        in_the_office(lasting("a", 4), activity("b", 2, "s"), r={"hours_per_week": 20}, s={"hours_per_week": 20})
    )
    assert spans(jobs) == {"a": (9, 13), "b": (9, 13)}


@pytest.mark.parametrize(("busy_hours", "chosen", "span"), [(1, "r", (1, 3)), (4, "s", (0, 5))])
def test_the_candidate_with_which_it_finishes_first_does_it(busy_hours, chosen, span):
    either = activity("a", 2, [], candidates=["r", {"id": "s", "work_hours": 5}])
    jobs = scheduled(plan(activity("busy", busy_hours, priority=1), either))
    assert (jobs["a"]["chosen_role"], spans(jobs)["a"]) == (chosen, span)


def test_a_pinned_candidate_keeps_its_own_hours():
    jobs = scheduled(plan(activity("a", 2, "s", candidates=["r", {"id": "s", "work_hours": 5}])))
    assert (jobs["a"]["chosen_role"], spans(jobs)["a"]) == ("s", (0, 5))


@pytest.mark.parametrize(
    ("person", "hours_per_week", "expected"),
    [
        ({}, 40, {"a": (9, 13), "b": (9, 13)}),
        ({"calendar": "office"}, 40, {"a": (9, 13), "b": (13, 17)}),
        ({"calendar": "office"}, 20, {"a": (9, 17), "b": (9, 17)}),
    ],
)
def test_roles_share_a_person_who_has_a_calendar(person, hours_per_week, expected):
    people, rate = [{"id": "p", "roles": ["r", "s"], **person}], {"hours_per_week": hours_per_week}
    assert (
        spans(scheduled(in_the_office(activity("a", 4), activity("b", 4, "s"), people=people, r=rate, s=rate)))
        == expected
    )


def test_a_daily_duty_leaves_the_rest_of_the_day():
    jobs = scheduled(in_the_office(activity("duty", 10, calendar="first hour", priority=9), activity("work", 16)))
    assert spans(jobs)["work"] == (10, 17, 34, 41, 58, 60)
    assert jobs["work"]["interrupted_by"] == ["duty"]


def test_tie_breaks_come_before_ids_and_after_all_else():
    jobs = [
        activity("a"),
        activity("b", tie_break=10),
        activity("c", tie_break=2),
        activity("d", tie_break=99, priority=1),
    ]
    times = spans(scheduled(plan(*jobs)))
    assert sorted(times, key=times.get) == ["d", "c", "b", "a"]


@pytest.mark.parametrize(
    ("others", "more", "clash"),
    [
        ([activity("a", 9, priority=9)], {}, None),
        ([activity("a", 9, "s")], {"depends_on": ["a"]}, "comes too early for 'a'"),
        ([lasting("a", 9, fixed_start=at(3))], {}, "needs the same people at the same time as 'a'"),
        ([activity("a", 9, fixed_start=at(3))], {}, "interrupts 'a', whose start is fixed"),
        ([], {"release_at": at(5)}, "comes before its release"),
    ],
)
def test_an_appointment_stays_put_and_says_what_it_clashes_with(others, more, clash):
    jobs = scheduled(plan(lasting("meeting", 2, fixed_start=at(4), **more), *others))
    assert spans(jobs)["meeting"] == (4, 6)
    assert clash in jobs["meeting"]["clash"] if clash else jobs["meeting"]["clash"] is None


@pytest.mark.parametrize(("start", "expected"), [(-5, {"b": (1, 2)}), (-1, {"meeting": (0, 1), "b": (5, 6)})])
def test_what_lies_before_now_of_an_appointment_has_taken_place(start, expected):
    after = activity("b", depends_on=[{"id": "meeting", "lag_hours": 4}])
    assert spans(scheduled(plan(lasting("meeting", 2, fixed_start=at(start)), after))) == expected


@pytest.mark.parametrize(
    ("past", "link", "start"),
    [
        ({"done": True}, {"lag_hours": 10}, 0),
        ({"actual_finish": at(-4)}, {"lag_hours": 10}, 6),
        ({"actual_finish": at(7)}, {}, 7),
        ({"actual_finish": at(7), "ppneo_finish_stamp": at(7)}, {"lag_hours": 2}, 2),
        ({"actual_finish": at(-4), "done": False}, {}, 3),
        ({"actual_start": at(-4)}, {"type": "SS", "lag_hours": 5}, 1),
        ({"spent_hours": 9, "remaining_hours": 2}, {}, 2),
    ],
)
def test_links_count_from_the_past(past, link, start):
    jobs = scheduled(plan(activity("a", 3, **past), activity("b", 1, "s", depends_on=[{"id": "a", **link}])))
    assert spans(jobs)["b"] == (start, start + 1)


@pytest.mark.parametrize(
    ("hours", "urgent", "finish"), [(0, {"priority": 1}, 15), (2, {"priority": 1}, 5), (2, {"fixed_start": at(3)}, 15)]
)
def test_work_that_is_nearly_done_may_be_let_finish(hours, urgent, finish):
    document = plan(activity("small", 5), activity("big", 10, release_at=at(3), **urgent))
    assert spans(scheduled(document, let_finish=hours))["small"][-1] == finish


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"assigned_to": [{"id": "r", "units": 2}]}, "lower the units or raise the capacity"),
        ({"assigned_to": [{"id": "r", "units": 0}]}, "units 0"),
        ({"assigned_to": ["r", "s"]}, "no hours in common; change a calendar"),
        ({"duration_hours": 2}, "both work_hours and duration_hours; keep one"),
        ({"candidates": ["s"]}, "not among its candidates; make that role a candidate"),
        ({"actual_start": at(-1), "actual_finish": at(-2)}, "before its actual_start; correct one"),
        ({"remaining_hours": -1}, "remaining_hours -1"),
    ],
)
def test_bad_input_is_the_problem_of_one_job_and_names_the_mend(values, words):
    jobs = scheduled(in_the_office(activity("bad") | values, activity("good"), s={"calendar": "weekend"}))
    assert words in jobs["bad"]["problem"]
    assert spans(jobs) == {"good": (9, 10)}


def test_schedule_mentions_what_needs_attention_and_succeeds(cli, tmp_path):
    meeting = lasting("meeting", 1, [], fixed_start=at(10), depends_on=["a"])
    jobs = activity("a", 40), activity("b", 40, "s"), activity("over", 2, spent_hours=3), meeting
    (tmp_path / "plan.json").write_text(json.dumps(in_the_office(*jobs, people=[{"id": "p", "roles": ["r", "s"]}])))
    answer = cli("schedule", tmp_path / "plan.json", "--now", at(0))
    assert answer.code == 0
    clash, overbooked, used_up = answer.err.splitlines()
    assert "'meeting' comes too early for 'a'" in clash
    assert "'p' is booked for 80.0 of 40.0 hours in the week of 2027-01-04" in overbooked
    assert "'over' is open with no hours left" in used_up


def test_a_negative_let_finish_is_refused():
    with pytest.raises(ppneo.PpneoError, match="let"):
        scheduled(plan(), let_finish=-1)


def test_the_manuals_example_is_as_it_says():
    document = json.loads(re.search(r"```json(.*?)```", (ROOT / "docs" / "teams.md").read_text(), re.DOTALL)[1])
    jobs = scheduled(document)
    assert (spans(jobs)["prime"], jobs["hang"]["chosen_role"]) == ((13, 37), "fitter")
