"""What `turn` does to a schedule, and how an order ages. test_team_properties.py has turns in plans with everything."""

import random
from collections import Counter

import pytest

from tests.support.plans import activity, at, plan, role, scheduled, spans

both_ways = pytest.mark.parametrize("preemption", [True, False])


def order_of(*activities, **options):
    times = spans(scheduled(plan(*activities), **options))
    return "".join(sorted(times, key=times.get))


@both_ways
def test_a_turn_ranks_after_fixed_starts_and_priorities_and_before_deadlines(preemption):
    jobs = [
        activity("a", turn=5, fixed_start=at(0)),
        activity("b", turn=4, priority=1),
        activity("c", turn=1),
        activity("d", turn=2, deadline=at(1)),
    ]
    assert order_of(*jobs, preemption=preemption) == "abcd"


def waiting_for_an_earlier_turn(first_step=1, more=()):
    return plan(
        activity("before", first_step, "s", turn=1),
        activity("urgent", 2, turn=2, depends_on=["before"]),
        activity("long", 5, turn=3),
        *more,
    )


def test_without_preemption_a_role_idles_for_an_earlier_turn_and_fills_the_gap_with_what_fits():
    jobs = scheduled(waiting_for_an_earlier_turn(2, [activity("short", 1, turn=4)]), preemption=False)
    assert spans(jobs) == {"before": (0, 2), "short": (0, 1), "urgent": (2, 4), "long": (4, 9)}
    assert (jobs["long"]["waits_for"], jobs["long"]["reason"]) == ("urgent", "role")


def test_with_preemption_the_earlier_turn_interrupts_instead():
    assert spans(scheduled(waiting_for_an_earlier_turn()))["long"] == (0, 1, 3, 7)


def test_nobody_idles_behind_a_job_that_has_slipped_for_as_long_as_their_own_work_takes():
    assert spans(scheduled(waiting_for_an_earlier_turn(first_step=5), preemption=False))["long"] == (0, 5)


def test_nothing_waits_for_ever_behind_work_that_does_not_fit():
    document = waiting_for_an_earlier_turn(more=[activity("meeting", None, "s", duration_hours=9, fixed_start=at(0))])
    document["roles"][1]["available_until"] = at(5)
    jobs = scheduled(document, preemption=False)
    assert jobs["urgent"]["problem"]
    assert spans(jobs)["long"] == (0, 5)


def test_a_daily_duty_holds_nobody_back():
    document = plan(activity("duty", 6, turn=1, calendar="mornings"), activity("other", 5, turn=2))
    document["calendars"] = [{"id": "mornings", "week": ["Mon-Sun 00:00-02:00"]}]
    assert spans(scheduled(document, preemption=False))["other"] == (2, 7)


@both_ways
@pytest.mark.parametrize(
    ("new", "expected"),
    [
        ({}, "abcn"),
        ({"deadline": at(5)}, "nabc"),
        ({"deadline": at(15)}, "abnc"),
        ({"priority": 1}, "nabc"),
    ],
)
def test_a_new_job_comes_after_the_last_that_is_due_no_later(preemption, new, expected):
    old = [activity("a", turn=1), activity("b", turn=2, deadline=at(10)), activity("c", turn=3, deadline=at(20))]
    assert order_of(*old, activity("n", **new), preemption=preemption) == expected


@both_ways
def test_a_new_job_takes_the_turn_of_what_waits_for_it(preemption):
    old = [activity("a", turn=1), activity("b", turn=2, depends_on=["n"]), activity("c", turn=3)]
    assert order_of(*old, activity("n"), preemption=preemption) == "anbc"


def test_turns_in_one_component_leave_another_as_it_was():
    others = [activity("x", 1, "t"), activity("y", 2, "u", depends_on=["x"], priority=1), activity("z", 5, "u")]
    roles = [role(id) for id in "rstu"]
    alone = scheduled(plan(*others, roles=roles), preemption=False)
    beside = scheduled(waiting_for_an_earlier_turn(more=others) | {"roles": roles}, preemption=False)
    assert {id: beside[id] for id in alone} == alone


@pytest.mark.parametrize(
    ("change", "of_slow", "chosen"),
    [
        ({}, {}, "slow"),
        ({"turn": None}, {}, "quick"),
        ({"assigned_to": "quick"}, {}, "quick"),
        ({"candidates": ["quick"]}, {}, "quick"),
        ({}, {"available_until": at(1)}, "quick"),
    ],
)
def test_the_candidate_that_improve_chose_counts_until_something_speaks_against_it(change, of_slow, chosen):
    job = activity("a", 1, [], turn=1, ppneo_turn_role="slow", candidates=["quick", {"id": "slow", "work_hours": 3}])
    jobs = scheduled(plan(job | change, roles=[role("quick"), role("slow", **of_slow)]))
    assert jobs["a"]["chosen_role"] == chosen
    assert spans(jobs)["a"] == (0, 3 if chosen == "slow" else 1)


def test_a_turn_that_is_no_number_is_a_problem():
    assert "has turn 'soon', which is not a number" in scheduled(plan(activity("a", turn="soon")))["a"]["problem"]


def placed_hour_by_hour(jobs, capacity):
    """Each job in the order given, at the first hour from which all that it needs stays free."""
    load, times = Counter(), {}
    for job in jobs:
        start = max((times[id][1] for id in job["depends_on"]), default=0)

        def taken(start, job=job):
            hours = range(start, start + job["duration_hours"])
            return Counter({(need["id"], hour): need["units"] for need in job["assigned_to"] for hour in hours})

        while any(load[id, hour] + units > capacity[id] for (id, hour), units in taken(start).items()):
            start += 1
        load += taken(start)
        times[job["id"]] = start, start + job["duration_hours"]
    return times


def test_without_preemption_the_schedule_is_that_of_placing_each_job_in_turn():
    for seed in range(200):
        rng = random.Random(seed)
        capacity = {id: rng.choice([1, 1, 2, 4]) for id in "rst"}
        jobs = []
        for number in range(14):
            team = rng.sample(list(capacity), rng.choice([1, 1, 2, 3]))
            jobs.append(
                {
                    "id": f"j{rng.random()}",
                    "turn": number,
                    "duration_hours": rng.randint(1, 6),
                    "assigned_to": [{"id": id, "units": rng.randint(1, capacity[id])} for id in team],
                    "depends_on": [job["id"] for job in jobs if rng.random() < 0.15],
                }
            )
        document = plan(*jobs, roles=[role(id, capacity=units) for id, units in capacity.items()])
        assert spans(scheduled(document, preemption=False)) == placed_hour_by_hour(jobs, capacity), seed
