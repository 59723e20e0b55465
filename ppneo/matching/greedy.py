"""Greedy matching (thesis 3.2.2, algorithm 3.1): take each edge whose ends are free, heaviest first.

It reaches at least half the optimum, in O(E log E).
"""

import numpy as np

from ppneo.arrays import Ints, compiled
from ppneo.matching.graph import NONE, Graph


def greedy(graph: Graph) -> Ints:
    edges = graph.edges()
    # The edges come sorted by their ends, so a stable sort breaks ties as `graph.py` prescribes.
    heaviest_first = np.argsort(edges.weight, kind="stable")[::-1]
    mate = np.full(graph.vertex_count, NONE)
    _take_in_order(edges.u[heaviest_first], edges.v[heaviest_first], mate)
    return mate


@compiled
def _take_in_order(first_ends: Ints, second_ends: Ints, mate: Ints) -> None:
    for index in range(len(first_ends)):
        u, v = first_ends[index], second_ends[index]
        if mate[u] == NONE and mate[v] == NONE:
            mate[u], mate[v] = v, u
