import random
from dataclasses import replace
from datetime import UTC

import numpy as np
import pytest

from ppneo.formats.json_plan import parse_plan
from ppneo.plan.generator import generate
from ppneo.plan.model import Kind
from ppneo.plan.validation import validate
from ppneo.scheduling import dependents
from ppneo.scheduling.engine import analyse
from tests.support.plans import activity, at, plan


def edit(draft, rng):
    """Change a property, drop a node, or point a link elsewhere."""
    row, link = rng.randrange(len(draft)), rng.randrange(len(draft.link))
    if rng.random() < 0.15:
        return draft.select(np.arange(len(draft)) != row)
    if rng.random() < 0.4:
        target = draft.target.copy()
        target[link] = rng.choice(draft.target[draft.link == draft.link[link]])
        return replace(draft, target=target)
    name = rng.choice(["work_hours", "priority", "position", "hours_per_week", "deadline", "fixed_start", "done", "id"])
    value = {"deadline": at(row), "fixed_start": at(row), "done": True, "id": f"new{row}"}.get(name, rng.randint(0, 9))
    column = draft.column(name).copy()
    column[rng.choice(np.flatnonzero(draft.having(Kind.ROLE))) if name == "hours_per_week" else row] = value
    return replace(draft, values=draft.values | {name: column})


@pytest.mark.parametrize("exact_limit", [dependents.EXACT_LIMIT, 1500**2, 0])
def test_propagating_only_the_changes_gives_the_same_urgency(exact_limit, monkeypatch):
    monkeypatch.setattr(dependents, "EXACT_LIMIT", exact_limit)
    rng, draft = random.Random(exact_limit), generate(1700, 3, 1700)
    previous = analyse(validate(draft, UTC), 0)
    for step in range(150):
        draft = edit(draft, rng)
        valid = validate(draft, UTC)
        previous, whole = analyse(valid, 0, previous), analyse(valid, 0)
        for found, expected in zip(previous.urgency[:4], whole.urgency[:4], strict=True):
            assert np.array_equal(found, expected), step


@pytest.mark.parametrize(
    ("change", "evaluated"),
    [
        ({"deadline": at(50)}, "cde"),
        ({"priority": 1}, "abcde"),
        ({"work_hours": 2}, "abcde"),
        ({"release_at": at(9)}, ""),
    ],
)
def test_propagation_stops_where_values_stop_changing(change, evaluated):
    def row(**edited):
        jobs = [activity(id, depends_on=list(before.strip())) for id, before in zip("abcdef", " abcde", strict=True)]
        jobs[2]["deadline"] = at(10)
        jobs[4] |= edited
        return validate(parse_plan(plan(*jobs, activity("other")), "row"), UTC)

    after = analyse(row(**change), 0, analyse(row(), 0))
    assert "".join(sorted(after.plan.ids[job] for job in after.net.job[after.urgency.evaluated])) == evaluated
