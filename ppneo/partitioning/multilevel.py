"""A cycle: coarsen level by level, divide the coarsest graph, and refine on the way back."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from threading import Event

import numpy as np

from ppneo.arrays import Ints, totals
from ppneo.matching.graph import NONE
from ppneo.matching.parallel_dynamic import parallel_dynamic
from ppneo.matching.parallel_localmax import parallel_localmax
from ppneo.partitioning.coarsen import cluster_pairs, rate, within
from ppneo.partitioning.level import Level, contract, cut_of
from ppneo.partitioning.pack import pack_components, repack
from ppneo.partitioning.place import fill_empty_parts, place_newcomers
from ppneo.partitioning.refine import improve, relieve, survey
from ppneo.partitioning.split import split
from ppneo.ranks.team import Team, heed

_COARSEST_PER_PART = 40
_COARSEST_AT_LEAST = 300
_STALLED = 0.95
_SPLITS = 4
_PASSES = 6
_WORTH_ANOTHER_PASS = 0.002


@dataclass
class Multilevel:
    parts: int
    limit: int
    team: Team
    stop: Event | None
    random: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))

    def match(self, level: Level, kept: Ints | None) -> Ints:
        """The finest level's matching. An edit shows as an edge that breaks the kept one's invariant."""
        rated = rate(level, self._largest(level), salt=0)
        if kept is None:
            return parallel_localmax(self.team, rated)
        return parallel_dynamic(self.team, rated, kept, touched=np.arange(rated.order))

    def divide(self, level: Level, mate: Ints) -> Ints:
        """Two cycles: the second merges other pairs, and so finds moves that the first could not make."""
        start = place_newcomers(level, self.parts) if level.home.max() != NONE else None
        part = self._cycle(level, self._cycle(level, start, mate))
        if not self._excess(level, part):
            return part
        return self._refine(level, repack(level.sizes, part, self.parts, self.limit))

    def _cycle(self, level: Level, start: Ints | None, mate: Ints | None = None) -> Ints:
        """Improve on `start`, merging only within its parts, or without one divide afresh."""
        heed(self.stop)
        if level.graph.order > self._coarsest():
            cluster = self._cluster(level, start, mate)
            if cluster.max() < _STALLED * len(cluster):
                coarse = contract(level, cluster)
                return self._refine(level, self._cycle(coarse, _lift(start, cluster))[cluster])
        if start is not None:
            return self._refine(level, start.copy())
        return min(self._first_divisions(level), key=lambda part: self._badness(level, part))

    def _first_divisions(self, level: Level) -> Iterator[Ints]:
        for seed in range(_SPLITS):
            yield self._refine(level, split(level, self.parts, seed))
        if (packed := pack_components(level, self.parts, self.limit)) is not None:
            yield self._refine(level, packed)

    def _badness(self, level: Level, part: Ints) -> tuple[int, float]:
        return self._excess(level, part), cut_of(level.graph, part)

    def _excess(self, level: Level, part: Ints) -> int:
        return max(int(totals(part, level.sizes, self.parts).max()) - self.limit, 0)

    def _refine(self, level: Level, part: Ints) -> Ints:
        fill_empty_parts(level, part, self.parts)
        division = survey(level, part, self.parts, self.limit)
        relieve(division)
        enough = _WORTH_ANOTHER_PASS * cut_of(level.graph, part)
        for _ in range(_PASSES):
            heed(self.stop)
            if improve(division, self.random) <= enough:
                break
        return part

    def _cluster(self, level: Level, start: Ints | None, mate: Ints | None) -> Ints:
        """Vertices merge only if they are on one side: in the same part now, and in the previous run."""
        side = np.zeros_like(level.home) if start is None else start * (self.parts + 1) + level.home
        if mate is None:
            rated = rate(level, self._largest(level), salt=int(self.random.integers(2**32)))
            mate = parallel_localmax(self.team, within(rated, side))
        return cluster_pairs(level, mate, side, self._largest(level))

    def _coarsest(self) -> int:
        return max(_COARSEST_PER_PART * self.parts, _COARSEST_AT_LEAST)

    def _largest(self, level: Level) -> int:
        return max(2, 3 * int(level.sizes.sum()) // self._coarsest())


def _lift(part: Ints | None, cluster: Ints) -> Ints | None:
    if part is None:
        return None
    coarse = np.empty(cluster.max() + 1, np.int64)
    coarse[cluster] = part
    return coarse
