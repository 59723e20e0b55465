"""Learns a spread from the plan's finished work: `spent_hours` over the estimate.

Activities' own ratios are taken as they were, for each class of sizes, since large and small estimates miss in
different ways and seldom by a bell curve. What those ratios cannot explain of each project's total is its factor. The
factors' mean and deviation come from a random-effects model, as in a meta-analysis: a project counts for more, the less
its total could have been luck.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Floats, Ints, totals
from ppneo.forecasting.spread import (
    DEFAULT_PROJECT_DEVIATION,
    LEVELS,
    Z_90,
    Source,
    Spread,
    default_spread,
    level_shares,
    size_class,
)
from ppneo.plan.plan import Plan

ENOUGH_TO_LEARN = 20
"""With fewer finished activities, the default is used."""
_ENOUGH_FOR_A_CLASS = 100
_ENOUGH_FOR_A_PROJECT = 5
"""With fewer finished activities, a project's factor cannot be told from their own ratios."""
_REPLAYS = 200
_DEVIATIONS = np.linspace(0.001, 2, 400)
"""The deviations of the projects' factors that are weighed against each other."""


class _Finished(NamedTuple):
    """By finished activity."""

    estimate: Ints
    spent: Ints
    size_class: Ints
    project: Ints
    """Numbered from 0."""


class _Misses(NamedTuple):
    """By project."""

    miss: Floats
    """The logarithm of its total, over the median that its activities' own ratios give."""
    luck: Floats
    """The variance that those ratios alone give the miss."""


class _Factors(NamedTuple):
    """The logarithms of the projects' factors."""

    mean: float
    variance: float
    variance_of_mean: float
    """How unsure the mean is."""


def learn_spread(plan: Plan, project: Ints) -> Spread:
    """`project` goes by job. Work counts if it is done, has an estimate and hours spent, and is no appointment."""
    spent = plan.inputs["spent_hours"]
    jobs = np.flatnonzero(plan.done & ~plan.is_appointment & (plan.estimate > 0) & (spent > 0))
    if len(jobs) < ENOUGH_TO_LEARN:
        return default_spread(len(jobs))

    _, numbered = np.unique(project[jobs], return_inverse=True)
    size_bounds = _size_bounds(plan.estimate[jobs])
    finished = _Finished(plan.estimate[jobs], spent[jobs], size_class(size_bounds, plan.estimate[jobs]), numbered)
    ratios = _own_ratios(finished)

    is_telling = np.bincount(finished.project) >= _ENOUGH_FOR_A_PROJECT
    misses = _misses(_Finished._make(column[is_telling[finished.project]] for column in finished), ratios)
    factors = _fit_factors(misses, _expected_deviation(finished))
    return Spread(
        source=Source.LEARNT,
        finished=len(jobs),
        size_bounds=size_bounds,
        ratios=ratios,
        project_deviation=float(np.sqrt(factors.variance + factors.variance_of_mean)),
        median_factor=float(np.exp(factors.mean)),
    )


def _size_bounds(estimate: Ints) -> Ints:
    """Classes that each span a factor of two or more. They are cut from the top, since large work decides a total."""
    ascending = np.sort(estimate)
    bounds: list[int] = []
    left = len(ascending)
    while left >= 2 * _ENOUGH_FOR_A_CLASS:
        bound = min(ascending[left - _ENOUGH_FOR_A_CLASS], ascending[left - 1] // 2)
        left = int(np.searchsorted(ascending, bound))
        if left >= _ENOUGH_FOR_A_CLASS:
            bounds.append(bound)
    return np.array(bounds[::-1], np.int64)


def _own_ratios(finished: _Finished) -> Floats:
    """The table of `Spread.ratios`, without what the activities of one project had in common."""
    log_ratio = np.log(finished.spent / finished.estimate)
    usual = _group_means(finished.size_class, log_ratio)
    shared = _group_means(finished.project, log_ratio - usual)

    # Activities lie closer to their project's mean than to its true factor, which `widening` makes up for.
    count = np.bincount(finished.project)[finished.project]
    widening = np.sqrt(count / np.maximum(count - 1, 1))
    own = np.where(count >= _ENOUGH_FOR_A_PROJECT, usual + widening * (log_ratio - usual - shared), log_ratio)

    # With Weibull's positions, a new value falls below the p-th quantile p of the time, however few were seen.
    by_class = (own[finished.size_class == each] for each in range(finished.size_class.max() + 1))
    return np.exp([np.quantile(values, level_shares(), method="weibull") for values in by_class])


def _group_means(group: Ints, values: Floats) -> Floats:
    """For each value, the mean of its group."""
    means: Floats = np.bincount(group, values)[group] / np.bincount(group)[group]
    return means


def _misses(finished: _Finished, ratios: Floats) -> _Misses:
    """Replays each project with independent ratios. A formula would not do, because their tails are long."""
    projects, project = np.unique(finished.project, return_inverse=True)
    random = np.random.default_rng(0)

    def replayed_totals() -> Floats:
        drawn = ratios[finished.size_class, random.integers(LEVELS, size=len(project))]
        return np.bincount(project, finished.estimate * drawn, len(projects)).astype(np.float64)

    low, median, high = np.log(np.quantile([replayed_totals() for _ in range(_REPLAYS)], [0.1, 0.5, 0.9], axis=0))
    actual = np.log(totals(project, finished.spent, len(projects)))
    return _Misses(miss=actual - median, luck=((high - low) / (2 * Z_90)) ** 2)


def _expected_deviation(finished: _Finished) -> float:
    """What is assumed of the factors before any project is seen: the default, or half of all variance if less."""
    half_of_variance = np.log(finished.spent / finished.estimate).var() / 2
    return float(np.clip(np.sqrt(half_of_variance), _DEVIATIONS[0], DEFAULT_PROJECT_DEVIATION))


def _fit_factors(misses: _Misses, expected_deviation: float) -> _Factors:
    """The fit with the median deviation, where each counts by how well it explains the misses.

    The prior is half-Cauchy, which a few projects can overrule and one cannot.
    """
    if not len(misses.miss):
        return _Factors(mean=0.0, variance=expected_deviation**2, variance_of_mean=0.0)
    fits = [_fit_with_deviation(misses, deviation) for deviation in _DEVIATIONS]
    log_likelihood = np.array([likelihood for _, likelihood in fits])
    posterior = np.exp(log_likelihood - log_likelihood.max()) / (1 + (_DEVIATIONS / expected_deviation) ** 2)
    factors, _ = fits[int(np.searchsorted(np.cumsum(posterior), posterior.sum() / 2))]
    return factors


def _fit_with_deviation(misses: _Misses, deviation: float) -> tuple[_Factors, float]:
    """The best fit that has this deviation, and the logarithm of its restricted likelihood."""
    weight = 1 / (deviation**2 + misses.luck)
    mean = weight @ misses.miss / weight.sum()
    log_likelihood = (np.log(weight).sum() - np.log(weight.sum()) - weight @ (misses.miss - mean) ** 2) / 2
    return _Factors(mean, variance=deviation**2, variance_of_mean=1 / weight.sum()), log_likelihood
