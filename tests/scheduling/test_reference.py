"""`ppneo.schedule` against the reference, on seeded plans whose roles are contended.

The plans have calendars on roles, activities and deliverables, part time, all four types of link, lags and leads in
open and in elapsed hours, and all that `random_plan` uses. test_properties.py compares plans with plain links.

The reference does not cover:

- times and durations that are no whole hours, and clock changes;
- cycles, bad values, and calendars that are never open together;
- a deliverable's start, `late_hours`, `latest_finish`, `critical_path_via`, chains, and the words of a problem;
- where in a stretch of closed hours `segments` puts an interruption;
- the dates of a plan in which leads or overlaps bring two activities of one role into the past at the same moment.
  The manual does not say which gets the free time, so only the rules that any schedule must keep are checked there.

In two places the reference follows ppneo and not the manual:

- An activity without work never falls before the first opening after its release, though a predecessor puts it there.
- A lead from a job that needs no role's time is known in advance, so the waiting activity competes for its role.

In one rare case, which none of `SEEDS` holds, it follows the manual and ppneo does not: ppneo lets a lead use the
closed hours between an interruption's end and the next opening of the activity that was interrupted.
"""

import random
from functools import cache
from math import inf
from typing import NamedTuple

import pytest

from tests.scheduling.reference import Reference
from tests.scheduling.reference_calendars import Calendar
from tests.scheduling.reference_simulation import Simulation
from tests.support.plans import hours, random_plan, scheduled, spans, with_calendars_and_links

SEEDS = range(150)
both_ways = pytest.mark.parametrize("preemption", [True, False])


class Case(NamedTuple):
    seed: int
    reference: Reference
    simulation: Simulation
    jobs: dict
    """What `ppneo.schedule` gives, by id."""


def plan_with_everything(seed):
    document = with_calendars_and_links(random_plan(seed), seed)
    calendars = {calendar["id"]: Calendar(calendar) for calendar in document["calendars"]}
    rng = random.Random(f"part time {seed}")
    for role in document["roles"]:
        if "calendar" in role and rng.random() < 0.25:
            role["hours_per_week"] = calendars[role["calendar"]].hours_per_week / 2
    return document


@cache
def cases(preemption):
    def case(seed):
        document = plan_with_everything(seed)
        reference = Reference(document)
        return Case(seed, reference, Simulation(reference, preemption), scheduled(document, preemption=preemption))

    return list(map(case, SEEDS))


def unambiguous_cases(preemption):
    return [case for case in cases(preemption) if not case.simulation.is_ambiguous]


def hours_worked(reference, id, span):
    """The open hours between each start and stop."""
    stretches = zip(span[::2], span[1::2], strict=True)
    taken = [hour for start, stop in stretches for hour in range(int(start), int(stop))]
    return list(filter(reference.working_time(id).is_open, taken))


@both_ways
def test_the_compared_plans_reach_every_case(preemption):
    compared = unambiguous_cases(preemption)
    assert len(compared) > 0.8 * len(SEEDS)
    jobs = [job for case in compared for job in case.jobs.values()]
    assert sum(job["reason"] == "role" for job in jobs) > 100
    assert sum(bool(job["segments"]) for job in jobs) > 15
    assert sum(bool(job["problem"]) for job in jobs) > 15
    assert sum(len(case.simulation.started_in_hindsight) for case in compared) > 15
    links = [link for case in compared for id in case.reference.open for link in case.reference.dependencies(id)]
    for lagged in ([link for link in links if link.lag > 0], [link for link in links if link.lag < 0]):
        assert len({(link.from_start, link.binds_finish) for link in lagged}) == 4


@both_ways
def test_every_hour_of_work_is_where_the_reference_puts_it(preemption):
    for seed, reference, simulation, jobs in unambiguous_cases(preemption):
        assert {id for id, job in jobs.items() if job["problem"]} == simulation.problems, seed
        assert spans(jobs).keys() == set(reference.open) - simulation.problems, seed
        for id, span in spans(jobs).items():
            assert span[-1] == simulation.finish[id], (seed, id)
            if id in reference.activities:
                assert span[0] == simulation.start[id], (seed, id)
                assert hours_worked(reference, id, span) == simulation.worked[id], (seed, id)


def test_urgency_and_earliest_finishes_are_the_references():
    for seed, reference, _, jobs in cases(True):
        for id in spans(jobs):
            job = jobs[id]
            assert (inf if job["due"] is None else hours(job["due"])) == reference.due(id), (seed, id)
            assert job["dependent_work_hours"] == reference.dependent_work(id), (seed, id)
            assert job["dependent_roles"] == reference.dependent_roles(id), (seed, id)
            assert hours(job["earliest_finish"]) == reference.earliest_finish(id), (seed, id)


def limits_from(times, reference, id):
    """What a job's links allow, given the dates that ppneo gave to the jobs that it waits for."""

    def time_of(link):
        if link.from_start:
            return int(min(times[first][0] for first in reference.awaited(link)))
        return int(times[link.other][-1])

    return reference.limits(id, time_of)


@both_ways
def test_every_link_is_kept_all_work_is_done_and_no_role_does_two_things_at_once(preemption):
    for seed, reference, _, jobs in cases(preemption):
        times = spans(jobs)
        taken = {role: [] for role in reference.roles}
        for id, span in times.items():
            limits = limits_from(times, reference, id)
            assert span[-1] >= limits.finish, (seed, id)
            if id in reference.activities:
                worked = hours_worked(reference, id, span)
                assert span[0] >= limits.start, (seed, id)
                assert len(worked) == reference.duration(id), (seed, id)
                for role in reference.team(id):
                    taken[role] += worked
        assert all(len(set(each)) == len(each) for each in taken.values()), seed
