import itertools
import random
from functools import cache
from math import inf

import pytest

from tests.scheduling.reference import Reference
from tests.scheduling.reference_simulation import Simulation
from tests.support.plans import activity, at, chain, hours, plan, random_plan, scheduled, spans

SEEDS = range(300)
both_ways = pytest.mark.parametrize("preemption", [True, False])


@cache
def cases(preemption, role_ends=True):
    documents = [random_plan(seed, role_ends=role_ends) for seed in SEEDS]
    return [(Reference(document), scheduled(document, preemption=preemption)) for document in documents]


def busy_hours(span):
    return [hour for start, stop in zip(span[::2], span[1::2], strict=True) for hour in range(int(start), int(stop))]


def test_the_random_plans_reach_every_case():
    jobs = [job for _, jobs in cases(True) for job in jobs.values()]
    for result in ("segments", "problem", "late_hours", "interrupted_by", "due"):
        assert sum(bool(job[result]) for job in jobs) > 100, result
    assert {job["reason"] for job in jobs} == {None, "dependency", "sequence", "part", "role"}


@both_ways
def test_it_agrees_with_the_reference(preemption):
    for seed, (reference, jobs) in enumerate(cases(preemption)):
        simulation = Simulation(reference, preemption)
        worked = simulation.worked
        finish = simulation.finish
        assert {id: span[-1] for id, span in spans(jobs).items()} == finish, seed
        assert {id for id, job in jobs.items() if job["problem"]} == set(reference.open) - set(finish), seed
        for id in finish.keys() & reference.activities:
            assert busy_hours(spans(jobs)[id]) == worked[id], (seed, id)


def test_propagation_and_critical_paths_agree_with_the_reference():
    for seed, (reference, jobs) in enumerate(cases(True)):
        for id in spans(jobs):
            job = jobs[id]
            assert (inf if job["due"] is None else hours(job["due"])) == reference.due(id), (seed, id)
            assert job["dependent_work_hours"] == reference.dependent_work(id), (seed, id)
            assert job["dependent_roles"] == reference.dependent_roles(id), (seed, id)
            assert hours(job["earliest_finish"]) == reference.earliest_finish(id) <= hours(job["finish"]), (seed, id)
            begins = reference.earliest_finish(id) - reference.duration(id)
            if via := job["critical_path_via"]:
                assert via in reference.before(id) and reference.earliest_finish(via) == begins, (seed, id)
            else:
                assert begins == reference.release(id), (seed, id)


@both_ways
def test_schedules_are_feasible_and_no_role_idles_with_work_at_hand(preemption):
    for seed, (reference, jobs) in enumerate(cases(preemption, role_ends=False)):
        times = spans(jobs)
        assert set(times) == set(reference.open), seed
        busy = {role: [] for role in reference.roles}
        for id in filter(reference.role, times):
            busy[reference.role(id)] += busy_hours(times[id])
        assert all(len(set(taken)) == len(taken) for taken in busy.values()), seed
        for id in times.keys() & reference.activities:
            ready = max([reference.release(id), *(times[other][-1] for other in reference.before(id))])
            assert ready <= times[id][0], (seed, id)
            assert len(busy_hours(times[id])) == reference.duration(id), (seed, id)
            at_hand = set(busy_hours((ready, times[id][-1])))
            assert at_hand <= set(busy.get(reference.role(id), busy_hours(times[id]))), (seed, id)


@both_ways
def test_the_time_on_a_chain_adds_up_to_the_finish(preemption):
    for seed, (reference, jobs) in enumerate(cases(preemption, role_ends=False)):
        for id in reference.open:
            members = chain(jobs, id)
            first = id
            while jobs[first]["waits_for"]:
                first = jobs[first]["waits_for"]
            assert len(set(members)) == len(members), (seed, id)
            assert reference.release(first) + sum(map(reference.duration, members)) == hours(jobs[id]["finish"])


