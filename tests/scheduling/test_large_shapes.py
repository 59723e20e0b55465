from datetime import UTC

import networkx
import numpy as np
import pytest

from ppneo.formats.json_plan import parse_plan
from ppneo.plan.generator import generate
from ppneo.plan.times import HOUR
from ppneo.plan.validation import validate
from ppneo.scheduling import dependents, engine
from ppneo.scheduling.components import connected_components
from tests.support.plans import activity, chain, hours, plan, scheduled


def test_a_chain_of_200_000_jobs():
    count = 200_000
    links = [activity(f"j{n:06}", depends_on=[f"j{n - 1:06}"] if n else []) for n in range(count)]
    schedule = engine.schedule(validate(parse_plan(plan(*links), "chain"), UTC), 0)
    assert np.array_equal(schedule["finish"], np.arange(1, count + 1) * HOUR)
    assert np.array_equal(schedule["dependent_work_hours"], np.arange(count)[::-1] * HOUR)
    assert np.array_equal(schedule.waits_for, np.arange(count) - 1)


def test_1100_diamonds_count_each_job_once():
    jobs = [activity("top0")]
    for n in range(1100):
        jobs += [activity(f"{side}{n}", 1, role, depends_on=f"top{n}") for side, role in ("lr", "rs")]
        jobs.append(activity(f"top{n + 1}", depends_on=[f"l{n}", f"r{n}"]))
    results = scheduled(plan(*jobs))
    assert [results[f"top{n}"]["dependent_work_hours"] for n in range(1101)] == list(range(3300, -1, -3))
    assert results["top0"]["dependent_roles"] == 2
    assert hours(results["top1100"]["finish"]) == len(chain(results, "top1100")) == 2201


def test_a_long_cycle_is_named_briefly():
    jobs = scheduled(plan(*(activity(f"j{n:04}", depends_on=f"j{(n + 1) % 5000:04}") for n in range(5000))))
    assert "which waits for 4,979 more in a row, which waits for 'j4999'" in jobs["j0017"]["problem"]


def test_the_sketch_keeps_its_stated_error(monkeypatch):
    errors = {"dependent_work_hours": [], "dependent_roles": []}
    for seed in range(6):
        valid = validate(generate(15_000, seed, 15_000), UTC)
        exact = engine.schedule(valid, 0)
        with monkeypatch.context() as patch:
            patch.setattr(dependents, "EXACT_LIMIT", 0)
            sketched = engine.schedule(valid, 0)
        for name, few in (("dependent_work_hours", 64 * HOUR), ("dependent_roles", 128)):
            truth, guess = exact[name], sketched[name]
            assert np.array_equal(guess[truth < few], truth[truth < few])
            errors[name] += list(guess[guess != truth] / truth[guess != truth] - 1)
    for found in errors.values():
        assert len(found) > 1000
        assert np.sqrt(np.mean(np.square(found))) < 0.09


def test_the_method_of_counting_does_not_depend_on_other_components(monkeypatch):
    monkeypatch.setattr(dependents, "EXACT_LIMIT", 3000**2)
    one, other = generate(2000, 1, 2000), generate(6000, 2, 6000)
    shift = len(one)
    moved = type(other)(
        other.handle + shift, other.kind, other.values, other.link, other.source + shift, other.target + shift
    )
    together = validate(one + moved, UTC)
    work = dict(zip(together.ids, engine.schedule(together, 0)["dependent_work_hours"], strict=True))
    for alone in (validate(one, UTC), validate(other, UTC)):
        assert [work[id] for id in alone.ids] == list(engine.schedule(alone, 0)["dependent_work_hours"])


@pytest.mark.parametrize("seed", range(5))
def test_components_agree_with_networkx(seed):
    graph = networkx.gnm_random_graph(300, 200, seed)
    labels = connected_components(300, *np.array(graph.edges).T.copy())
    found = {frozenset(np.flatnonzero(labels == label)) for label in range(labels.max() + 1)}
    assert found == set(map(frozenset, networkx.connected_components(graph)))
