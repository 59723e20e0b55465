import random
from collections import Counter
from dataclasses import replace
from datetime import UTC

import numpy as np
import pytest

from ppneo.formats.json_plan import parse_plan
from ppneo.plan.amending import amend
from ppneo.plan.draft import objects
from ppneo.plan.model import JOB, Kind
from ppneo.plan.validation import validate
from ppneo.scheduling import engine
from ppneo.scheduling.scheduler import simulate
from tests.support.plans import ORIGIN, at, random_plan, random_team_plan, with_calendars_and_links

NOW = int(ORIGIN.timestamp())
VALUES = {
    "work_hours": [0, 1, 1.0, True, 7.5, "3", -1, None],
    "spent_hours": [0, 1, None],
    "done": [True, False, "perhaps"],
    "position": [0, 2, 9, None],
    "priority": [-1, 3, None],
    "sequential": [True, False],
    "hours_per_week": [10, 0],
    **{name: [at(3), at(40), None, "soon"] for name in ("deadline", "release_at", "fixed_start")},
    **{name: [at(-3), at(5), None] for name in ("actual_start", "actual_finish")},
    **{name: [0, 2, None] for name in ("remaining_hours", "duration_hours", "tie_break", "capacity")},
}
PLANS = {
    "links": lambda seed: with_calendars_and_links(random_plan(seed), seed),
    "teams": lambda seed: random_team_plan(seed, leads=True, candidates=seed % 2),
}


def edited(draft, rng):
    rows = rng.sample(np.flatnonzero(draft.having(JOB | Kind.ROLE)).tolist(), rng.randint(1, 2))
    some, name = draft.select(np.isin(np.arange(len(draft)), rows)), rng.choice([*VALUES])
    return replace(some, values=some.values | {name: objects(rng.choices(VALUES[name], k=len(rows)))})


def everything(analysis):
    schedule = engine.results(analysis, simulate(analysis.net, analysis.urgency, True), UTC)
    columns = schedule.columns | {name: getattr(schedule, name) for name in ("waits_for", "reason", "role")}
    columns["interruptions"] = np.array(schedule.interruptions)
    return {name: column if isinstance(column, dict) else column.tolist() for name, column in columns.items()}


@pytest.mark.parametrize("kind", PLANS)
def test_an_amended_plan_is_scheduled_as_a_validated_one_is(kind):
    ways = Counter()
    for seed in range(25):
        rng, draft = random.Random(seed), parse_plan(PLANS[kind](seed), "plan")
        calendars, previous = draft, engine.analyse(validate(draft, UTC), NOW)
        for step in range(15):
            some = edited(draft, rng)
            draft = draft.with_values_of(some)
            assert [draft.record(row) for row in draft.rows(some.handle)] == [*map(some.record, range(len(some)))]
            plan = amend(
                previous.validated,
                draft,
                some.handle,
                lambda part, all=calendars: validate(part, UTC, (), all),
                has_same_links=True,
            )
            layout, previous = previous.layout, engine.analyse(plan or validate(draft, UTC), NOW, previous)
            ways[plan is not None, previous.layout is layout] += 1
            assert everything(previous) == everything(engine.analyse(validate(draft, UTC), NOW)), (seed, step)
    assert min(ways[True, True], ways[True, False], ways[False, False]) > 5
