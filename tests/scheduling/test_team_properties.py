"""Seeded plans with pools, teams, people, appointments and a past, against the reference and what must always hold."""

import copy
import random
from collections import Counter
from functools import cache
from math import inf
from typing import NamedTuple

import networkx
import pytest

from tests.scheduling.reference import Reference
from tests.scheduling.reference_simulation import Simulation
from tests.scheduling.test_reference import hours_worked, limits_from
from tests.support.plans import hours, random_team_plan, scheduled, spans, with_random_turns

SEEDS = range(100)
OPTIONS = [{"preemption": True}, {"preemption": False}, {"preemption": True, "let_finish": 2}]
WITH_TURNS = [{"preemption": True, "turns": 1}, {"preemption": False, "turns": 0.8}]
"""`turns` is the share of the activities that have one."""
every_way = pytest.mark.parametrize("options", OPTIONS + WITH_TURNS, ids=str)


class Case(NamedTuple):
    seed: int
    reference: Reference
    """Of the plan with the candidates that ppneo chose."""
    jobs: dict

    def worked(self):
        """The hours in which each scheduled activity is worked on."""
        times = spans(self.jobs)
        return {id: hours_worked(self.reference, id, times[id]) for id in self.reference.activities & times.keys()}


def pinned(document, jobs):
    document = copy.deepcopy(document)
    for job in document["activities"]:
        if job.get("candidates"):
            job["assigned_to"] = jobs[job["id"]]["chosen_role"] or job["candidates"][0]
    return document


@cache
def cases(with_everything, turns=0, **options):
    """With everything, a plan also has leads, links to a finish, and candidates."""

    def case(seed):
        document = random_team_plan(
            seed, leads=with_everything and seed % 2, candidates=with_everything and not seed % 2
        )
        if with_everything and not seed % 2:
            make_any_candidate_fit_the_reference(document)
        jobs = scheduled(with_random_turns(document, seed, turns), **options)
        return Case(seed, Reference(pinned(document, jobs)), jobs)

    return list(map(case, SEEDS))


def make_any_candidate_fit_the_reference(document):
    """It counts whole hours, and takes a lag and a past appointment in the hours of the role that is assigned."""
    for job in document["activities"]:
        if job.get("candidates"):
            job |= {name: int(job[name]) for name in ("work_hours", "spent_hours", "remaining_hours") if name in job}
            job["depends_on"] = [link | {"elapsed": True} for link in job["depends_on"]]
            if "fixed_start" in job and hours(job["fixed_start"]) < 0:
                del job["fixed_start"]


@pytest.mark.parametrize("options", [*OPTIONS, WITH_TURNS[0]], ids=str)
def test_every_hour_of_work_is_where_the_reference_puts_it(options):
    seen = Counter()
    for case in cases(False, **options):
        seed, reference, jobs = case
        simulation = Simulation(reference, **{name: value for name, value in options.items() if name != "turns"})
        if simulation.is_ambiguous:
            continue
        assert {id for id, job in jobs.items() if job["problem"]} == simulation.problems, seed
        finishes = {id: span[-1] for id, span in spans(jobs).items()}
        assert finishes == {id: time for id, time in simulation.finish.items() if id not in simulation.problems}, seed
        assert case.worked() == {id: simulation.worked[id] for id in case.worked()}, seed
        seen.update(plans=1, held_back=len(simulation.held_back))
        seen.update(name for job in jobs.values() for name in ("segments", "clash") if job[name])
    assert seen["plans"] > 0.7 * len(SEEDS)
    assert seen["held_back"] and min(seen["segments"], seen["clash"]) >= 5


def test_urgency_and_earliest_finishes_are_the_references():
    for seed, reference, jobs in cases(False, preemption=True):
        for id in spans(jobs):
            job = jobs[id]
            assert (inf if job["due"] is None else hours(job["due"])) == reference.due(id), (seed, id)
            assert job["dependent_work_hours"] == reference.dependent_work(id), (seed, id)
            assert job["dependent_roles"] == reference.dependent_roles(id), (seed, id)
            assert hours(job["earliest_finish"]) == reference.earliest_finish(id), (seed, id)


@every_way
def test_nothing_is_booked_past_its_capacity_unless_a_clash_says_so(options):
    for case in cases(True, **options):
        at_once = {}
        for id, worked in case.worked().items():
            for resource in case.reference.needs(id):
                for hour in worked:
                    at_once.setdefault((resource, hour), []).append(id)
        for (resource, _), ids in at_once.items():
            if sum(case.reference.needs(id)[resource] for id in ids) > case.reference.capacity(resource):
                assert all(map(case.reference.is_appointment, ids)), (case.seed, ids)
                assert any("at the same time" in (case.jobs[id]["clash"] or "") for id in ids), (case.seed, ids)


@every_way
def test_all_work_is_done_in_the_hours_that_its_members_share_and_every_link_is_kept(options):
    for case in cases(True, **options):
        seed, reference, jobs = case
        times = spans(jobs)
        assert times.keys() == {id for id in reference.open if not jobs[id]["problem"]}, seed
        for id, worked in case.worked().items():
            limits = limits_from(times, reference, id)
            assert len(worked) == reference.duration(id), (seed, id)
            assert times[id][0] >= limits.start and times[id][-1] >= limits.finish, (seed, id)
            assert jobs[id]["earliest_finish"] <= jobs[id]["finish"] <= jobs[id]["latest_finish"], (seed, id)
            if reference.is_appointment(id):
                assert (times[id][0], times[id][-1]) == limits, (seed, id)


@every_way
def test_a_chain_explains_every_hour_that_a_job_waits_for_its_roles(options):
    """In each of its open hours from when it is ready until it ends, the job or another on its chain is under way."""
    waits = 0
    for seed, reference, jobs in cases(False, **options):
        if any(job["problem"] for job in jobs.values()):
            continue  # Work that turned out not to fit has taken time, and is on no chain.
        times = spans(jobs)
        interrupted_by = networkx.DiGraph({id: jobs[id]["interrupted_by"] for id in times})
        assert networkx.is_directed_acyclic_graph(interrupted_by), seed
        for id in reference.activities & times.keys():
            span, is_open = times[id], reference.working_time(id).is_open
            others = [times[other] for other in networkx.descendants(interrupted_by, id)]
            for stop, resumption in zip(span[1::2], span[2::2], strict=False):
                for hour in filter(is_open, range(int(stop), int(resumption))):
                    assert any(other[0] <= hour < other[-1] for other in others), (seed, id, hour)
            if span[0] > limits_from(times, reference, id).start:
                waits += 1
                assert jobs[id]["reason"] == "role", (seed, id)
            if jobs[id]["reason"] == "role":
                ahead = times[jobs[id]["waits_for"]]
                assert ahead[0] <= span[0], (seed, id)
                assert not any(map(is_open, range(int(ahead[-1]), int(span[0])))), (seed, id)
    assert waits > 100


@every_way
def test_shuffled_input_gives_the_same_schedule(options):
    options = dict(options)
    turns = options.pop("turns", 0)
    for seed in range(30):
        document = with_random_turns(random_team_plan(seed, leads=True, candidates=True), seed, turns)
        rng, shuffled = random.Random(seed), copy.deepcopy(document)
        lists = [*shuffled.values(), *(each for job in shuffled["activities"] for each in job.values())]
        for each in lists:
            if isinstance(each, list):
                rng.shuffle(each)
        assert scheduled(shuffled, **options) == scheduled(document, **options), seed
