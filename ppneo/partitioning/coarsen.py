"""Chooses the pairs of vertices that merge on the way to a coarser level: it rates the edges, for a matching."""

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Floats, Ints, compiled
from ppneo.matching.graph import NONE, Graph
from ppneo.partitioning.level import Level, number_clusters

_MOST_UNMATCHED = 0.25
"""If a larger share of the vertices is left unmatched, they are paired with each other."""
_JITTER = 0.25
"""A rating is raised by up to this share at random, so that equal edges are not all matched in one direction."""
_LARGEST_OVER_AVERAGE = 3


def largest_cluster(level: Level, coarsest_vertex_count: int) -> int:
    """The size up to which vertices may merge: a few times that of an average vertex on the coarsest level."""
    return max(2, _LARGEST_OVER_AVERAGE * int(level.sizes.sum()) // coarsest_vertex_count)


def random_salt(random: np.random.Generator) -> int:
    return int(random.integers(2**32))


def rate_edges(level: Level, largest: int, salt: int) -> Graph:
    """The graph to match. Heavy edges between small vertices rate best, and a pair larger than `largest` rates 0.

    A rating depends only on the edge, its ends and the salt, so an edit leaves all other ratings alone.
    """
    u, v, weight = level.graph.sources(), level.graph.neighbour, level.graph.weight
    vertex_hash = _hash(level.keys.view(np.uint64) + np.uint64(salt))
    edge_hash = _hash(vertex_hash[u] ^ vertex_hash[v])
    jitter = 1 + _JITTER * (edge_hash / 2.0**64)

    sizes = np.maximum(level.sizes, 1.0)
    rating: Floats = weight**2 / (sizes[u] * sizes[v]) * jitter
    is_small_enough = level.sizes[u] + level.sizes[v] <= largest
    return level.graph._replace(weight=np.where(is_small_enough, rating, 0.0))


def cluster_pairs(level: Level, mate: Ints, region: Ints, largest: int) -> Ints:
    """Each vertex's cluster: a matched pair is one, if both its ends have the same `region`.

    A hub can match only one of its leaves, and an isolated vertex matches nothing. Where such vertices keep the graph
    from shrinking, those that have the same heaviest neighbour, or none, are paired with each other.
    """
    vertex_count = len(mate)
    mate = np.where((mate != NONE) & (region[mate] == region), mate, NONE)
    unmatched = np.flatnonzero(mate == NONE)
    if len(unmatched) > _MOST_UNMATCHED * vertex_count:
        small = unmatched[2 * level.sizes[unmatched] <= largest]
        region_and_neighbour = region[small] * (vertex_count + 1) + _heaviest_neighbours(level.graph, small)
        _pair_within_kinds(small, region_and_neighbour, mate)

    vertices = np.arange(vertex_count)
    first_in_cluster = np.where(mate == NONE, vertices, np.minimum(vertices, mate))
    return number_clusters(first_in_cluster)


def _pair_within_kinds(vertices: Ints, kind: Ints, mate: Ints) -> None:
    """Among the vertices of each kind, match the first to the second, the third to the fourth, and so on."""
    by_kind = np.argsort(kind, kind="stable")
    vertices, kind = vertices[by_kind], kind[by_kind]
    place_in_kind = np.arange(len(kind)) - np.searchsorted(kind, kind)
    odd_places = np.flatnonzero(place_in_kind % 2 == 1)
    first, second = vertices[odd_places - 1], vertices[odd_places]
    mate[first] = second
    mate[second] = first


@compiled
def _heaviest_neighbours(graph: Graph, vertices: Ints) -> Ints:
    """The far end of each vertex's heaviest edge, or `NONE`."""
    neighbours = np.empty_like(vertices)
    for index, vertex in enumerate(vertices):
        best_neighbour, best_weight = NONE, 0.0
        for slot in range(graph.start[vertex], graph.start[vertex + 1]):
            if graph.weight[slot] > best_weight:
                best_neighbour, best_weight = graph.neighbour[slot], graph.weight[slot]
        neighbours[index] = best_neighbour
    return neighbours


def _hash(bits: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """SplitMix64's finaliser."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))
