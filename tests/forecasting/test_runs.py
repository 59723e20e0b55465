"""The runs of a forecast, against a plain reference that validates and schedules each sampled plan by itself."""

import copy
import tracemalloc
from dataclasses import replace
from datetime import UTC

import numpy as np
import pytest

from ppneo.forecasting import tally
from ppneo.forecasting.forecast import Sampling, forecast
from ppneo.forecasting.sampling import draw, new_sampler
from ppneo.formats.json_plan import parse_plan
from ppneo.plan.generator import generate
from ppneo.plan.properties import PERCENTILES
from ppneo.plan.times import NEVER, to_seconds
from ppneo.plan.validation import validate
from ppneo.scheduling import engine
from ppneo.scheduling.scheduler import simulate
from tests.support.plans import ORIGIN, many_team_plans, random_plan, random_team_plan, shops, with_calendars_and_links

NOW = to_seconds(ORIGIN, UTC)


def validated(document):
    return validate(parse_plan(document, "plan"), UTC)


def columns(result):
    return result.percentiles, result.on_time_chance, result.criticality


def stretched(table, ratio):
    """A plan or its options, with the hours that are left times these ratios."""

    def times_ratio(seconds):
        return np.maximum((seconds * ratio + 0.5).astype(np.int64), seconds > 0)

    return {name: times_ratio(getattr(table, name)) for name in ("duration", "remaining", "work")}


def one_by_one(plan, result, **options):
    """The whole schedule of each sampled plan, in the order of urgency that the estimates give."""
    original = engine.analyse(plan, NOW)
    net = original.net
    sampler = new_sampler(original.plan, net, result.project, result.spread)
    for run in range(result.runs):
        by_node, ratio = np.ones(len(net.job)), np.ones(len(plan))
        draw(sampler, result.seed, range(run, run + 1), len(by_node), by_node)
        ratio[net.job[~net.is_gate]] = by_node[~net.is_gate]
        candidates = plan.options._replace(**stretched(plan.options, ratio[plan.options.job]))
        analysis = engine.analyse(replace(plan, options=candidates, **stretched(plan, ratio)), NOW)
        yield engine.results(analysis, simulate(analysis.net, original.urgency, **options), UTC)


@pytest.mark.parametrize(
    "options", [{"preemption": True}, {"preemption": False}, {"preemption": True, "let_finish": 7200}]
)
def test_a_forecast_sums_up_the_schedules_of_the_sampled_plans(options):
    with_links = [with_calendars_and_links(random_plan(seed), seed) for seed in range(3)]
    for document in (many_team_plans(range(40)), shops(), *with_links):
        plan = validated(document)
        result = forecast(plan, NOW, Sampling(runs=12, seed=3), **options)
        schedules = list(one_by_one(plan, result, **options))
        finishes = np.array([schedule["finish"] for schedule in schedules])
        is_open = result.schedule["finish"] < NEVER

        for name, percent in PERCENTILES.items():
            expected = np.percentile(finishes, percent, axis=0, method="inverted_cdf")
            np.testing.assert_equal(result.percentiles[name], np.where(is_open, expected, NEVER))
        on_time = (finishes <= plan.deadline).mean(axis=0)
        np.testing.assert_equal(result.on_time_chance, np.where(is_open & (plan.deadline < NEVER), on_time, np.nan))
        critical = np.mean([schedule["Critical"] for schedule in schedules], axis=0)
        np.testing.assert_equal(result.criticality, np.where(is_open, critical, np.nan))
        assert (result.percentiles["finish_p10"] < result.percentiles["finish_p90"]).any()


def test_without_any_spread_every_run_is_the_schedule():
    document = many_team_plans(range(40, 100))
    for job in document["activities"]:
        job["work_hours_low"] = job["work_hours_high"] = job.get("work_hours", job.get("duration_hours"))
        if not job["work_hours_low"]:
            job.pop("remaining_hours", None)
    result = forecast(validated(document), NOW, Sampling(runs=5))
    for column in result.percentiles.values():
        np.testing.assert_equal(column, result.schedule["finish"])
    np.testing.assert_equal(np.nan_to_num(result.criticality), result.schedule["Critical"])


def test_a_range_changes_no_schedule():
    document = many_team_plans(range(20))
    ranged = copy.deepcopy(document)
    for job in ranged["activities"]:
        job |= {"work_hours_low": 1, "work_hours_high": 90}
    np.testing.assert_equal(*(vars(engine.schedule(validated(each), NOW)) for each in (document, ranged)))


@pytest.mark.parametrize("workers", [{"threads": 2}, {"threads": 7}, {"ranks": 2}])
def test_threads_and_ranks_give_the_same_answer(workers, monkeypatch):
    monkeypatch.setattr(tally, "MOST_KEPT_FINISHES", 0)
    plan = validated(many_team_plans(range(6)))
    alone = forecast(plan, NOW, Sampling(runs=701, seed=5, threads=1))
    np.testing.assert_equal(columns(forecast(plan, NOW, Sampling(runs=701, seed=5, **workers))), columns(alone))
    assert (forecast(plan, NOW, Sampling(runs=701, seed=6)).criticality != alone.criticality).any()


def test_other_work_and_the_order_of_rows_change_no_draw():
    document = random_team_plan(1, candidates=True)
    larger = copy.deepcopy(document)
    larger["activities"] = [{"id": "a stranger", "work_hours": 5}, *reversed(larger["activities"])]
    small, large = (forecast(validated(each), NOW, Sampling(runs=50)) for each in (document, larger))
    np.testing.assert_equal(large.percentiles["finish_p80"][1:], small.percentiles["finish_p80"])


@pytest.mark.parametrize(("runs", "room_for_runs"), [(1000, 0), (3000, 1000)])
def test_percentiles_of_counted_runs_are_of_nearly_the_right_rank(runs, room_for_runs, monkeypatch):
    plan = validated(shops())
    exact = forecast(plan, NOW, Sampling(runs))
    ranks = {percent: percent for percent in range(1, 101)}
    with monkeypatch.context() as patched:
        patched.setattr("ppneo.forecasting.forecast.PERCENTILES", ranks)
        every_percentile = np.array(list(forecast(plan, NOW, Sampling(runs)).percentiles.values()))
    monkeypatch.setattr(tally, "MOST_KEPT_FINISHES", room_for_runs * len(plan))
    counted = forecast(plan, NOW, Sampling(runs))

    np.testing.assert_equal(columns(counted)[1:], columns(exact)[1:])
    for name, percent in PERCENTILES.items():
        finish = counted.percentiles[name]
        least, most = (every_percentile < finish).sum(axis=0), (every_percentile <= finish).sum(axis=0)
        error = np.maximum(np.maximum(least - percent, percent - most), 0)
        assert error.mean() < 1.2
        assert error.max() <= 6
        of_contents, of_deliverable = finish[plan.inside.job], finish[plan.inside.other]
        assert (of_contents <= of_deliverable)[of_contents < NEVER].all()


def test_memory_does_not_grow_with_the_runs(monkeypatch):
    monkeypatch.setattr(tally, "MOST_KEPT_FINISHES", 0)
    plan = validate(generate(2000), UTC)

    def peak_bytes(runs):
        tracemalloc.start()
        forecast(plan, NOW, Sampling(runs, threads=1))
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return peak

    forecast(plan, NOW, Sampling(100))  # This loads the compiled code.
    added_by_800_runs = peak_bytes(1000) - peak_bytes(200)
    assert added_by_800_runs < 800 * len(plan)
