"""What is drawn, against closed forms. The roles work round the clock, so a finish in hours is a sum of work."""

import math
import random
from functools import partial
from statistics import NormalDist, stdev

import pytest
from pytest import approx

import ppneo
from benchmarks import calibration
from tests.support.plans import NOW, activity, at, hours, plan, role

RUNS = 20_000
Z_90 = NormalDist().inv_cdf(0.9)


def forecast(document, runs=RUNS):
    result = ppneo.forecast(document, now=NOW, runs=runs)
    return result | {job["id"]: job for job in result["jobs"]}


def band(job):
    return [hours(job[name]) for name in ("finish_p10", "finish_p50", "finish_p90")]


def project(id, activities):
    return {"id": id, "activities": activities}


def finished(id, count, spent, estimate=10):
    """A project whose activities each took `spent()` hours."""
    return project(id, [activity(f"{id}{n}", estimate, spent_hours=spent(), done=True) for n in range(count)])


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({}, [5, 10, 20]),
        ({"work_hours_low": 8, "work_hours_high": 30}, [8, 10, 30]),
        ({"work_hours_low": 10, "work_hours_high": 11}, [10, 10, 11]),
        ({"work_hours_low": 0, "work_hours_high": 15}, [0, 10, 15]),
        ({"work_hours_low": 20, "work_hours_high": 45}, [20, 30, 45]),
        ({"work_hours_high": 40}, [5, 10, 40]),
        ({"work_hours_low": 9}, [9, 10, 20]),
        ({"work_hours_low": 8, "work_hours_high": 30, "spent_hours": 9}, [0.8, 1, 3]),
        ({"work_hours_low": 8, "work_hours_high": 30, "spent_hours": 12, "remaining_hours": 5}, [4, 5, 15]),
        ({"work_hours": None, "duration_hours": 10, "work_hours_low": 8, "work_hours_high": 30}, [8, 10, 30]),
        ({"work_hours": None, "duration_hours": 10, "fixed_start": at(2), "work_hours_high": 30}, [12, 12, 12]),
        ({"assigned_to": [], "candidates": [{"id": "r", "work_hours": 4}, "s"], "work_hours_low": 8}, [3.2, 4, 8]),
    ],
)
def test_one_activity_takes_less_than_its_low_and_more_than_its_high_one_time_in_ten(values, expected):
    stated = {name: value for name, value in (activity("a", 10) | values).items() if value is not None}
    assert band(forecast(plan(stated))["a"]) == approx(expected, rel=0.03, abs=0.15)


def test_chance_criticality_and_buffer_are_those_of_the_lognormal():
    deviation = math.log(2) / Z_90
    both = project("both", [activity("fixed", 12, work_hours_low=12, work_hours_high=12), activity("free", 10, "s")])
    result = forecast(plan(deliverables=[both | {"sequential": False, "deadline": at(15)}]))

    assert result["both"]["on_time_chance"] == approx(NormalDist().cdf(math.log(1.5) / deviation), abs=0.01)
    assert result["fixed"]["criticality"] == approx(NormalDist().cdf(math.log(1.2) / deviation), abs=0.01)
    assert result["fixed"]["criticality"] + result["free"]["criticality"] == approx(1)
    assert result["free"]["on_time_chance"] is None
    [row] = result["projects"]
    assert row["buffer_hours"] == approx(10 * math.exp(deviation * NormalDist().inv_cdf(0.8)) - 12, abs=0.2)
    assert [result[id]["spread"] for id in ("fixed", "free", "both")] == ["own", "default", None]


@pytest.mark.parametrize("values", [{}, {"work_hours_low": 0.5, "work_hours_high": 2}])
def test_the_activities_of_a_project_miss_together_and_those_of_different_projects_do_not(values):
    steps = [activity(f"a{number:03}", 1, **values) for number in range(400)]
    low, _, high = band(forecast(plan(deliverables=[project("p", steps)]), runs=2000)["p"])
    assert math.log(high / low) / (2 * Z_90) == approx(0.25, rel=0.06)
    low, _, high = band(forecast(plan(*steps), runs=1000)["a399"])
    assert high / low < 1.1


