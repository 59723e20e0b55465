"""What the runs add up to, in memory that does not grow with runs times jobs.

The finishes of the first runs are kept whole, and for a small plan that is all of them. Each later run only counts
between which two of those it falls. A percentile is then the kept finish whose rank among all runs is nearest.
Everything is a whole number, so the order in which runs come in changes nothing.
"""

import threading
from abc import ABC, abstractmethod
from typing import NamedTuple, Self

import numpy as np

from ppneo.arrays import Ints, Small, compiled_loop, compiled_step
from ppneo.forecasting.simulation import Outcomes
from ppneo.plan.times import NEVER

MOST_KEPT_FINISHES = 2**21
"""Over all jobs, unless `LEAST_KEPT_RUNS` of each come to more."""
LEAST_KEPT_RUNS = 64
_PLENTY_OF_RUNS = 1000
_adding = threading.Lock()


class Watched(NamedTuple):
    """The jobs that get a forecast. A tally has a row for each."""

    node: Ints
    deadline: Ints


def runs_to_keep(runs: int, jobs: int) -> int:
    """As many as fit, if that is all or plenty. Otherwise the fewest, against which counting is three times as fast."""
    fitting = MOST_KEPT_FINISHES // max(jobs, 1)
    return min(runs, fitting if fitting >= min(runs, _PLENTY_OF_RUNS) else LEAST_KEPT_RUNS)


class Tally(ABC):
    """The outcomes of the runs with some numbers. Several threads may add to it."""

    def __init__(self, watched: Watched, runs: range) -> None:
        self.watched, self.runs = watched, runs
        self.times_on_time = np.zeros(len(watched.node), np.int64)
        self.times_critical = np.zeros(len(watched.node), np.int64)
        self._with_deadline = np.flatnonzero(watched.deadline < NEVER)

    def add(self, runs: range, outcomes: Outcomes) -> None:
        node, deadline = (column[self._with_deadline] for column in self.watched)
        times_on_time = (outcomes.finish[:, node] <= deadline).sum(axis=0)
        times_critical = outcomes.is_critical.sum(axis=0, dtype=np.int32)[self.watched.node]
        with _adding:
            self.times_on_time[self._with_deadline] += times_on_time
            self.times_critical += times_critical
            self._add_finishes(runs, outcomes.finish)

    def merge(self, part: Self) -> None:
        """Take in a `part` that has been filled."""
        self.times_on_time += part.times_on_time
        self.times_critical += part.times_critical
        self._merge_finishes(part)

    @abstractmethod
    def part(self, runs: range) -> Self:
        """An empty tally for some of its runs."""

    @abstractmethod
    def _add_finishes(self, runs: range, finish: Ints) -> None: ...

    @abstractmethod
    def _merge_finishes(self, part: Self) -> None: ...


class KeptRuns(Tally):
    """The first runs. `finishes` has a column for each."""

    def __init__(self, watched: Watched, runs: range) -> None:
        super().__init__(watched, runs)
        self.finishes = np.empty((len(watched.node), len(runs)), np.int64)

    def part(self, runs: range) -> Self:
        return type(self)(self.watched, runs)

    def _add_finishes(self, runs: range, finish: Ints) -> None:
        self.finishes[:, self._columns(runs)] = finish.take(self.watched.node, axis=1).T

    def _merge_finishes(self, part: Self) -> None:
        self.finishes[:, self._columns(part.runs)] = part.finishes

    def _columns(self, runs: range) -> slice:
        return slice(runs.start - self.runs.start, runs.stop - self.runs.start)


class CountedRuns(Tally):
    """The later runs. `kept` has each job's kept finishes in ascending order.

    `counts[job, k]` is how many runs ended later than the first k of those, and no later than the next.
    """

    def __init__(self, watched: Watched, runs: range, kept: Ints) -> None:
        super().__init__(watched, runs)
        self.kept = kept
        self.counts = np.zeros((len(kept), kept.shape[1] + 1), np.int32)

    def part(self, runs: range) -> Self:
        return type(self)(self.watched, runs, self.kept)

    def percentile(self, percent: int) -> Ints:
        """For each job, the first finish that this share of all runs meets, or the kept one that comes nearest."""
        all_runs = self.kept.shape[1] + len(self.runs)
        rank = -(-all_runs * percent // 100)
        if not self.runs:
            return self.kept[:, rank - 1].copy()
        finish = np.empty(len(self.kept), np.int64)
        _find_nearest(self.kept, self.counts, rank, finish)
        return finish

    def _add_finishes(self, runs: range, finish: Ints) -> None:
        _count(finish, self.watched.node, self.kept, self.counts)

    def _merge_finishes(self, part: Self) -> None:
        self.counts += part.counts


@compiled_loop
def _count(finish: Ints, nodes: Ints, kept: Ints, counts: Small) -> None:
    """One job at a time, so that its row stays in the processor's cache."""
    for job, node in enumerate(nodes):
        for run in range(len(finish)):
            counts[job, _earlier_than(kept[job], finish[run, node])] += 1


@compiled_step
def _earlier_than(ascending: Ints, time: int) -> int:
    """A binary search, until few values are left. The processor compares those several at a time, and needs no luck."""
    low, high = 0, len(ascending)
    while high - low > LEAST_KEPT_RUNS:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if ascending[middle] < time else (low, middle)
    few = ascending[low:high]
    for place in range(len(few)):
        low += int(few[place] < time)
    return low


@compiled_loop
def _find_nearest(kept: Ints, counts: Small, rank: int, finish: Ints) -> None:
    last = kept.shape[1] - 1
    for job in range(len(kept)):
        place, rank_before, rank_here = 0, 0, counts[job, 0] + 1
        while rank_here < rank and place < last:
            place += 1
            rank_before, rank_here = rank_here, rank_here + counts[job, place] + 1
        # A finish that was kept twice is one that many runs share, so it has all the ranks before it too.
        is_shared = place < last and kept[job, place] == kept[job, place + 1]
        if place > 0 and not is_shared and rank - rank_before < rank_here - rank:
            place -= 1
        finish[job] = kept[job, place]