@both_ways
def test_critical_means_on_the_chain_of_its_own_project(preemption):
    for seed, (reference, jobs) in enumerate(cases(preemption)):
        for id, job in jobs.items():
            project = reference.line(id)[-1]
            expected = bool(jobs[project]["finish"]) and id in chain(jobs, project)
            assert job["critical"] == expected, (seed, id)


def project_finishes(reference, times, delayed, until):
    """Replay the schedule with every role's order kept, and one job's last stretch ending no sooner than `until`."""
    end, free = {}, {}
    pieces = []
    for id, span in times.items():
        span = span if id in reference.activities else (span[-1], span[-1])
        pieces += [
            (stop, -len(reference.successors(id)), start, id) for start, stop in zip(span[::2], span[1::2], strict=True)
        ]
    for stop, _, start, id in sorted(pieces):
        role = reference.role(id) if stop > start else None
        begin = max([start, free.get(role, 0), *(end[other] for other in reference.before(id))])
        end[id] = max(begin + stop - start, until if (id, stop) == (delayed, times[id][-1]) else 0)
        if role:
            free[role] = end[id]
    return {id: finish for id, finish in end.items() if not reference.parent(id)}


def test_the_latest_finish_is_the_last_that_delays_no_project():
    for seed, (reference, jobs) in enumerate(cases(True, role_ends=False)[:100]):
        times = spans(jobs)
        planned = project_finishes(reference, times, None, 0)
        for id in times:
            latest = hours(jobs[id]["latest_finish"])
            assert project_finishes(reference, times, id, latest) == planned, (seed, id)
            assert project_finishes(reference, times, id, latest + 1) != planned, (seed, id)


def can_meet_every_deadline(jobs):
    """Try every way of spending each hour."""

    @cache
    def search(now, left):
        if any(todo and now + todo > job["deadline"] for job, todo in zip(jobs, left, strict=True)):
            return False
        ready = [n for n, job in enumerate(jobs) if left[n] and job["release"] <= now]
        ready = [n for n in ready if not any(left[other] for other in jobs[n]["after"])]
        options = [(*left[:n], left[n] - 1, *left[n + 1 :]) for n in ready] or [left]
        return not any(left) or any(search(now + 1, option) for option in options)

    return search(0, tuple(job["work"] for job in jobs))


def test_one_role_meets_every_deadline_whenever_any_schedule_does():
    outcomes = []
    for seed in SEEDS:
        rng = random.Random(seed)
        jobs = [
            {
                "work": rng.randint(1, 3),
                "release": rng.randint(0, 6),
                "deadline": rng.randint(7, 17),
                "after": [other for other in range(n) if rng.random() < 0.25],
            }
            for n in range(6)
        ]
        activities = [
            activity(f"j{n}", job["work"], release_at=at(job["release"]), deadline=at(job["deadline"]))
            | {"depends_on": [f"j{other}" for other in job["after"]]}
            for n, job in enumerate(jobs)
        ]
        met = not any(job["late_hours"] for job in scheduled(plan(*activities)).values())
        assert met == can_meet_every_deadline(jobs), seed
        outcomes.append(met)
    assert 50 < sum(outcomes) < len(outcomes) - 50


def test_neither_the_order_of_rows_nor_other_components_matter():
    for seed in SEEDS[:100]:
        document, rng = random_plan(seed), random.Random(seed)
        for one, other in itertools.pairwise(rng.sample(document["activities"], min(3, len(document["activities"])))):
            one["depends_on"] = [*one.get("depends_on", ()), other["id"]]
        expected = scheduled(document)
        document["roles"].append({"id": "a stranger"})
        document["activities"] += [activity(f"j{n}x", 2, "a stranger") for n in range(5)]
        for rows in document.values():
            rng.shuffle(rows)
            for row in rows:
                rng.shuffle(row.get("depends_on", []))
        assert {id: job for id, job in scheduled(document).items() if id in expected} == expected, seed
