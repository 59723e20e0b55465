"""Shrinks a graph by merging matched vertices."""

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Floats, Ints, compiled
from ppneo.matching.graph import NONE, Graph
from ppneo.partitioning.level import Level, clusters_of

_MOSTLY_MATCHED = 0.75
_JITTER = 0.25


def rate(level: Level, largest: int, salt: int) -> Graph:
    """The graph to match: heavy edges between small vertices rate best, and too large a pair rates 0.

    A rating depends only on the edge, its ends and the salt, so an edit leaves all other ratings alone.
    """
    u, v, weight = level.graph.sources(), level.graph.neighbour, level.graph.weight
    sizes, scrambled = np.maximum(level.sizes, 1.0), _scramble(level.keys.view(np.uint64) + np.uint64(salt))
    jitter = 1 + _JITTER * (_scramble(scrambled[u] ^ scrambled[v]) / 2.0**64)
    rating: Floats = weight**2 / (sizes[u] * sizes[v]) * jitter
    return level.graph._replace(weight=rating * (level.sizes[u] + level.sizes[v] <= largest))


def within(graph: Graph, part: Ints) -> Graph:
    """Without the edges between parts."""
    return graph._replace(weight=graph.weight * (part[graph.sources()] == part[graph.neighbour]))


def cluster_pairs(level: Level, mate: Ints, side: Ints, largest: int) -> Ints:
    """Make a cluster of each matched pair on one side.

    A hub can match only one of its leaves, and an isolated vertex no one. Where such vertices hold up the
    shrinking, those that lean on the same neighbour, or on none, are paired with each other.
    """
    mate = np.where((mate != NONE) & (side[mate] == side), mate, NONE)
    single = np.flatnonzero(mate == NONE)
    if len(single) > (1 - _MOSTLY_MATCHED) * len(mate):
        single = single[2 * level.sizes[single] <= largest]
        _pair_alike(single, side[single] * (len(mate) + 1) + _favourites(level.graph, single), mate)
    vertices = np.arange(len(mate))
    return clusters_of(np.where(mate == NONE, vertices, np.minimum(vertices, mate)))


def _pair_alike(vertices: Ints, kind: Ints, mate: Ints) -> None:
    order = np.argsort(kind, kind="stable")
    vertices, kind = vertices[order], kind[order]
    place_in_kind = np.arange(len(kind)) - np.searchsorted(kind, kind)
    second = np.flatnonzero(place_in_kind % 2)
    mate[vertices[second]], mate[vertices[second - 1]] = vertices[second - 1], vertices[second]


@compiled
def _favourites(graph: Graph, vertices: Ints) -> Ints:
    favourites = np.empty_like(vertices)
    for index, vertex in enumerate(vertices):
        favourites[index], heaviest = NONE, 0.0
        for slot in range(graph.start[vertex], graph.start[vertex + 1]):
            if graph.weight[slot] > heaviest:
                favourites[index], heaviest = graph.neighbour[slot], graph.weight[slot]
    return favourites


def _scramble(bits: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """SplitMix64's finaliser."""
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
    return bits
