"""One compiled problem, run many times, against fresh schedules of the changed plans."""

import copy
import random
from datetime import UTC

import numpy as np
import pytest

from ppneo.formats.json_plan import parse_plan
from ppneo.plan.times import HOUR, NEVER, to_seconds
from ppneo.plan.validation import validate
from ppneo.scheduling import engine
from ppneo.scheduling.compiled_problem import compile_problem
from ppneo.scheduling.per_job import PerJob
from ppneo.scheduling.policy import most_urgent_first
from ppneo.scheduling.scheduler import run, simulate
from tests.support.plans import ORIGIN, activity, at, plan, random_plan, with_calendars_and_links

NOW = to_seconds(ORIGIN, UTC)


def analysed(document):
    return engine.analyse(validate(parse_plan(document, "plan"), UTC), NOW)


def everything(schedule):
    return schedule.columns, schedule.waits_for, schedule.reason, schedule.interruptions


@pytest.mark.parametrize("preemption", [True, False])
def test_other_durations_and_another_order_give_the_schedule_of_the_changed_plan(preemption):
    moved = 0
    for seed in range(30):
        rng, document = random.Random(seed), with_calendars_and_links(random_plan(seed), seed)
        original = analysed(document)
        problem = compile_problem(original.net)
        untouched = copy.deepcopy(problem)
        first = simulate(original.net, original.urgency, preemption)
        with_work = [job for job in document["activities"] if job["work_hours"] > job.get("spent_hours", 0)]
        for _ in range(3):
            for job in with_work:
                job |= {"work_hours": job.get("spent_hours", 0) + rng.randint(0, 9), "priority": rng.randint(0, 3)}
            changed = analysed(document)
            policy = most_urgent_first(changed.net, changed.urgency, preemption)
            timeline = run(problem.with_durations(changed.net.duration), policy)
            fresh = engine.schedule(changed.plan, NOW, preemption=preemption)
            np.testing.assert_equal(everything(engine.results(changed, timeline, UTC)), everything(fresh))
            moved += not np.array_equal(timeline.finish, first.finish)
        np.testing.assert_equal(problem, untouched)
    assert moved > 60


def test_a_run_follows_the_order_and_the_durations_that_it_is_given():
    analysis = analysed(plan(activity("a", 1), activity("b", 2), activity("c", 3)))
    net = analysis.net
    problem, policy = compile_problem(net), most_urgent_first(net, analysis.urgency, preemption=True)

    def finishes(timeline):
        return ((timeline.finish[np.argsort(net.job)] - NOW) / HOUR).tolist()

    assert finishes(run(problem, policy._replace(priority=net.job.astype(float)))) == [6, 5, 3]
    assert finishes(run(problem.with_durations(2 * net.duration), policy)) == [2, 6, 12]
    assert finishes(run(problem, policy)) == [1, 3, 6]


def test_durations_that_a_problem_cannot_take_are_refused():
    problem = compile_problem(analysed(plan(activity("a", 1), activity("milestone", 0))).net)
    with pytest.raises(ValueError, match="each of the 2 nodes"):
        problem.with_durations(problem.duration[:1])
    with pytest.raises(ValueError, match="0 or more"):
        problem.with_durations(-problem.duration)
    with pytest.raises(ValueError, match="without work"):
        problem.with_durations(problem.duration + 1)
    with pytest.raises(TypeError, match="float64"):
        problem.with_durations(problem.duration * 1.5)


def test_a_new_result_goes_to_the_scheduled_jobs_that_have_it():
    """The example in `engine.results`."""
    due = {"deadline": at(5)}
    analysis = analysed(plan(activity("a", 2, **due), activity("b"), activity("c", done=True, **due)))
    net, timeline = analysis.net, simulate(analysis.net, analysis.urgency, True)
    per_job = PerJob(len(analysis.plan), net, timeline)
    deadline = analysis.plan.inputs["deadline"][net.job]
    assert per_job(deadline - timeline.finish, where=deadline < NEVER).tolist() == [3 * HOUR, NEVER, NEVER]
    with pytest.raises(ValueError, match="does not go by node"):
        per_job(analysis.plan.inputs["deadline"])


def test_a_number_from_a_roles_input_reaches_its_jobs_and_no_others():
    analysis = analysed(plan(activity("with a role", 2), activity("without", 2, assigned_to=None)))
    net, jobs = analysis.net, analysis.plan
    per_job = PerJob(len(jobs), net, simulate(net, analysis.urgency, True))
    column = per_job.number(net.of_role(np.array([62.125]), np.nan))
    assert dict(zip(jobs.ids, column.tolist(), strict=True)) == {"with a role": 62_125_000, "without": NEVER}
    with pytest.raises(ValueError, match="too large"):
        per_job.number(np.full(len(net.job), np.inf))
