import itertools
import random

import pytest

from tests.support.plans import (
    activity,
    at,
    chain,
    hours,
    plan,
    random_plan,
    role,
    scheduled,
    spans,
    with_calendars_and_links,
)


def link(id, type="FS", lag_hours=0):
    return [{"id": id, "type": type, "lag_hours": lag_hours}]


def test_without_contention_the_dates_are_those_of_the_critical_path_method():
    """Jobs share a role wherever the textbook dates keep them apart."""
    shared = 0
    for seed in range(300):
        rng, jobs, textbook, busy = random.Random(seed), [], {}, []
        for n in range(10):
            work, start = rng.randint(0, 6), rng.choice([0, rng.randint(0, 30)])
            jobs.append(activity(f"j{n}", work, release_at=at(start), priority=rng.randint(0, 2), depends_on=[]))
            for other in rng.sample(sorted(textbook), min(n, rng.randint(0, 2))):
                type, lag = rng.choice(["FS", "SS", "FF", "SF"]), rng.randint(-15, 8)
                jobs[-1]["depends_on"] += link(other, type, lag)
                start = max(start, textbook[other][type[0] == "F"] + lag - work * (type[1] == "F"))
            textbook[f"j{n}"], needed = (start, start + work), set(range(start, start + work))
            busy.append(set())
            free = next(place for place, taken in enumerate(busy) if not taken & needed)
            shared += bool(busy[free])
            busy[free] |= needed
            jobs[-1]["assigned_to"] = f"r{free}"
        results = scheduled(plan(*jobs, roles=[role(f"r{n}") for n in range(10)]))
        assert spans(results) == textbook, seed
        assert all(job["earliest_finish"] == job["finish"] for job in results.values()), seed
    assert shared > 1000


def test_results_stay_consistent_under_contention():
    for seed, preemption in itertools.product(range(300), (True, False)):
        jobs = scheduled(with_calendars_and_links(random_plan(seed), seed), preemption=preemption)
        for id in spans(jobs):
            assert jobs[id]["earliest_finish"] <= jobs[id]["finish"] <= jobs[id]["latest_finish"], (seed, id)
            assert all(jobs[member]["finish"] for member in chain(jobs, id)), (seed, id)


@pytest.mark.parametrize(
    ("type", "lag", "from_whole", "to_whole"),
    [
        ("FS", 1, (17, 19), (15, 21)),
        ("SS", 1, (11, 13), (11, 17)),
        ("FF", 1, (15, 17), (0, 15)),
        ("SF", -1, (7, 9), (0, 9)),
    ],
)
def test_links_to_and_from_a_deliverable(type, lag, from_whole, to_whole):
    whole = {"id": "d", "parts": [{"id": "inner", "activities": [activity("x", 2), activity("y", 4)]}]}
    jobs = scheduled(
        plan(activity("a", 2, "s", depends_on=link("d", type, lag)), deliverables=[whole | {"release_at": at(10)}])
    )
    assert spans(jobs)["a"] == from_whole
    assert jobs["a"]["waits_for"] == ("x" if type[0] == "S" else "d")
    jobs = scheduled(
        plan(activity("a", 4, "s", release_at=at(10)), deliverables=[whole | {"depends_on": link("a", type, lag)}])
    )
    assert spans(jobs)["d"] == to_whole
    assert "a" in chain(jobs, "d")


def test_an_activity_after_the_parts_may_wait_for_what_follows_their_start():
    whole = {
        "id": "d",
        "parts": [{"id": "p", "activities": [activity("a")]}],
        "activities": [activity("b", depends_on="x")],
    }
    jobs = scheduled(plan(activity("x", 3, "s", depends_on=link("d", "SS")), deliverables=[whole]))
    assert spans(jobs)["b"] == (3, 4)


def test_links_from_started_or_done_work_are_met():
    jobs = plan(
        activity("begun", 9, spent_hours=1, release_at=at(20)),
        activity("over", done=True),
        activity("a", 1, "s", depends_on=link("begun", "SS", 5) + link("over", "FS", 50)),
        activity("b", 1, "s", depends_on=link("begun", "FF")),
    )
    assert spans(scheduled(jobs)) == {"begun": (20, 28), "a": (0, 1), "b": (27, 28)}


@pytest.mark.parametrize(("type", "due"), [("FS", 13), ("SS", 18), ("FF", 17), ("SF", 22)])
def test_a_deadline_passes_through_each_type(type, due):
    jobs = scheduled(plan(activity("a", 5), activity("b", 4, "s", deadline=at(20), depends_on=link("a", type, 3))))
    assert hours(jobs["a"]["due"]) == due


def test_slack_ends_where_a_start_is_awaited():
    inside = [activity("a", 2), activity("b", 6, "s", depends_on=link("a", "SS", 1)), activity("long", 10, "t")]
    jobs = scheduled(
        plan(deliverables=[{"id": "d", "sequential": False, "activities": inside}], roles=list(map(role, "rst")))
    )
    assert hours(jobs["a"]["latest_finish"]) == 5


def test_a_start_releases_work_for_another_role_at_the_same_moment():
    jobs = plan(
        activity("a"), activity("dull", 5, "s"), activity("urgent", 1, "s", priority=1, depends_on=link("a", "SS"))
    )
    assert spans(scheduled(jobs, preemption=False)) == {"a": (0, 1), "urgent": (0, 1), "dull": (1, 6)}


@pytest.mark.parametrize(("values", "words"), [({"type": "XX"}, "type 'XX'"), ({"lag_hours": "2d"}, "lag_hours '2d'")])
def test_an_unreadable_link_is_a_problem(values, words):
    jobs = scheduled(plan(activity("a"), activity("b", depends_on={"id": "a", **values})))
    assert f"Job 'b' depends on 'a' with {words}" in jobs["b"]["problem"]
    assert spans(jobs) == {"a": (0, 1)}
