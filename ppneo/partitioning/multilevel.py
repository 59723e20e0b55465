"""The multilevel method. A *cycle* coarsens level by level, divides the coarsest graph, and refines on the way back.

Each level has about half the vertices of the one before, and its work is close to linear in its edges.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from threading import Event

import numpy as np

from ppneo.arrays import Ints, totals
from ppneo.matching.graph import NONE
from ppneo.matching.parallel_dynamic import parallel_dynamic
from ppneo.matching.parallel_localmax import parallel_localmax
from ppneo.partitioning.coarsen import cluster_pairs, largest_cluster, random_salt, rate_edges
from ppneo.partitioning.level import Level, contract, cut_weight, without_cut_edges
from ppneo.partitioning.pack import pack_components, repack
from ppneo.partitioning.place import fill_empty_parts, place_new_vertices
from ppneo.partitioning.refine import Division, improve_cut, rebalance
from ppneo.partitioning.split import split
from ppneo.ranks.team import Team, raise_if_stopped

_COARSEST_VERTICES_PER_PART = 40
_COARSEST_VERTICES_AT_LEAST = 300
_STALLED_SHARE = 0.95
"""Coarsening ends when the next level would keep this share of the vertices."""
_SPLITS_TRIED = 4
_MOST_PASSES = 6
_LEAST_GAIN_OF_A_PASS = 0.002
"""Refining a level ends after a pass that gains no more than this share of the cut."""


@dataclass
class Multilevel:
    """One run of the method. Its random numbers have a fixed seed, so the same input gives the same parts."""

    parts: int
    limit: int
    """The largest total size that a part may have."""
    team: Team
    stop: Event | None
    random: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))

    def match_finest(self, level: Level, previous_mate: Ints | None) -> Ints:
        """The finest level's matching, which is kept from run to run.

        Edits need not be known. All edges are checked, and the previous matching is repaired where one of them breaks
        its invariant.
        """
        rated = rate_edges(level, self._largest_cluster(level), salt=0)
        if previous_mate is None:
            return parallel_localmax(self.team, rated)
        return parallel_dynamic(self.team, rated, previous_mate, touched=np.arange(rated.vertex_count))

    def divide(self, level: Level, mate: Ints) -> Ints:
        """Each vertex's part, given the finest level and its matching."""
        is_later_run = level.previous_part.max() != NONE
        start = place_new_vertices(level, self.parts) if is_later_run else None
        part = self._cycle(level, start, mate)
        # A second cycle merges other pairs, and so finds moves that the first could not make.
        part = self._cycle(level, part)
        if self._overload(level, part) > 0:
            return self._refine(level, repack(level.sizes, part, self.parts, self.limit))
        return part

    def _cycle(self, level: Level, start: Ints | None, mate: Ints | None = None) -> Ints:
        """Improve on the parts `start`, merging only within them. Without a start, divide afresh."""
        raise_if_stopped(self.stop)
        if level.graph.vertex_count > self._coarsest_vertex_count():
            cluster = self._cluster(level, start, mate)
            if cluster.max() < _STALLED_SHARE * len(cluster):
                coarse_start = None if start is None else _parts_of_clusters(start, cluster)
                coarse_part = self._cycle(contract(level, cluster), coarse_start)
                return self._refine(level, coarse_part[cluster])

        # This is the coarsest level.
        if start is not None:
            return self._refine(level, start.copy())
        return min(self._first_divisions(level), key=lambda part: self._score(level, part))

    def _cluster(self, level: Level, start: Ints | None, mate: Ints | None) -> Ints:
        """The clusters of the next level. Two vertices merge only if they share a part, now and in the previous run."""
        region = np.zeros_like(level.previous_part)
        if start is not None:
            # One number for each combination of a part and a previous part, which may be `NONE`.
            region = start * (self.parts + 1) + level.previous_part
        largest = self._largest_cluster(level)
        if mate is None:
            rated = rate_edges(level, largest, random_salt(self.random))
            mate = parallel_localmax(self.team, without_cut_edges(rated, region))
        return cluster_pairs(level, mate, region, largest)

    def _first_divisions(self, level: Level) -> Iterator[Ints]:
        """The candidates for the coarsest level: a few splits, and a packing of whole components if they fit."""
        for seed in range(_SPLITS_TRIED):
            yield self._refine(level, split(level, self.parts, seed))
        packed = pack_components(level, self.parts, self.limit)
        if packed is not None:
            yield self._refine(level, packed)

    def _refine(self, level: Level, part: Ints) -> Ints:
        """Even out the parts and then lighten the cut, in place. Returns `part`."""
        fill_empty_parts(level, part, self.parts)
        division = Division.of(level, part, self.parts, self.limit)
        rebalance(division)
        least_gain = _LEAST_GAIN_OF_A_PASS * cut_weight(level.graph, part)
        for _ in range(_MOST_PASSES):
            raise_if_stopped(self.stop)
            if improve_cut(division, self.random) <= least_gain:
                break
        return part

    def _score(self, level: Level, part: Ints) -> tuple[int, float]:
        """Less is better, and evenness comes before the cut."""
        return self._overload(level, part), cut_weight(level.graph, part)

    def _overload(self, level: Level, part: Ints) -> int:
        """How far the largest part is over the limit, or 0."""
        largest_load = int(totals(part, level.sizes, self.parts).max())
        return max(largest_load - self.limit, 0)

    def _coarsest_vertex_count(self) -> int:
        return max(_COARSEST_VERTICES_PER_PART * self.parts, _COARSEST_VERTICES_AT_LEAST)

    def _largest_cluster(self, level: Level) -> int:
        return largest_cluster(level, self._coarsest_vertex_count())


def _parts_of_clusters(part: Ints, cluster: Ints) -> Ints:
    """The vertices of a cluster are all in one part."""
    coarse_part = np.empty(cluster.max() + 1, np.int64)
    coarse_part[cluster] = part
    return coarse_part
