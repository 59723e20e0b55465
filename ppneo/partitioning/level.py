"""A graph at one level of coarseness, and how to contract it into the next."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, totals
from ppneo.matching.graph import NONE, Edges, Graph, build_graph


class Level(NamedTuple):
    """A graph in which each vertex stands for one or more vertices of the input."""

    graph: Graph
    """Its weights are whole numbers, so their sums are exact in any order."""
    keys: Ints
    """The least key of the input's vertices in each."""
    sizes: Ints
    """The total size of the input's vertices in each."""
    previous_part: Ints
    """The part that each vertex had in the previous run, or `NONE`."""
    move_penalty: Floats
    """How much lighter the cut must get for a vertex to leave its previous part."""


def contract(level: Level, cluster: Ints) -> Level:
    """Merge each cluster of vertices into one. The clusters are numbered in the order of their first vertices."""
    cluster_count = int(cluster.max(initial=NONE)) + 1
    keys = np.full(cluster_count, np.iinfo(np.int64).max)
    np.minimum.at(keys, cluster, level.keys)
    previous_part = np.full(cluster_count, NONE)
    np.maximum.at(previous_part, cluster, level.previous_part)
    u, v, weight = level.graph.edges()
    return Level(
        graph=build_graph(cluster_count, Edges(cluster[u], cluster[v], weight), merge=np.add),
        keys=keys,
        sizes=totals(cluster, level.sizes, cluster_count),
        previous_part=previous_part,
        move_penalty=totals(cluster, level.move_penalty, cluster_count),
    )


def number_clusters(first_in_cluster: Ints) -> Ints:
    """Each vertex's cluster as `contract` wants it, given for each the first vertex of its cluster."""
    is_first = first_in_cluster == np.arange(len(first_in_cluster))
    number_if_first = np.cumsum(is_first) - 1
    cluster: Ints = number_if_first[first_in_cluster]
    return cluster


def crosses_parts(graph: Graph, part: Ints) -> Flags:
    """Whether the edge in each slot is between two parts."""
    crosses: Flags = part[graph.sources()] != part[graph.neighbour]
    return crosses


def cut_weight(graph: Graph, part: Ints) -> float:
    # Each edge has two slots.
    return float(graph.weight[crosses_parts(graph, part)].sum() / 2)


def without_cut_edges(graph: Graph, part: Ints) -> Graph:
    return graph._replace(weight=np.where(crosses_parts(graph, part), 0.0, graph.weight))
