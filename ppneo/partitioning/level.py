"""A graph at one level of coarseness, and how to contract it."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Floats, Ints, totals
from ppneo.matching.graph import NONE, Edges, Graph, build_graph


class Level(NamedTuple):
    """Each vertex stands for several of the input. Weights are whole numbers, so their sums are exact.

    Its key is the least of theirs and its size their total. `home` is the part it had in the previous run,
    or `NONE`, and `inertia` is how much lighter the cut must get for it to leave.
    """

    graph: Graph
    keys: Ints
    sizes: Ints
    home: Ints
    inertia: Floats


def contract(level: Level, cluster: Ints) -> Level:
    """Merge the vertices of each cluster. Clusters are numbered in the order of their first vertices."""
    order = int(cluster.max(initial=NONE)) + 1
    u, v, weight = level.graph.edges()
    keys, home = np.full(order, np.iinfo(np.int64).max), np.full(order, NONE)
    np.minimum.at(keys, cluster, level.keys)
    np.maximum.at(home, cluster, level.home)
    return Level(
        graph=build_graph(order, Edges(cluster[u], cluster[v], weight), merge=np.add),
        keys=keys,
        sizes=totals(cluster, level.sizes, order),
        home=home,
        inertia=totals(cluster, level.inertia, order),
    )


def clusters_of(leader: Ints) -> Ints:
    """Number the clusters, given for each vertex the first vertex of its cluster."""
    cluster: Ints = (np.cumsum(leader == np.arange(len(leader))) - 1)[leader]
    return cluster


def cut_of(graph: Graph, part: Ints) -> float:
    return float(graph.weight[part[graph.sources()] != part[graph.neighbour]].sum() / 2)
