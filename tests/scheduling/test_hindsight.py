"""The ready times that `ppneo why` tells, against those of the engine's own pass through a whole schedule."""

from datetime import UTC

import numpy as np

from ppneo.formats.json_plan import parse_plan
from ppneo.plan.times import HOUR, NEVER, to_seconds
from ppneo.plan.validation import validate
from ppneo.scheduling import engine
from ppneo.scheduling.critical_path import last_predecessors
from ppneo.scheduling.hindsight import Hindsight
from ppneo.scheduling.scheduler import simulate
from tests.support.plans import ORIGIN, activity, plan, random_plan

NOW = to_seconds(ORIGIN, UTC)


def hindsight_of(document, finishes):
    valid = validate(parse_plan(document, "plan"), UTC)
    return Hindsight(valid, NOW, lambda ids: {id: finishes[id] for id in ids if id in finishes})


def test_a_queueing_job_was_ready_when_the_engine_says_it_was():
    checked = 0
    for seed in range(100):
        document = random_plan(seed, role_ends=False)
        analysis = engine.analyse(validate(parse_plan(document, "plan"), UTC), NOW)
        net, ids = analysis.net, analysis.plan.ids
        timeline = simulate(net, analysis.urgency, preemption=seed % 2 == 0)
        finishes = engine.results(analysis, timeline, UTC)["finish"].tolist()
        hindsight = hindsight_of(document, {id: time for id, time in zip(ids, finishes, strict=True) if time < NEVER})
        ready = last_predecessors(net, timeline.start, timeline.finish).ready
        for node in np.flatnonzero(timeline.queued_behind >= 0):
            assert hindsight.ready(ids[net.job[node]], timeline.start[node]) == ready[node], seed
            checked += 1
    assert checked > 200


def test_a_step_that_was_moved_past_the_next_does_not_count():
    document = plan(deliverables=[{"id": "d", "activities": [activity("a"), activity("b"), activity("c")]}])
    hindsight = hindsight_of(document, {"a": NOW + HOUR, "b": NOW + 6 * HOUR})
    assert hindsight.ready("c", start=NOW + 7 * HOUR) == NOW + 6 * HOUR
    assert hindsight.ready("c", start=NOW + 5 * HOUR) == NOW + HOUR


def test_a_job_that_has_left_the_plan_has_no_ready_time():
    hindsight = hindsight_of(plan(activity("a", priority=2)), {})
    assert hindsight.ready("gone", NOW) is None
    assert (hindsight.rank("gone").priority, hindsight.rank("a").priority) == (0, 2)
