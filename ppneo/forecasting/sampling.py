"""Draws how long each activity takes in a run, as a ratio to what the plan says.

A draw is a hash of the seed, the run and the id of the activity or its project. So it does not depend on who makes it
or in which order, and two versions of a plan meet the same luck wherever they have the same ids.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import NONE, Flags, Floats, Ints, Records, compiled_loop, compiled_step, record_type
from ppneo.forecasting.spread import (
    DEFAULT_MISS,
    LEVEL_BITS,
    Z_90,
    Source,
    Spread,
    normal_levels,
    size_class,
)
from ppneo.plan.hashing import combine
from ppneo.plan.plan import Plan
from ppneo.plan.times import DAWN, HORIZON, HOUR
from ppneo.scheduling.network import Network

_USUAL = record_type(
    node=np.int64,
    key=np.uint64,  # A hash of its id, as is the next of its project's.
    project_key=np.uint64,
    size_class=np.int64,
)
_RANGED = record_type(
    node=np.int64,
    key=np.uint64,
    project_key=np.uint64,
    median=np.float64,  # A ratio to its estimate, as is the next.
    low=np.float64,
    log_to_low=np.float64,  # The logarithm of the median over the low, or 0 if that is 0.
    log_to_high=np.float64,
    project_weight=np.float64,  # The correlation of its draw with its project's.
    own_weight=np.float64,
)
_MOST_PROJECT_WEIGHT = math.sqrt(0.5)
"""At most half of the variance of a range is its project's."""
_LONGEST = float(HORIZON - DAWN)


class Sampler(NamedTuple):
    """All that a draw needs. Nodes that are in neither table keep their length."""

    usual: Records
    """The activities that follow the plan's `Spread`."""
    ranged: Records
    """Those with a range of their own."""
    ratios: Floats
    factors: Floats
    """Of projects. These go by level, as does the next."""
    normal: Floats


def sources(plan: Plan, net: Network, spread: Spread) -> Ints:
    """By node: its `Source`, or NONE if there is nothing to draw. An appointment keeps its length."""
    source = np.where(has_range(plan)[net.job], Source.OWN, spread.source)
    return np.where((net.duration > 0) & ~net.is_appointment, source, NONE)


def has_range(plan: Plan) -> Flags:
    """By job. One end is enough."""
    return ~(np.isnan(plan.inputs["work_hours_low"]) & np.isnan(plan.inputs["work_hours_high"]))


def new_sampler(plan: Plan, net: Network, project: Ints, spread: Spread) -> Sampler:
    """`project` goes by job."""
    source = sources(plan, net, spread)

    def table(nodes: Ints, row_type: np.dtype[np.void]) -> Records:
        rows, job = np.zeros(len(nodes), row_type), net.job[nodes]
        # The second hash keeps an activity that is its own project from getting one draw twice.
        rows["node"], rows["key"], rows["project_key"] = nodes, plan.id_hash[job], combine(plan.id_hash[project[job]])
        return rows

    usual = table(np.flatnonzero(source == spread.source), _USUAL)
    usual["size_class"] = size_class(spread.size_bounds, _estimates(plan, net.job[usual["node"]]))
    ranged = table(np.flatnonzero(source == Source.OWN), _RANGED)
    _fill_in_ranges(plan, net.job[ranged["node"]], spread.project_deviation, ranged)
    factors = spread.median_factor * np.exp(spread.project_deviation * normal_levels())
    return Sampler(usual, ranged, spread.ratios, factors, normal_levels())


def draw(sampler: Sampler, seed: int, runs: range, nodes: int, ratio: Floats) -> None:
    """Write the ratios of one run after another into `ratio`, with `nodes` places for each run."""
    run_keys = combine(np.full(len(runs), seed, np.int64), np.array(runs, np.int64))
    _draw(sampler, run_keys.view(np.uint64), nodes, ratio)


@compiled_loop
def scale(seconds: Ints, ratio: Floats, scaled: Ints) -> None:
    """Work stays at least a second long, so that it still needs its crew."""
    for row in range(len(seconds)):
        scaled[row] = max(int(min(seconds[row] * ratio[row] + 0.5, _LONGEST)), min(seconds[row], 1))


def _estimates(plan: Plan, jobs: Ints) -> Ints:
    """What these open activities were thought to take in all: their own hours, or else what is spent and left."""
    own = plan.inputs["work_hours"][jobs] + plan.inputs["duration_hours"][jobs]
    return np.where(own > 0, own, plan.inputs["spent_hours"][jobs] + plan.remaining[jobs])


def _fill_in_ranges(plan: Plan, jobs: Ints, project_deviation: float, rows: Records) -> None:
    """The estimate is the median if it is within the range. A missing end lies as far out as by default."""
    estimate = _estimates(plan, jobs)
    low, high = (plan.inputs[name][jobs] * HOUR / estimate for name in ("work_hours_low", "work_hours_high"))
    low = np.where(np.isnan(low), np.minimum(high, 1) / DEFAULT_MISS, low)
    high = np.where(np.isnan(high), np.maximum(low, 1) * DEFAULT_MISS, high)
    middle = np.where(low > 0, np.sqrt(low * high), high / 2)
    median = np.where((low <= 1) & (high >= 1), 1, middle)
    rows["low"], rows["median"] = low, median
    rows["log_to_low"], rows["log_to_high"] = _log_ratio(median, low), _log_ratio(high, median)

    # The project's factor is part of the range and not added to it, so the ends stay at one time in ten.
    deviation = (rows["log_to_low"] + rows["log_to_high"]) / (2 * Z_90)
    rows["project_weight"] = project_deviation / np.maximum(deviation, project_deviation / _MOST_PROJECT_WEIGHT)
    rows["own_weight"] = np.sqrt(1 - rows["project_weight"] ** 2)


def _log_ratio(larger: Floats, smaller: Floats) -> Floats:
    """0 where the smaller is 0."""
    logarithm: Floats = np.log(np.divide(larger, smaller, out=np.ones(len(larger)), where=smaller > 0))
    return logarithm


@compiled_loop
def _draw(sampler: Sampler, run_keys: NDArray[np.uint64], nodes: int, ratio: Floats) -> None:
    for run, run_key in enumerate(run_keys):
        first = run * nodes
        for row in sampler.usual:
            factor = sampler.factors[_level(run_key, row["project_key"])]
            ratio[first + row["node"]] = factor * sampler.ratios[row["size_class"], _level(run_key, row["key"])]
        for row in sampler.ranged:
            of_project = row["project_weight"] * sampler.normal[_level(run_key, row["project_key"])]
            of_its_own = row["own_weight"] * sampler.normal[_level(run_key, row["key"])]
            ratio[first + row["node"]] = _within_range(row, (of_project + of_its_own) / Z_90)


@compiled_step
def _within_range(row: np.void, place: float) -> float:
    """`place` is -1 at the low end and 1 at the high. Each half is lognormal, unless it has to reach 0."""
    if place < 0 and row["low"] == 0:
        return float(row["median"] * max(1 + place, 0))
    return float(row["median"] * math.exp(place * (row["log_to_low"] if place < 0 else row["log_to_high"])))


@compiled_step
def _level(run_key: np.uint64, key: np.uint64) -> np.uint64:
    """A random level, by the finaliser of SplitMix64. Its last step leaves the top bits as they are."""
    value = run_key + key
    value = (value ^ value >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ value >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return value >> np.uint64(64 - LEVEL_BITS)