def test_work_that_outlasts_its_role_is_late_and_has_no_date():
    roles = [role("r", available_until=at(11))]
    job = forecast(plan(activity("a", 10, deadline=at(100)), roles=roles))["a"]
    assert hours(job["finish_p50"]) == approx(10, rel=0.02)
    assert job["finish_p80"] is None
    assert job["on_time_chance"] == approx(NormalDist().cdf(math.log(1.1) / math.log(2) * Z_90), abs=0.01)


@pytest.mark.parametrize(("count", "source", "median"), [(19, "default", 10), (20, "learnt", 30)])
def test_twenty_finished_activities_are_enough_to_learn_from(count, source, median):
    says_nothing = [
        activity("not logged", 10, done=True),
        activity("not estimated", 0, spent_hours=5, done=True),
        activity("under way", 10, "s", spent_hours=2),
        {"id": "visit", "duration_hours": 1, "spent_hours": 9, "fixed_start": at(-5)},
    ]
    result = forecast(plan(activity("a", 10), *says_nothing, deliverables=[finished("old", count, lambda: 30)]))
    assert (result["a"]["spread"], result["spread"]["finished"], result["spread"][source]) == (source, count, 2)
    assert hours(result["a"]["finish_p50"]) == approx(median, rel=0.02)


def test_finished_work_counts_against_the_estimate_of_the_candidate_that_did_it():
    as_done = {"candidates": [{"id": "r", "work_hours": 4}, "s"], "spent_hours": 8, "done": True}
    history = [activity(f"old{number}", 100, **as_done) for number in range(20)]
    assert band(forecast(plan(activity("a", 10), *history))["a"]) == approx([20, 20, 20], rel=0.01)


def test_large_and_small_work_are_learnt_apart():
    history = [finished("small", 100, lambda: 3, estimate=1), finished("large", 100, lambda: 50, estimate=100)]
    result = forecast(plan(activity("a", 1), activity("b", 100, "s"), deliverables=history))
    assert [hours(result[id]["finish_p50"]) for id in "ab"] == approx([3, 50], rel=0.02)


@pytest.mark.parametrize("deviation", [0.05, 0.6])
def test_how_far_projects_miss_as_a_whole_is_learnt(deviation):
    rng, factors = random.Random(0), NormalDist(math.log(15), deviation).quantiles(41)
    history = [
        finished(f"p{number}-", 30, partial(rng.lognormvariate, factor, 0.2)) for number, factor in enumerate(factors)
    ]
    result = forecast(plan(activity("a", 10), deliverables=history))
    assert result["spread"]["project_deviation"] == approx(stdev(factors), abs=0.025)
    reach = math.exp(Z_90 * math.hypot(0.2, stdev(factors)))
    assert band(result["a"]) == approx([15 / reach, 15, 15 * reach], rel=0.05)


def test_forecasts_for_made_up_companies_come_true_as_often_as_they_say():
    companies = [calibration.made_up_tasks(company._replace(projects=12), 1) for company in calibration.COMPANIES]
    score = calibration.score([trial for tasks in companies for trial in calibration.trials(tasks, runs=200)])
    assert score.held == approx(0.8, abs=0.1)
    assert score.before_median == approx(0.5, abs=0.1)


@pytest.mark.skipif(not calibration.ESTIMATES.exists(), reason="the public estimates in ../shared/data are absent")
def test_forecasts_for_a_real_company_come_true_as_often_as_they_say():
    score = calibration.score(list(calibration.trials(calibration.read_tasks(calibration.ESTIMATES), runs=300)))
    assert score.forecasts == 18
    assert 0.7 <= score.held <= 0.9
    assert 0.33 <= score.before_median <= 0.67
    assert score.width <= 1.15 * score.needed_width
